package io.carpool.campaign.report;

import io.carpool.campaign.ResultArray;
import io.carpool.campaign.Setting;
import io.carpool.campaign.Settings;
import io.carpool.campaign.Warning;
import io.carpool.campaign.Words;
import io.carpool.campaign.analysis.AnalysisSummary;
import io.carpool.campaign.analysis.ResolvedSettings;
import io.carpool.diagnose.Decision;
import io.carpool.diagnose.ErrorBudget;
import io.carpool.diagnose.InflationTarget;
import io.carpool.diagnose.InverseError;
import io.carpool.diagnose.Parameter;
import io.carpool.diagnose.Plan;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The decision on all of a campaign's targets, and the sentence that says it. */
record Verdict(Plan plan, String sentence) {
  /** A stop on other targets is warned of while the bound on the inflation is over this. */
  private static final double WEAK_BOUND = 0.1;

  /**
   * Decides. An analysis that is behind gives a forecast, but never a stop.
   *
   * @param current whether the findings are of the campaign's very runs
   */
  static Verdict of(
      ReportBuilder reportBuilder, @Nullable AnalysisSummary summary, boolean current) {
    ErrorBudget planned = reportBuilder.planned();
    ResolvedSettings resolved = reportBuilder.resolved();
    int pairs = reportBuilder.pairs();
    if (pairs < Plan.FEWEST_PAIRS || planned == null || resolved == null) {
      return keepRunning(
          Decision.WARMING_UP,
          pairs < Plan.FEWEST_PAIRS
              ? Words.count(Plan.FEWEST_PAIRS - pairs, "more pair") + " before the first forecast"
              : reportBuilder.whyNoBudget());
    }
    Double inflationTarget = reportBuilder.settings().get(Setting.TARGET_INFLATION);
    Double parameterTarget = reportBuilder.settings().get(Setting.TARGET_PARAMETER_ERROR);
    Warning.Code bar = reportBuilder.checks().bar();
    if (bar == null && inflationTarget != null && hasRareBin(summary)) {
      bar = Warning.Code.RARE_BIN;
    }
    if (bar != null) {
      return keepRunning(
          Decision.RUN_SIMULATIONS,
          "the error cannot be trusted until the " + bar + " warning is settled");
    }

    List<Plan.Goal> goals = new ArrayList<>();
    Double targetError = reportBuilder.targetError(planned);
    if (targetError != null) {
      goals.add(
          new Plan.Target(
              planned.simulationTerm(), planned.poolTerm(), resolved.pool(), targetError));
    }
    if (inflationTarget != null) {
      InverseError inverse = summary == null ? null : summary.inverse().value();
      if (inverse == null) {
        return unchecked(
            "inverse's",
            summary != null && current
                ? "the regularised estimate is missing (" + summary.inverse().reason() + ")"
                : null);
      }
      goals.add(new InflationTarget(inverse, inflationTarget));
    }
    if (parameterTarget != null) {
      if (summary == null || summary.parameters().isEmpty()) {
        return unchecked(
            "parameter",
            summary != null && current
                ? summary.missing().get(ResultArray.FISHER.fileName())
                : null);
      }
      Plan.Pool pool = resolved.pool() == Plan.Pool.KNOWN ? Plan.Pool.KNOWN : Plan.Pool.ALL;
      for (Parameter parameter : summary.parameters()) {
        goals.add(parameter.target(pool, parameterTarget));
      }
    }
    double costRatio = reportBuilder.simulationRuns().cost() / reportBuilder.surrogateRuns().cost();
    Plan plan = Plan.toward(goals, pairs, reportBuilder.surrogates(), costRatio);
    boolean needsAnalysis = inflationTarget != null || parameterTarget != null;
    if (needsAnalysis && !current && plan.decision().stopsSimulations()) {
      return unchecked(inflationTarget != null ? "inverse's" : "parameter", null);
    }
    return new Verdict(plan, sentence(plan));
  }

  /** What the user should know of the inverse, given this decision. */
  List<Warning> warnings(String campaign, Settings settings, InverseError inverse) {
    boolean stops = plan.decision().stopsSimulations();
    boolean targeted = settings.get(Setting.TARGET_INFLATION) != null;
    if (targeted && !stops && inverse.fromPool() == null) {
      return List.of(
          Warning.of(
              Warning.Code.NO_UNPAIRED_SURROGATES,
              "Nearly every surrogate has a simulation, so the pool's part in the error of the"
                  + " inverse cannot be measured, and the forecast asks for simulations alone."
                  + " Surrogates of other seeds are the cheap next step: run about ten for each"
                  + " pair."));
    }
    if (!targeted && stops && inverse.bound() > WEAK_BOUND) {
      String message =
          "The target that you set does not cover the inverse, which a likelihood uses. Its errors"
              + " may add "
              + Math.round(100 * inverse.bound())
              + "% to the variance of a fitted parameter. To stop only when the inverse is good"
              + " enough, give --target-inflation.";
      String command = "carpool configure " + campaign + " --target-inflation 0.05";
      return List.of(
          new Warning(Warning.Code.WEAK_INVERSE, List.of(), List.of(), message, command));
    }
    return List.of();
  }

  private static boolean hasRareBin(@Nullable AnalysisSummary summary) {
    return summary != null
        && summary.warnings().stream().anyMatch(each -> each.code() == Warning.Code.RARE_BIN);
  }

  /** With no reason, the analysis has only still to catch up. */
  private static Verdict unchecked(String target, @Nullable String reason) {
    String state =
        reason == null
            ? "is being checked against the latest runs"
            : "cannot be checked: " + reason;
    return keepRunning(Decision.RUN_SIMULATIONS, "the " + target + " target " + state);
  }

  private static Verdict keepRunning(Decision decision, String why) {
    return new Verdict(Plan.unknown(decision), "Keep the N-body jobs running; " + why + ".");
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
}
