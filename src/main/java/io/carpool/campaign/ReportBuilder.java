package io.carpool.campaign;

import io.carpool.diagnose.ErrorBudget;
import io.carpool.diagnose.InverseError;
import io.carpool.diagnose.Plan;
import io.carpool.estimate.MeanEstimate;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Where a campaign stands, as far as O(p²) work can tell. With the results of an analysis, which
 * may be older, it gives the decision and the report.
 *
 * @param planned the budget that the decision rests on
 * @param whyNoBudget the reason where {@code budget} is null
 */
record Standing(
    String campaign,
    Campaign.Version version,
    Settings settings,
    @Nullable Method method,
    int pairs,
    int surrogates,
    int waiting,
    Report.Runs simulationRuns,
    Report.Runs surrogateRuns,
    @Nullable ErrorBudget budget,
    @Nullable ErrorBudget planned,
    String whyNoBudget,
    @Nullable Boolean positiveDefinite,
    Rejections rejections,
    DataChecks.Result checks,
    boolean rebuilding) {

  /** {@code derived} is null where there are no runs, or where the moments are held back. */
  static Standing of(
      Campaign campaign,
      @Nullable Pairing pairing,
      @Nullable Derived derived,
      Rejections rejections,
      @Nullable String heldBecause) {
    return of(campaign, pairing, derived, rejections, heldBecause, false);
  }

  /** With no moments, because they are being summed again. */
  static Standing rebuilding(Campaign campaign, @Nullable Pairing pairing, Rejections rejections) {
    return of(campaign, pairing, null, rejections, null, true);
  }

  private static Standing of(
      Campaign campaign,
      @Nullable Pairing pairing,
      @Nullable Derived derived,
      Rejections rejections,
      @Nullable String heldBecause,
      boolean rebuilding) {
    Settings settings = campaign.settings();
    Pairing runs = pairing == null ? new Pairing(Shape.of(new double[0])) : pairing;
    Attempt<ErrorBudget> budget = Attempt.failed("there are no runs yet");
    Method method = null;
    DataChecks.Result checks = new DataChecks.Result(List.of(), null);
    if (derived != null) {
      budget = Attempt.of(derived.moments::budget);
      method = derived.moments.method;
      checks = derived.checks.run(settings);
    } else if (pairing != null && heldBecause != null) {
      budget = Attempt.failed("nothing can be estimated for lack of memory");
      method = Method.of(pairing.layout(), Settings.NONE);
      checks =
          new DataChecks.Result(List.of(Warning.of(Warning.Code.OUT_OF_MEMORY, heldBecause)), null);
    } else if (pairing != null && rebuilding) {
      budget = Attempt.failed("there is no decision while the runs are added up again");
      method = Method.of(pairing.layout(), Settings.NONE);
    }
    return new Standing(
        campaign.name(),
        campaign.version(),
        settings,
        method,
        runs.pairs.size(),
        runs.surrogates.size(),
        runs.waiting.size(),
        runs.simulationArrivals.summary(settings.get(Setting.SIMULATION_COST), 100),
        runs.surrogateArrivals.summary(settings.get(Setting.SURROGATE_COST), 1),
        budget.value(),
        derived == null ? null : budget.then(derived.moments::budgetToPlanOn).value(),
        budget.reason(),
        derived == null ? null : derived.positiveDefinite(),
        rejections,
        checks,
        rebuilding);
  }

  Report report(@Nullable Findings latest) {
    Findings findings = latest != null && version.grewFrom(latest.sequence()) ? latest : null;
    boolean current = findings != null && findings.sequence() == version.sequence();
    Tests tests = findings == null ? null : findings.tests();
    Double error = error();
    Double equivalent =
        budget == null || error == null || error == 0 ? null : budget.equivalentSimulations(error);
    InverseError inverse = findings == null ? null : findings.inverse().value();
    Verdict verdict = Verdict.of(this, findings, current);
    Boolean invertible = positiveDefinite;
    if (current && tests != null && tests.paper() != null) {
      invertible = tests.paper().positiveDefinite();
    }
    return new Report(
        campaign,
        method == null ? null : method.layout().shape().bins(),
        pairs,
        surrogates,
        waiting,
        rejections.count(),
        verdict.plan().decision(),
        verdict.sentence(),
        error,
        targetError(budget),
        budget == null ? null : budget.plainError(pairs),
        equivalent,
        simulationsSaved(equivalent, inverse),
        verdict.plan().simulationsNeeded(),
        verdict.plan().surrogatesNeeded(),
        invertible,
        reportedBudget(error),
        simulationRuns,
        surrogateRuns,
        findings == null ? List.of() : findings.parameters(),
        allWarnings(findings, verdict),
        rejections.refusals(),
        settings.summary(),
        current,
        findings == null ? Map.of() : findings.missing(),
        tests,
        inverse,
        settings.get(Setting.TARGET_INFLATION),
        method == null ? List.of() : Part.of(settings, method.layout().shape().bins()),
        rebuilding,
        null);
  }

  /** By the measure of the target in force; with both kinds, by the one that saves fewer. */
  private @Nullable Long simulationsSaved(
      @Nullable Double ofElements, @Nullable InverseError inverse) {
    Double equivalent = ofElements;
    if (settings.get(Setting.TARGET_INFLATION) != null) {
      if (inverse == null) {
        return null;
      }
      equivalent =
          ofElements != null && settings.hasElementTarget()
              ? Math.min(ofElements, inverse.equivalentSimulations())
              : inverse.equivalentSimulations();
    }
    return equivalent == null || pairs < Plan.FEWEST_PAIRS
        ? null
        : Math.max(0, Math.round(equivalent) - pairs);
  }

  private double poolSize() {
    return method == null ? 0 : method.poolSize(pairs, surrogates);
  }

  private @Nullable Double error() {
    return budget == null || poolSize() < 2 ? null : budget.error(pairs, poolSize());
  }

  /** Null where there is no target on the elements, or where it rests on unknown terms. */
  @Nullable Double targetError(@Nullable ErrorBudget terms) {
    if (!settings.hasElementTarget()) {
      return null;
    }
    Double equivalent = settings.get(Setting.TARGET_EQUIVALENT);
    if (equivalent == null) {
      return settings.get(Setting.TARGET_ERROR);
    }
    return terms == null ? null : terms.plainError(equivalent);
  }

  private Report.@Nullable Budget reportedBudget(@Nullable Double error) {
    if (budget == null || method == null) {
      return null;
    }
    int bins = method.layout().used().length;
    return new Report.Budget(
        budget.simulationTerm(),
        budget.poolTerm(),
        budget.plainTerm(),
        Double.isFinite(poolSize()) ? (long) poolSize() : null,
        error == null || error == 0 ? null : budget.simulationTerm() / pairs / (error * error),
        MeanEstimate.intervalFactor(pairs, Math.min(settings.neighbours(), bins * (bins + 1) / 2)));
  }

  private List<Warning> allWarnings(@Nullable Findings findings, Verdict verdict) {
    List<Warning> all = new ArrayList<>(checks.warnings());
    all.addAll(rejections.warnings());
    if (settings.get(Setting.TARGET_PARAMETER_ERROR) != null
        && settings.get(Setting.DERIVATIVES) == null) {
      all.add(
          Warning.of(
              Warning.Code.SETTINGS,
              "--target-parameter-error cannot be met without --derivatives. Give them."));
    }
    if (findings != null) {
      all.addAll(findings.warnings());
      InverseError inverse = findings.inverse().value();
      if (inverse != null) {
        all.addAll(verdict.warnings(campaign, settings, inverse));
      }
    }
    all.sort(Comparator.comparing(Warning::code));
    return all;
  }
}
