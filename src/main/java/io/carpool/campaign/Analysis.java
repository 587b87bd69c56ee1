package io.carpool.campaign;

import io.carpool.diagnose.Assessment;
import io.carpool.diagnose.Derivatives;
import io.carpool.diagnose.Parameter;
import io.carpool.estimate.Cholesky;
import io.carpool.estimate.CovarianceEstimate;
import io.carpool.estimate.Dependence;
import io.carpool.estimate.MeanEstimate;
import io.carpool.estimate.NotComputable;
import io.carpool.estimate.Regularised;
import io.carpool.moments.Folds;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The O(p³) work on a snapshot of a campaign. It shares nothing that changes with the campaign, so
 * it may run on any thread; interrupting that thread cancels it.
 */
public final class Analysis {
  static final String FISHER = "fisher";

  /** Past this many bins, the tests are too slow to repeat along the history. */
  private static final int MOST_BINS_FOR_HISTORY = 300;

  private static final int[] HISTORY_PAIRS = {20, 30, 50, 75, 100, 150};

  /** The mean of the pooled surrogates, and their number. */
  record PoolMean(double[] mean, double size) {}

  /** Copies of all that the analysis reads. */
  record Snapshot(
      Method method,
      Folds folds,
      Attempt<CovarianceEstimate> paper,
      Attempt<PoolMean> poolMean,
      List<Step> steps,
      List<History.Point> points) {}

  private final Standing standing;
  private final Attempt<Snapshot> snapshot;
  private final List<Tests> earlierTests;
  private final Map<String, double[]> vectors = new LinkedHashMap<>();
  private final Map<String, double[][]> matrices = new LinkedHashMap<>();
  private final Map<String, String> missing = new LinkedHashMap<>();
  private final List<Warning> warnings = new ArrayList<>();

  Analysis(
      Standing standing,
      Attempt<Snapshot> snapshot,
      double @Nullable [] x,
      List<Tests> earlierTests) {
    this.standing = standing;
    this.snapshot = snapshot;
    this.earlierTests = new ArrayList<>(earlierTests);
    if (x == null) {
      missing.put("x", "the runs have no x values; give --x-values");
    } else {
      vectors.put("x", x);
    }
  }

  /** Does the work, once. */
  public Results run() {
    Snapshot runs = snapshot.value();
    Tests tests = null;
    List<Parameter> parameters = List.of();
    if (runs == null) {
      Results.ARRAYS.stream().skip(1).forEach(name -> missing.put(name, snapshot.reason()));
    } else {
      Estimates estimates = new Estimates(runs.method(), runs.folds(), runs.paper());
      addMean(runs, estimates);
      addCovariances(runs.method().layout(), estimates);
      warnOfDependentBins(runs.method().layout(), estimates);
      parameters = addFisher(runs.method(), estimates);
      tests = test(runs, estimates);
    }
    Findings findings =
        new Findings(
            standing.version().sequence(), tests, parameters, missing, warnings, earlierTests);
    List<History.Point> points = runs == null ? List.of() : runs.points();
    return new Results(standing.report(findings), vectors, matrices, points, findings);
  }

  private void addMean(Snapshot runs, Estimates estimates) {
    Layout layout = runs.method().layout();
    Settings settings = runs.method().settings();
    boolean dense = Boolean.TRUE.equals(settings.get(Setting.DENSE_MEAN));
    int neighbours = dense ? 2 * layout.used().length - 1 : settings.neighbours();
    Attempt<MeanEstimate> mean =
        runs.poolMean()
            .then(
                pool ->
                    MeanEstimate.of(estimates.runs.pairs(), neighbours, pool.mean(), pool.size()));
    put(vectors, "mean", mean.then(m -> layout.expandMean(m.mean())));
    put(vectors, "mean-error", mean.then(m -> layout.expand(m.standardError(), 0)));
    put(vectors, "mean-lower", mean.then(m -> layout.expandMean(m.bound(-1))));
    put(vectors, "mean-upper", mean.then(m -> layout.expandMean(m.bound(1))));
  }

  private void addCovariances(Layout layout, Estimates estimates) {
    Attempt<CovarianceEstimate> paper = estimates.paper;
    put(matrices, "covariance", paper.then(e -> layout.expand(e.covariance(), 0)));
    put(matrices, "covariance-error", paper.then(e -> layout.expand(e.standardError(), 0)));
    put(
        matrices,
        "variance-reduction",
        paper.then(e -> layout.expand(e.varianceReduction(), Double.NaN)));
    put(matrices, "beta", paper.then(e -> layout.expand(e.beta(), 0)));
    put(matrices, "covariance-sample", estimates.sample.then(e -> layout.expand(e, 0)));
    put(matrices, "precision-sample", Attempt.of(() -> layout.expand(hartlap(estimates), 0)));
    Attempt<Regularised> regularised = estimates.regularised;
    put(
        matrices,
        "covariance-regularised",
        regularised.then(e -> layout.expand(e.covariance(), 0)));
    put(matrices, "precision", regularised.then(e -> layout.expand(e.precision(), 0)));
  }

  private void warnOfDependentBins(Layout layout, Estimates estimates) {
    List<Integer> dependent = Attempt.of(() -> Dependence.binsOf(estimates.runs)).value();
    if (dependent != null && !dependent.isEmpty()) {
      List<Integer> bins = dependent.stream().map(k -> layout.used()[k]).toList();
      String message =
          "The values of "
              + Words.listed("bin", bins)
              + " follow from each other, as when a bin is repeated or a histogram sums to 1. The"
              + " true covariance then has no inverse, and that of an estimate magnifies rounding."
              + " Drop one of these bins before you use an inverse.";
      warnings.add(new Warning(Warning.Code.DEPENDENT_BINS, List.of(), bins, message, null));
    }
  }

  private static double[][] hartlap(Estimates estimates) throws NotComputable {
    Double factor = estimates.hartlapFactor();
    if (factor == null) {
      throw new NotComputable(
          "needs at least "
              + (estimates.runs.pairs().bins() + 3)
              + " pairs, and has "
              + estimates.runs.pairs().count());
    }
    if (estimates.sampleFactor == null) {
      throw new NotComputable("some bins follow exactly from the others");
    }
    double[][] precision = estimates.sampleFactor.inverse();
    for (double[] row : precision) {
      Arrays.setAll(row, j -> factor * row[j]);
    }
    return precision;
  }

  private List<Parameter> addFisher(Method method, Estimates estimates) {
    Derivatives derivatives = method.derivatives();
    if (derivatives == null) {
      missing.put(FISHER, "needs --derivatives that fit the bins");
      return List.of();
    }
    Attempt<List<Parameter>> parameters =
        estimates.regularised.then(e -> Parameter.allOf(derivatives, e, estimates.runs));
    Regularised regularised = estimates.regularised.value();
    List<Parameter> found = parameters.value();
    if (regularised != null && found != null) {
      matrices.put(FISHER, derivatives.fisher(regularised.precision()));
      return found;
    }
    missing.put(FISHER, parameters.reason());
    if (regularised != null) {
      warnings.add(
          Warning.of(Warning.Code.SETTINGS, "No parameter errors: " + parameters.reason() + "."));
    }
    return List.of();
  }

  private Tests test(Snapshot runs, Estimates estimates) {
    Method method = runs.method();
    double[][] truth = method.reference();
    Assessment.Reference reference =
        truth == null ? null : Attempt.of(() -> Assessment.Reference.of(truth)).value();
    Assessment ofReference =
        truth == null
            ? null
            : Attempt.of(
                    () -> Assessment.of(truth, Cholesky.of(truth), reference, method.derivatives()))
                .value();
    if (testsHistory(method.layout().shape().bins(), method.settings())) {
      // A bin that was constant has come into use since.
      if (!earlierTests.stream().allMatch(tests -> tests.areOf(method.layout().used().length))) {
        earlierTests.clear();
      }
      Accumulator replay = new Accumulator(method, runs.steps());
      for (int rung = earlierTests.size(); pairsAt(rung) < standing.pairs(); rung++) {
        while (replay.pairs.count() < pairsAt(rung)) {
          replay.advanceTo((int) pairsAt(rung));
        }
        Estimates then = new Estimates(method, replay.folds(), Attempt.of(replay::covariance));
        earlierTests.add(then.tests(reference, ofReference));
      }
    }
    return estimates.tests(reference, ofReference);
  }

  /** Whether the tests are repeated at earlier counts of pairs. */
  static boolean testsHistory(int bins, Settings settings) {
    return bins <= MOST_BINS_FOR_HISTORY
        && (settings.get(Setting.REFERENCE_COVARIANCE) != null
            || settings.get(Setting.DERIVATIVES) != null);
  }

  private static long pairsAt(int rung) {
    return HISTORY_PAIRS[rung % HISTORY_PAIRS.length]
        * Math.round(Math.pow(10, Math.floorDiv(rung, HISTORY_PAIRS.length)));
  }

  private <T> void put(Map<String, T> arrays, String name, Attempt<T> array) {
    T value = array.value();
    if (value == null) {
      missing.put(name, array.reason());
    } else {
      arrays.put(name, value);
    }
  }
}
