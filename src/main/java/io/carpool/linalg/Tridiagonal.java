package io.carpool.linalg;

import java.util.Arrays;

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

  /** Row m has the v of the reflection 1 − v vᵀ that acts on the first m rows and columns. */
  private final double[][] reflections;

  /** Uses up the matrix, whose elements must be scaled to about 1. */
  Tridiagonal(Strips matrix) {
    diagonal = new double[matrix.size];
    beside = new double[matrix.size];
    reflections = new double[matrix.size][];
    // A reflection takes A to A − v wᵀ − w vᵀ. It is applied in the pass that finds the next A v.
    double[] v = new double[matrix.paddedSize()];
    double[] w = new double[v.length];
    double[] product = new double[v.length];
    for (int m = matrix.size - 1; m >= 0; m--) {
      reflections[m] = reduceRow(matrix, m, v, w, product);
      v = reflections[m];
      double[] spare = w;
      w = product;
      product = spare;
    }
  }

  /** Qᵀ. */
  Strips basis() {
    Strips q = new Strips(diagonal.length);
    for (int i = 0; i < q.size; i++) {
      q.set(i, i, 1);
    }
    for (int s = 0; s < q.strips.length; s++) {
      for (int m = s * q.width + 1; m < q.size; m++) {
        Kernels.BEST.reflect(q.strips[s], m, reflections[m]);
      }
    }
    return q.transposed();
  }

  /**
   * Applies the last reflection's v and w. Returns row m's own v, with its w in {@code product}.
   */
  private double[] reduceRow(Strips matrix, int m, double[] v, double[] w, double[] product) {
    Kernels kernels = Kernels.BEST;
    double[] next = new double[(m / matrix.width + 1) * matrix.width];
    matrix.copyRow(m, m + 1, next);
    kernels.addScaled(next, -v[m], w, 0, m + 1);
    kernels.addScaled(next, -w[m], v, 0, m + 1);
    diagonal[m] = next[m];
    next[m] = 0;
    if (m > 0) {
      beside[m - 1] = toReflection(next, m);
    }
    for (int column = 0, s = 0; column < m; column += matrix.width, s++) {
      kernels.updateAndMultiply(matrix.strips[s], column, m, v, w, next, product);
    }
    Arrays.fill(product, m, next.length, 0);
    kernels.addScaled(product, -kernels.dot(next, product) / 2, next, 0, m);
    return next;
  }

  /** Turns the first m elements into the v that reflects them onto the last, and returns that. */
  private static double toReflection(double[] row, int m) {
    double squares = Vectors.dot(row, row);
    double image = -Math.copySign(Math.sqrt(squares), row[m - 1]);
    double scale = squares < NEGLIGIBLE ? 0 : 1 / Math.sqrt(squares - image * row[m - 1]);
    row[m - 1] -= image;
    for (int j = 0; j < m; j++) {
      row[j] *= scale;
    }
    return image;
  }
}
