package io.carpool.estimate;

import io.carpool.Internal;
import io.carpool.linalg.Workers;

/**
 * The covariance for a likelihood, which is positive definite from 20 pairs on: the transfer
 * estimate Σ = B P Bᵀ + R. docs/method.md has the steps and the limits.
 *
 * @param precision the inverse of the covariance
 */
@Internal
public record Regularised(double[][] covariance, double[][] precision) {
  /** The fewest pairs that it is offered from. */
  public static final int FEWEST_PAIRS = 20;

  /** The estimate from all of a campaign's runs, which must be enough. */
  public static Regularised of(Training runs) throws NotComputable {
    return TransferEstimate.of(runs).regularised();
  }

  /** The estimate from what is left of enough runs when a fold is held out. */
  public static Regularised trainedOn(Training runs) throws NotComputable {
    return new TransferEstimate(runs, new Workers(Workers.defaultThreads()), share -> {})
        .regularised();
  }
}
