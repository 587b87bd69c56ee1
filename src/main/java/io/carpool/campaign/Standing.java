package io.carpool.campaign;

import io.carpool.diagnose.Decision;
import io.carpool.diagnose.ErrorBudget;
import io.carpool.diagnose.Parameter;
import io.carpool.diagnose.Plan;
import io.carpool.estimate.MeanEstimate;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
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
    DataChecks.Result checks) {

  private record Verdict(Plan plan, String sentence) {}

  /** {@code derived} is null where there are no runs, or where the moments are held back. */
  static Standing of(
      Campaign campaign,
      @Nullable Pairing pairing,
      @Nullable Derived derived,
      Rejections rejections,
      @Nullable String heldBecause) {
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
        checks);
  }

  Report report(@Nullable Findings latest) {
    Findings findings = latest != null && version.grewFrom(latest.sequence()) ? latest : null;
    boolean current = findings != null && findings.sequence() == version.sequence();
    Tests tests = findings == null ? null : findings.tests();
    Double error = error();
    Double equivalent =
        budget == null || error == null || error == 0 ? null : budget.equivalentSimulations(error);
    Verdict verdict = verdict(findings, current);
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
        equivalent == null || pairs < Plan.FEWEST_PAIRS
            ? null
            : Math.max(0, Math.round(equivalent) - pairs),
        verdict.plan().simulationsNeeded(),
        verdict.plan().surrogatesNeeded(),
        invertible,
        reportedBudget(error),
        simulationRuns,
        surrogateRuns,
        findings == null ? List.of() : findings.parameters(),
        allWarnings(findings),
        rejections.refusals(),
        settings.summary(),
        current,
        findings == null ? Map.of() : findings.missing(),
        tests);
  }

  private double poolSize() {
    return method == null ? 0 : method.poolSize(pairs, surrogates);
  }

  private @Nullable Double error() {
    return budget == null || poolSize() < 2 ? null : budget.error(pairs, poolSize());
  }

  private @Nullable Double targetError(@Nullable ErrorBudget terms) {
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

  private Verdict verdict(@Nullable Findings findings, boolean current) {
    if (pairs < Plan.FEWEST_PAIRS || planned == null || method == null) {
      String why =
          pairs < Plan.FEWEST_PAIRS
              ? Words.count(Plan.FEWEST_PAIRS - pairs, "more pair") + " before the first forecast"
              : whyNoBudget;
      return new Verdict(
          Plan.unknown(Decision.WARMING_UP), "Keep the N-body jobs running; " + why + ".");
    }
    if (checks.bar() != null) {
      return new Verdict(
          Plan.unknown(Decision.RUN_SIMULATIONS),
          "Keep the N-body jobs running; the error cannot be trusted until the "
              + checks.bar()
              + " warning is settled.");
    }
    List<Plan.Target> targets = new ArrayList<>();
    targets.add(
        new Plan.Target(
            planned.simulationTerm(),
            planned.poolTerm(),
            method.pool(),
            Objects.requireNonNull(targetError(planned))));
    Double parameterTarget = settings.get(Setting.TARGET_PARAMETER_ERROR);
    List<Parameter> parameters = findings == null ? List.of() : findings.parameters();
    if (parameterTarget != null) {
      Plan.Pool pool = method.pool() == Plan.Pool.KNOWN ? Plan.Pool.KNOWN : Plan.Pool.ALL;
      parameters.forEach(parameter -> targets.add(parameter.target(pool, parameterTarget)));
    }
    Plan plan = Plan.of(targets, pairs, surrogates, simulationRuns.cost() / surrogateRuns.cost());
    boolean unproven = parameters.isEmpty() || (!current && plan.decision().stopsSimulations());
    if (parameterTarget != null && unproven) {
      String why =
          findings != null && current
              ? "cannot be checked: " + findings.missing().get(Analysis.FISHER)
              : "is being checked against the latest runs";
      return new Verdict(
          Plan.unknown(Decision.RUN_SIMULATIONS),
          "Keep the N-body jobs running; the parameter target " + why + ".");
    }
    return new Verdict(plan, sentence(plan));
  }

  private static String sentence(Plan plan) {
    Long simulations = plan.simulationsNeeded();
    Long surrogates = plan.surrogatesNeeded();
    if (simulations == null || surrogates == null) {
      return "The target is over "
          + Words.count(Plan.HORIZON, "simulation")
          + " away; choose a looser one.";
    }
    if (simulations > 0) {
      return "Keep the N-body jobs running; about "
          + Words.count(simulations, "more simulation")
          + (surrogates > 0 ? " and " + Words.count(surrogates, "more surrogate") : "")
          + " to go.";
    }
    return surrogates > 0
        ? "Stop the N-body jobs; run " + Words.count(surrogates, "more surrogate") + "."
        : "Stop the N-body jobs; the target is met.";
  }

  private List<Warning> allWarnings(@Nullable Findings findings) {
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
    }
    all.sort(Comparator.comparing(Warning::code));
    return all;
  }
}
