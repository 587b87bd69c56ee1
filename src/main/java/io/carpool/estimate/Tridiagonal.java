package io.carpool.estimate;

import io.carpool.moments.Products;

/**
 * A symmetric matrix as Q T Qᵀ with a tridiagonal T, by Householder reflections from the last row
 * up (Golub and Van Loan, Matrix Computations, §8.3.1).
 */
final class Tridiagonal {
  /** A row of less than this squared length is zero, for a matrix whose elements are near 1. */
  private static final double NEGLIGIBLE = 1e-200;

  final double[] diagonal;

  /** Element k joins k and k + 1. */
  final double[] beside;

  /** Row m begins with the m elements of v, for the reflection I − v vᵀ. */
  private final double[][] rows;

  /** Takes over the matrix, whose elements are scaled to about 1. */
  Tridiagonal(double[][] matrix) {
    rows = matrix;
    diagonal = new double[rows.length];
    beside = new double[rows.length];
    // A reflection takes A to A − v wᵀ − w vᵀ. It is applied in the pass that finds the next A v.
    double[] v = new double[rows.length];
    double[] w = new double[rows.length];
    for (int m = rows.length - 1; m >= 0; m--) {
      double[] next = rows[m];
      double[] product = new double[m + 1];
      update(next, v[m], w, w[m], v, product, 0, m + 1);
      diagonal[m] = next[m];
      if (m > 0) {
        beside[m - 1] = toReflection(next, m);
      }
      product[m] = 0;
      for (int i = 0; i < m; i++) {
        update(rows[i], v[i], w, w[i], v, product, next[i], m);
      }
      Matrices.addScaled(product, -Matrices.dot(product, next) / 2, next, 0, m);
      v = next;
      w = product;
    }
  }

  /** Qᵀ. */
  double[][] basis() {
    double[][] q = new double[rows.length][rows.length];
    double[] product = new double[rows.length];
    q[0][0] = 1;
    for (int m = 1; m < rows.length; m++) {
      double[] v = rows[m];
      double[] next = rows[Math.min(m + 1, rows.length - 1)];
      double[] nextProduct = new double[rows.length];
      product[m - 1] = v[m - 1];
      for (int i = 0; i < m; i++) {
        update(q[i], v[i], product, 0, product, nextProduct, next[i], m);
      }
      q[m][m] = 1;
      product = nextProduct;
    }
    return Products.transposed(q);
  }

  /** Turns the first m elements into the v that reflects them onto the last, and returns that. */
  private static double toReflection(double[] row, int m) {
    double squares = 0;
    for (int j = 0; j < m; j++) {
      squares += row[j] * row[j];
    }
    double image = -Math.copySign(Math.sqrt(squares), row[m - 1]);
    double scale = squares < NEGLIGIBLE ? 0 : 1 / Math.sqrt(squares - image * row[m - 1]);
    row[m - 1] -= image;
    for (int j = 0; j < m; j++) {
      row[j] *= scale;
    }
    return image;
  }

  /** Takes a x + b y from the row, and adds what is left, with a weight, to {@code sum}. */
  private static void update(
      double[] row,
      double a,
      double[] x,
      double b,
      double[] y,
      double[] sum,
      double weight,
      int length) {
    for (int j = 0; j < length; j++) {
      double left = row[j] - (a * x[j] + b * y[j]);
      row[j] = left;
      sum[j] += weight * left;
    }
  }
}
