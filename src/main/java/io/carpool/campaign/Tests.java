package io.carpool.campaign;

import io.carpool.Internal;
import io.carpool.diagnose.Assessment;
import org.jspecify.annotations.Nullable;

/**
 * The paper's four tests of the three estimates, with the counts that they were computed from.
 *
 * @param varianceReduction of the paper's estimate, over the elements
 * @param hartlapFactor (N − p − 2)/(N − 1), which holds for the sample covariance alone
 * @param reference the reference's own values, which a perfect estimate would have
 */
public record Tests(
    int pairs,
    int surrogates,
    @Nullable Spread varianceReduction,
    @Nullable Double hartlapFactor,
    @Nullable Assessment sample,
    @Nullable Assessment paper,
    @Nullable Assessment regularised,
    @Nullable Assessment reference) {

  /** Three order statistics. */
  public record Spread(double minimum, double median, double maximum) {}

  @Internal
  public boolean areOf(int bins) {
    return sample != null && sample.eigenvalues().length == bins;
  }
}
