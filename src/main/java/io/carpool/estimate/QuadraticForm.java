package io.carpool.estimate;

import io.carpool.moments.Products;

/** u ↦ uᵀ M u. It keeps M + Mᵀ below the diagonal alone, which halves the work. */
final class QuadraticForm {
  private final double[][] lower;

  /** The form of a square matrix, which need not be symmetric. */
  QuadraticForm(double[][] matrix) {
    lower = new double[matrix.length][];
    for (int i = 0; i < lower.length; i++) {
      lower[i] = new double[Math.min(lower.length, (i / Products.GROUP + 1) * Products.GROUP)];
      foldRow(matrix, i);
    }
  }

  /** Its value at each row of {@code directions}. */
  double[] at(double[][] directions) {
    double[][] half = new double[directions.length][lower.length];
    Matrices.checkCancelled();
    Products.add(half, directions, lower);
    double[] values = new double[directions.length];
    for (int k = 0; k < values.length; k++) {
      values[k] = Matrices.dot(half[k], directions[k]);
    }
    return values;
  }

  /** Its value with all but the diagonal of M left out. */
  double ofDiagonalAt(double[] direction) {
    double sum = 0;
    for (int i = 0; i < direction.length; i++) {
      sum += direction[i] * direction[i] * lower[i][i];
    }
    return sum;
  }

  private void foldRow(double[][] matrix, int i) {
    for (int j = 0; j < i; j++) {
      lower[i][j] = matrix[i][j] + matrix[j][i];
    }
    lower[i][i] = matrix[i][i];
  }
}
