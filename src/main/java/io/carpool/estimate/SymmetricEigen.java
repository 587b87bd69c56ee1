package io.carpool.estimate;

import io.carpool.Internal;
import io.carpool.linalg.Dense;
import io.carpool.linalg.Eigen;

/**
 * The {@link Eigen} decomposition of a user's matrix, whose failure has a reason to report.
 *
 * @param values in rising order
 * @param vectors one unit vector to a row, in the same order
 */
@Internal
public record SymmetricEigen(double[] values, double[][] vectors) {

  public static SymmetricEigen of(double[][] matrix) throws NotComputable {
    try {
      Eigen eigen = Eigen.of(Dense.of(matrix));
      return new SymmetricEigen(eigen.values(), eigen.vectors().rows());
    } catch (ArithmeticException e) {
      throw failure();
    }
  }

  /** The eigenvalues alone, in rising order. */
  public static double[] valuesOf(double[][] matrix) throws NotComputable {
    try {
      return Eigen.valuesOf(Dense.of(matrix));
    } catch (ArithmeticException e) {
      throw failure();
    }
  }

  private static NotComputable failure() {
    return new NotComputable("its eigenvalues could not be found: look for outliers");
  }
}
