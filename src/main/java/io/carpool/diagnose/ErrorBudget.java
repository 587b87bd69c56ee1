package io.carpool.diagnose;

import io.carpool.Internal;

/**
 * Where the error of the paper's estimate comes from: error² = A/N + B/L, for N pairs and a pool of
 * L, where plain simulations would have V/N. Each term is a mean over the p² elements, in units of
 * Σᵢᵢ Σⱼⱼ.
 *
 * @param simulationTerm A, the mean of var(Y − βC)
 * @param poolTerm B, the mean of var(βC)
 * @param plainTerm V, the mean of var(Y)
 */
@Internal
public record ErrorBudget(double simulationTerm, double poolTerm, double plainTerm) {

  /** The RMS standard error of the elements, in units of √(Σᵢᵢ Σⱼⱼ). */
  public double error(int pairs, double poolSize) {
    return Math.sqrt(simulationTerm / pairs + poolTerm / poolSize);
  }

  /** The error of the sample covariance of this many simulations. */
  public double plainError(double simulations) {
    return Math.sqrt(plainTerm / simulations);
  }

  /** How many plain simulations reach this error. */
  public double equivalentSimulations(double error) {
    return plainTerm / (error * error);
  }
}
