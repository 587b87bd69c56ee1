package io.carpool.estimate;

import org.jspecify.annotations.Nullable;

/**
 * A positive-definite matrix, factored as M = Uᵀ D U with a unit upper triangle U. Each pivot is
 * judged against its own bin's variance, so the bins may have any units.
 */
public final class Cholesky {
  /** A bin whose variance the others explain to within this share makes the matrix singular. */
  private static final double SMALLEST_PIVOT = 1e-11;

  /** D U, on and above the diagonal. */
  private final double[][] rows;

  private Cholesky(double[][] rows) {
    this.rows = rows;
  }

  /** The factor of a symmetric matrix, or null if it is not positive definite. */
  public static @Nullable Cholesky of(double[][] matrix) {
    double[][] rows = new double[matrix.length][];
    for (int i = 0; i < rows.length; i++) {
      double[] row = matrix[i].clone();
      for (int k = 0; k < i; k++) {
        Matrices.addScaled(row, -rows[k][i] / rows[k][k], rows[k], i, row.length);
      }
      if (!(row[i] > SMALLEST_PIVOT * Math.abs(matrix[i][i]))) {
        return null;
      }
      rows[i] = row;
    }
    return new Cholesky(rows);
  }

  /** The x of M x = b. */
  public double[] solve(double[] b) {
    double[] x = b.clone();
    for (int k = 0; k < x.length; k++) {
      Matrices.addScaled(x, -x[k] / rows[k][k], rows[k], k + 1, x.length);
    }
    for (int i = x.length - 1; i >= 0; i--) {
      double rest = x[i];
      for (int j = i + 1; j < x.length; j++) {
        rest -= rows[i][j] * x[j];
      }
      x[i] = rest / rows[i][i];
    }
    return x;
  }

  /** Wᵀ D⁻¹ W, for W = U⁻ᵀ. */
  public double[][] inverse() {
    double[][] w = new double[rows.length][rows.length];
    double[] weights = new double[rows.length];
    for (int i = 0; i < w.length; i++) {
      weights[i] = 1 / rows[i][i];
      w[i][i] = 1;
      for (int k = 0; k < i; k++) {
        Matrices.addScaled(w[i], -rows[k][i] * weights[k], w[k], 0, k + 1);
      }
    }
    return Matrices.sumOfOuters(w, weights);
  }

  public double logDeterminant() {
    double sum = 0;
    for (int i = 0; i < rows.length; i++) {
      sum += Math.log(rows[i][i]);
    }
    return sum;
  }
}
