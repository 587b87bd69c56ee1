package io.carpool.campaign;

import io.carpool.Internal;
import io.carpool.diagnose.Assessment;
import io.carpool.estimate.Cholesky;
import io.carpool.linalg.Workers;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * The O(p³) work on a snapshot of a campaign. It shares nothing that changes with the campaign, so
 * it may run on any thread; interrupting that thread cancels it.
 */
@Internal
public final class Analysis {
  /** The share of an analysis that its five fits take. */
  private static final double SHARE_OF_FITS = 0.9;

  private static final History NO_HISTORY = new History(List.of(), List.of());

  private final Standing standing;
  private final Attempt<Snapshot> snapshot;
  private final double @Nullable [] x;
  private final @Nullable Findings earlier;
  private final @Nullable Results unchanged;
  private volatile double progress;
  private int estimatesDone;

  /** A new analysis, which goes on from the history of earlier findings. */
  Analysis(
      Standing standing,
      Attempt<Snapshot> snapshot,
      double @Nullable [] x,
      @Nullable Findings earlier) {
    this.standing = standing;
    this.snapshot = snapshot;
    this.x = x;
    this.earlier = earlier;
    unchanged = null;
  }

  /** One that only decides again, since no estimate has changed. */
  Analysis(Standing standing, Results unchanged) {
    this.standing = standing;
    this.unchanged = unchanged;
    snapshot = Attempt.failed("");
    x = null;
    earlier = null;
  }

  /** The share of the work that is done, from 0 to 1. Any thread may ask. */
  public double progress() {
    return progress;
  }

  /** Does the work, once. */
  public Results run() {
    Results results = unchanged == null ? compute() : decideAgain(unchanged);
    progress = 1;
    return results;
  }

  private Results decideAgain(Results results) {
    Findings findings = results.findings.at(standing.version().sequence());
    return new Results(standing.report(findings), results.vectors(), results.matrices(), findings);
  }

  private Results compute() {
    Snapshot runs = snapshot.value();
    if (runs == null) {
      return results(
          array -> Attempt.failed(snapshot.reason()),
          missing ->
              new Findings(
                  standing.version().sequence(),
                  null,
                  Attempt.failed(snapshot.reason()),
                  List.of(),
                  missing,
                  List.of(),
                  NO_HISTORY));
    }
    HistoryReplay replay =
        new HistoryReplay(
            runs.method(),
            runs.pairs(),
            earlier == null ? NO_HISTORY : earlier.history(),
            earlier == null ? List.of() : earlier.earlier().tests());
    int total = replay.counts().size() + 1;
    Workers workers = new Workers(Footprint.threadsFor(runs.method().layout().used().length));
    Function<Estimates, Tests> test = testsAgainstReference(runs.method());
    History history = replay.run(runs, then -> estimate(then, workers, total), test);
    Estimates estimates = estimate(runs, workers, total);
    ArrayBuilder arrays = new ArrayBuilder(runs, estimates);
    return results(
        array -> Attempt.of(() -> arrays.rowsOf(array)),
        missing ->
            new Findings(
                standing.version().sequence(),
                test.apply(estimates),
                estimates.inverse,
                Objects.requireNonNullElse(estimates.parameters.value(), List.of()),
                missing,
                warnings(runs, estimates),
                history));
  }

  private Estimates estimate(Snapshot runs, Workers workers, int total) {
    int before = estimatesDone++;
    return new Estimates(
        runs,
        workers,
        share -> progress = Math.max(progress, (before + SHARE_OF_FITS * share) / total));
  }

  private Results results(
      Function<ResultArray, Attempt<double[][]>> rowsOf,
      Function<Map<String, String>, Findings> findingsOf) {
    Map<String, double[]> vectors = new LinkedHashMap<>();
    Map<String, double[][]> matrices = new LinkedHashMap<>();
    Map<String, String> missing = new LinkedHashMap<>();
    for (ResultArray array : ResultArray.values()) {
      Attempt<double[][]> attempt = array == ResultArray.X ? xValues() : rowsOf.apply(array);
      double[][] rows = attempt.value();
      if (rows == null) {
        missing.put(array.fileName(), attempt.reason());
      } else if (array.isVector()) {
        vectors.put(array.fileName(), rows[0]);
      } else {
        matrices.put(array.fileName(), rows);
      }
    }
    Findings findings = findingsOf.apply(missing);
    return new Results(standing.report(findings), vectors, matrices, findings);
  }

  private Attempt<double[][]> xValues() {
    double[] values = x;
    return values == null
        ? Attempt.failed("the runs have no x values; give --x-values")
        : Attempt.of(() -> new double[][] {values});
  }

  private static List<Warning> warnings(Snapshot runs, Estimates estimates) {
    List<Warning> warnings = new ArrayList<>(InverseChecks.of(runs, estimates));
    if (runs.method().derivatives() != null
        && estimates.regularised.value() != null
        && estimates.parameters.value() == null) {
      String message = "No parameter errors: " + estimates.parameters.reason() + ".";
      warnings.add(Warning.of(Warning.Code.SETTINGS, message));
    }
    return warnings;
  }

  /** The reference's own part in the tests is computed once, for all counts of pairs. */
  private static Function<Estimates, Tests> testsAgainstReference(Method method) {
    double[][] truth = method.reference();
    if (truth == null) {
      return estimates -> estimates.tests(null, null);
    }
    Assessment.Reference reference = Attempt.of(() -> Assessment.Reference.of(truth)).value();
    Assessment ofReference =
        Attempt.of(() -> Assessment.of(truth, Cholesky.of(truth), reference, method.derivatives()))
            .value();
    return estimates -> estimates.tests(reference, ofReference);
  }
}
