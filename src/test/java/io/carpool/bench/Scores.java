package io.carpool.bench;

import io.carpool.estimate.Cholesky;
import io.carpool.estimate.Matrices;
import java.util.Arrays;
import java.util.Objects;
import org.hipparchus.special.Gamma;

/** How far an estimate lies from the truth. */
public final class Scores {
  private Scores() {}

  /** KL(truth ‖ estimate) in nats; infinite where the estimate has no inverse. */
  public static double divergence(double[][] estimate, double[][] truth) {
    Cholesky factor = Cholesky.of(estimate);
    if (factor == null) {
      return Double.POSITIVE_INFINITY;
    }
    double[][] precision = factor.inverse();
    double trace = 0;
    for (int i = 0; i < truth.length; i++) {
      trace += Matrices.dot(precision[i], truth[i]);
    }
    double ofTruth = Objects.requireNonNull(Cholesky.of(truth)).logDeterminant();
    return (trace - truth.length + factor.logDeterminant() - ofTruth) / 2;
  }

  /** The same, less what the noise of a Gaussian truth from this many runs adds to any estimate. */
  static double excessDivergence(double[][] estimate, double[][] truth, int truthRuns) {
    double freedom = truthRuns - 1;
    double noise = 0;
    for (int i = 0; i < truth.length; i++) {
      noise -= (Gamma.digamma((freedom - i) / 2) + Math.log(2 / freedom)) / 2;
    }
    return divergence(estimate, truth) - noise;
  }

  /** The RMS over the elements, in units of the true √(Σᵢᵢ Σⱼⱼ). */
  static double error(double[][] estimate, double[][] truth) {
    double sum = 0;
    for (int i = 0; i < truth.length; i++) {
      for (int j = 0; j < truth.length; j++) {
        sum += Math.pow(estimate[i][j] - truth[i][j], 2) / (truth[i][i] * truth[j][j]);
      }
    }
    return Math.sqrt(sum) / truth.length;
  }

  static double mean(double[] values) {
    return Arrays.stream(values).average().orElseThrow();
  }

  static double rms(double[] values) {
    return Math.sqrt(Matrices.dot(values, values) / values.length);
  }

  static double quantile(double[] values, double share) {
    double[] sorted = values.clone();
    Arrays.sort(sorted);
    return sorted[(int) Math.round(share * (sorted.length - 1))];
  }
}
