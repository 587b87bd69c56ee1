package io.carpool.bench;

import io.carpool.estimate.Cholesky;
import io.carpool.estimate.Matrices;
import io.carpool.linalg.Dense;
import io.carpool.linalg.Vectors;
import io.carpool.moments.SecondMoments;
import java.util.Arrays;

/** What a user could do with the same runs and no pairing. */
final class Baselines {
  private Baselines() {}

  /** The surrogates' sample covariance, times the factor that best fits the simulations. */
  static double[][] surrogatesOwn(Dataset data, int pairs, int pool) {
    Dense surrogates = Dense.of(momentsOf(data.surrogates(), pool).covariance());
    Dense simulations = Dense.of(momentsOf(data.simulations(), pairs).covariance());
    double trace = Dense.of(Cholesky.of(surrogates.rows()).inverse()).dot(simulations);
    return surrogates.scaled(trace / surrogates.height()).rows();
  }

  /**
   * The simulations' correlations alone, shrunk toward zero by λ = Σ var(rᵢⱼ) / Σ rᵢⱼ² over i ≠ j
   * (Schäfer and Strimmer 2005, target D).
   */
  static double[][] plainShrinkage(Dataset data, int pairs) {
    SecondMoments moments = momentsOf(data.simulations(), pairs);
    double[] mean = moments.mean();
    double[] scale = Matrices.inverseRoots(moments.variances());
    double[][] correlation = Matrices.scaled(scale, moments.covariance(), scale);
    double noise = 0;
    double signal = 0;
    for (int i = 0; i < mean.length; i++) {
      for (int j = 0; j < i; j++) {
        for (double[] run : Arrays.copyOf(data.simulations(), pairs)) {
          double product = (run[i] - mean[i]) * scale[i] * (run[j] - mean[j]) * scale[j];
          noise += Math.pow(product - correlation[i][j] * (pairs - 1) / pairs, 2);
        }
        signal += correlation[i][j] * correlation[i][j];
      }
    }
    double share = Math.min(1, noise * pairs / Math.pow(pairs - 1, 3) / signal);
    return Dense.of(moments.covariance())
        .scaled(1 - share)
        .addToDiagonal(Vectors.map(moments.variances(), variance -> share * variance))
        .rows();
  }

  static SecondMoments momentsOf(double[][] runs, int count) {
    SecondMoments moments = new SecondMoments(runs[0].length);
    moments.addAll(Arrays.asList(runs).subList(0, count));
    return moments;
  }
}
