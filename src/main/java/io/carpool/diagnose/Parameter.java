package io.carpool.diagnose;

import io.carpool.estimate.HeldOut;
import io.carpool.estimate.NotComputable;
import io.carpool.estimate.Regularised;
import io.carpool.estimate.Training;
import io.carpool.estimate.TransferEstimate;
import java.util.ArrayList;
import java.util.List;

/**
 * One parameter's error under the regularised estimate.
 *
 * @param sigma the Fisher forecast, which takes the estimate to be exact
 * @param validatedSigma the real scatter of the fitted parameter on held-out pairs
 * @param relativeError of {@code validatedSigma}: √(((1 − ρ⁴)/N + ρ⁴/L)/2)
 * @param squaredCorrelation ρ², between the fits to simulations and to their surrogates
 */
public record Parameter(
    String name,
    double sigma,
    double validatedSigma,
    double relativeError,
    double squaredCorrelation) {

  public static List<Parameter> allOf(Derivatives derivatives, Regularised estimate, Training runs)
      throws NotComputable {
    return allOf(derivatives, estimate, TransferEstimate.of(runs), runs);
  }

  /** The same, given the five fits that the estimate is the mean of. */
  public static List<Parameter> allOf(
      Derivatives derivatives, Regularised estimate, TransferEstimate fits, Training runs)
      throws NotComputable {
    double[][] covariance = derivatives.parameterCovariance(estimate.precision());
    HeldOut heldOut = derivatives.validate(fits);
    List<Parameter> parameters = new ArrayList<>();
    for (int k = 0; k < covariance.length; k++) {
      double rho2 = heldOut.squaredCorrelations()[k];
      double rho4 = rho2 * rho2;
      parameters.add(
          new Parameter(
              derivatives.names().get(k),
              Math.sqrt(covariance[k][k]),
              Math.sqrt(heldOut.variances()[k]),
              Math.sqrt(((1 - rho4) / runs.pairs().count() + rho4 / runs.poolSize()) / 2),
              rho2));
    }
    return parameters;
  }

  /** The target that {@code relativeError} be at most {@code error}. */
  public Plan.Target target(Plan.Pool pool, double error) {
    double rho4 = squaredCorrelation * squaredCorrelation;
    return new Plan.Target((1 - rho4) / 2, rho4 / 2, pool, error);
  }
}
