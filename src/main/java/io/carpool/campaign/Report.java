package io.carpool.campaign;

import io.carpool.diagnose.Decision;
import io.carpool.diagnose.InverseError;
import io.carpool.diagnose.Parameter;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A campaign's status. What is not known yet is null. docs/results.md describes every field.
 *
 * @param surrogates paired ones too
 * @param rejected runs that came and do not count: refused, in conflict or of another shape
 * @param summary the decision as a sentence
 * @param error the RMS standard error of the paper's estimate, in units of √(Σᵢᵢ Σⱼⱼ)
 * @param sampleError the same for the sample covariance of the paired simulations
 * @param positiveDefinite of the paper's estimate
 * @param analysed whether {@code parameters}, {@code tests} and {@code missing} are of these very
 *     runs; if not they are of the counts in {@code tests}, or absent
 * @param inverse the error of the precision matrix, with the counts that it was measured on
 * @param parts of a joint data vector; empty where the runs have only one
 * @param rebuilding whether the moments are being summed again, so that there is no decision
 * @param analysisProgress from 0 to 1, while an analysis has taken over two seconds
 * @param missing why each array that is left out of the results cannot be computed
 */
public record Report(
    String campaign,
    @Nullable Integer bins,
    int pairs,
    int surrogates,
    int waitingSimulations,
    int rejected,
    Decision decision,
    String summary,
    @Nullable Double error,
    @Nullable Double targetError,
    @Nullable Double sampleError,
    @Nullable Double equivalentSimulations,
    @Nullable Long simulationsSaved,
    @Nullable Long simulationsNeeded,
    @Nullable Long surrogatesNeeded,
    @Nullable Boolean positiveDefinite,
    @Nullable Budget budget,
    Runs simulationRuns,
    Runs surrogateRuns,
    List<Parameter> parameters,
    List<Warning> warnings,
    List<Refusal> refusals,
    Map<String, @Nullable Object> settings,
    boolean analysed,
    Map<String, String> missing,
    @Nullable Tests tests,
    @Nullable InverseError inverse,
    @Nullable Double targetInflation,
    List<Part> parts,
    boolean rebuilding,
    @Nullable Double analysisProgress) {

  /** A report with nothing on the inverse, on parts or on work under way. */
  public Report(
      String campaign,
      @Nullable Integer bins,
      int pairs,
      int surrogates,
      int waitingSimulations,
      int rejected,
      Decision decision,
      String summary,
      @Nullable Double error,
      @Nullable Double targetError,
      @Nullable Double sampleError,
      @Nullable Double equivalentSimulations,
      @Nullable Long simulationsSaved,
      @Nullable Long simulationsNeeded,
      @Nullable Long surrogatesNeeded,
      @Nullable Boolean positiveDefinite,
      @Nullable Budget budget,
      Runs simulationRuns,
      Runs surrogateRuns,
      List<Parameter> parameters,
      List<Warning> warnings,
      List<Refusal> refusals,
      Map<String, @Nullable Object> settings,
      boolean analysed,
      Map<String, String> missing,
      @Nullable Tests tests) {
    this(
        campaign,
        bins,
        pairs,
        surrogates,
        waitingSimulations,
        rejected,
        decision,
        summary,
        error,
        targetError,
        sampleError,
        equivalentSimulations,
        simulationsSaved,
        simulationsNeeded,
        surrogatesNeeded,
        positiveDefinite,
        budget,
        simulationRuns,
        surrogateRuns,
        parameters,
        warnings,
        refusals,
        settings,
        analysed,
        missing,
        tests,
        null,
        null,
        List.of(),
        false,
        null);
  }

  /** This report, with the progress of an analysis that is under way. */
  public Report withProgress(@Nullable Double progress) {
    return new Report(
        campaign,
        bins,
        pairs,
        surrogates,
        waitingSimulations,
        rejected,
        decision,
        summary,
        error,
        targetError,
        sampleError,
        equivalentSimulations,
        simulationsSaved,
        simulationsNeeded,
        surrogatesNeeded,
        positiveDefinite,
        budget,
        simulationRuns,
        surrogateRuns,
        parameters,
        warnings,
        refusals,
        settings,
        analysed,
        missing,
        tests,
        inverse,
        targetInflation,
        parts,
        rebuilding,
        progress);
  }

  /**
   * error² = A/N + B/L, where plain simulations would have V/N.
   *
   * @param poolSize L; null where the surrogate's covariance is known
   * @param simulationShare the part of error² that is A/N
   * @param intervalFactor an element's 95% interval is ± this many standard errors
   */
  public record Budget(
      double simulationTerm,
      double poolTerm,
      double plainTerm,
      @Nullable Long poolSize,
      @Nullable Double simulationShare,
      double intervalFactor) {}

  /**
   * The cost and the recent pace of one role's runs.
   *
   * @param cost the one that the plan uses
   * @param perHour over the last 50 runs
   * @param lastTime when the last one came, in milliseconds since 1970
   */
  public record Runs(double cost, @Nullable Double perHour, @Nullable Long lastTime) {}

  /** A run that does not count, and why. */
  public record Refusal(String role, String seed, String reason) {}
}
