package io.carpool.estimate;

import java.util.ArrayList;
import java.util.List;

/** Bins that follow from each other, as when one is repeated or a histogram sums to 1. */
public final class Dependence {
  /** The other bins explain all but this share of a dependent bin's variance. */
  private static final double UNEXPLAINED = 1e-7;

  /** Raising every variance by this share lets a singular covariance be factored. */
  private static final double LIFT = 1e-9;

  private Dependence() {}

  /** As the simulations show them; while those are too few to tell, as the surrogates do. */
  public static List<Integer> binsOf(Training runs) throws NotComputable {
    int enough = 2 * runs.pairs().bins() + 1;
    if (runs.pairs().count() < enough && runs.poolSize() < enough) {
      return List.of();
    }
    double[][] covariance =
        runs.pairs().count() < enough
            ? runs.poolCovariance()
            : runs.pairs().simulations().covariance();
    return explainedTo(UNEXPLAINED, lifted(covariance));
  }

  /** The estimate, lifted where a direction with no variance would weigh only rounding errors. */
  static Regularised invertible(Regularised estimate) throws NotComputable {
    return explainedTo(LIFT / 10, estimate).isEmpty() ? estimate : lifted(estimate.covariance());
  }

  private static List<Integer> explainedTo(double share, Regularised matrix) {
    List<Integer> bins = new ArrayList<>();
    for (int i = 0; i < matrix.covariance().length; i++) {
      if (matrix.covariance()[i][i] * matrix.precision()[i][i] * share > 1) {
        bins.add(i);
      }
    }
    return bins;
  }

  private static Regularised lifted(double[][] covariance) throws NotComputable {
    double[][] lifted = new double[covariance.length][];
    for (int i = 0; i < lifted.length; i++) {
      lifted[i] = covariance[i].clone();
      // A constant surrogate depends on nothing.
      lifted[i][i] = lifted[i][i] > 0 ? lifted[i][i] * (1 + LIFT) : 1;
    }
    Cholesky factor = Cholesky.of(lifted);
    if (factor == null) {
      throw new NotComputable("some bins follow exactly from the others");
    }
    return new Regularised(lifted, factor.inverse());
  }
}
