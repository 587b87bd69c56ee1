package io.carpool.estimate;

import io.carpool.Internal;
import io.carpool.linalg.Dense;
import io.carpool.linalg.Factor;
import org.jspecify.annotations.Nullable;

/** The {@link Factor} of a matrix that has proved to be positive definite, in any units. */
@Internal
public final class Cholesky {
  /** A bin whose variance the others explain to within this share makes the matrix singular. */
  private static final double SMALLEST_PIVOT = 1e-11;

  private final Factor factor;

  private Cholesky(Factor factor) {
    this.factor = factor;
  }

  /** The factor of a symmetric matrix, or null if it is not positive definite. */
  public static @Nullable Cholesky of(double[][] matrix) {
    Factor factor = new Factor(Dense.of(matrix), 0, SMALLEST_PIVOT);
    return factor.isExact() ? new Cholesky(factor) : null;
  }

  /** The x of M x = b. */
  public double[] solve(double[] b) {
    return factor.solve(b);
  }

  public double[][] inverse() {
    return factor.inverse().rows();
  }

  public double logDeterminant() {
    return factor.logDeterminant();
  }
}
