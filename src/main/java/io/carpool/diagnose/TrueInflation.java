package io.carpool.diagnose;

import io.carpool.Internal;
import io.carpool.linalg.Dense;
import io.carpool.linalg.Factor;

/** What {@link InverseError} estimates, for where the truth is known. */
@Internal
public final class TrueInflation {
  private TrueInflation() {}

  /**
   * |M − 1|²/p for M = W Σ Wᵀ, less the (tr²M + |M|²)/(n p) that the noise of Σ adds, where Σ is
   * the sample covariance of n Gaussian runs.
   */
  public static double of(double[][] estimate, double[][] truth, int truthRuns) {
    Dense m = new Factor(Dense.of(estimate), 0, 1e-15).whitening().around(Dense.of(truth));
    double noise = (m.trace() * m.trace() + m.dot(m)) / truthRuns;
    m.addToDiagonal(-1);
    return (m.dot(m) - noise) / truth.length;
  }
}
