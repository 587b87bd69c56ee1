package io.carpool.estimate;

import org.hipparchus.exception.MathIllegalArgumentException;
import org.hipparchus.linear.Array2DRowRealMatrix;
import org.hipparchus.linear.ArrayRealVector;
import org.hipparchus.linear.CholeskyDecomposition;
import org.hipparchus.linear.RealMatrix;
import org.jspecify.annotations.Nullable;

/**
 * A positive-definite matrix, factored. It is the correlation matrix that gets factored, because
 * Hipparchus rejects small pivots in absolute terms and the bins may have any units.
 */
public final class Cholesky {
  /** A bin whose variance the others explain to within this share makes the matrix singular. */
  private static final double SMALLEST_PIVOT = 1e-11;

  private final double[] inverseSigma;
  private final CholeskyDecomposition factor;

  private Cholesky(double[] inverseSigma, CholeskyDecomposition factor) {
    this.inverseSigma = inverseSigma;
    this.factor = factor;
  }

  /** The factor of a symmetric matrix, or null if it is not positive definite. */
  public static @Nullable Cholesky of(double[][] matrix) {
    double[] inverseSigma = Matrices.inverseRoots(Matrices.diagonal(matrix));
    double[][] correlation = Matrices.mirrored(Matrices.scaled(inverseSigma, matrix, inverseSigma));
    for (double[] row : correlation) {
      for (double value : row) {
        if (!Double.isFinite(value)) {
          return null;
        }
      }
    }
    try {
      return new Cholesky(
          inverseSigma,
          new CholeskyDecomposition(
              new Array2DRowRealMatrix(correlation, false), 0, SMALLEST_PIVOT));
    } catch (MathIllegalArgumentException notPositiveDefinite) {
      return null;
    }
  }

  /** The x of M x = b. */
  public double[] solve(double[] b) {
    ArrayRealVector scale = new ArrayRealVector(inverseSigma, false);
    return factor
        .getSolver()
        .solve(new ArrayRealVector(b, false).ebeMultiply(scale))
        .ebeMultiply(scale)
        .toArray();
  }

  public double[][] inverse() {
    double[][] inverse = factor.getSolver().getInverse().getData();
    return Matrices.mirrored(Matrices.scaled(inverseSigma, inverse, inverseSigma));
  }

  public double logDeterminant() {
    RealMatrix upper = factor.getLT();
    double sum = 0;
    for (int i = 0; i < inverseSigma.length; i++) {
      sum += 2 * Math.log(upper.getEntry(i, i) / inverseSigma[i]);
    }
    return sum;
  }
}
