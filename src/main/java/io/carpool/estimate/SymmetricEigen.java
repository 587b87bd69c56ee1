package io.carpool.estimate;

import java.util.Arrays;
import java.util.Comparator;

/**
 * The symmetric eigenproblem, by implicit QR steps with Wilkinson's shift on the tridiagonal form
 * (Golub and Van Loan, Matrix Computations, §8.3). It is written out because every inner loop then
 * runs along a row, which the JIT vectorises: at 1,000 bins it is about twice as fast as EJML.
 *
 * @param values in rising order
 * @param vectors one unit vector to a row, in the same order
 */
public record SymmetricEigen(double[] values, double[][] vectors) {
  /** Two steps for each value are the rule. */
  private static final int MOST_STEPS_PER_VALUE = 30;

  /** A coupling under this is dropped even beside zeros, for a matrix whose elements are near 1. */
  private static final double NEGLIGIBLE = 1e-30;

  public static SymmetricEigen of(double[][] matrix) throws NotComputable {
    return solve(matrix, true);
  }

  /** The eigenvalues alone, in rising order. */
  public static double[] valuesOf(double[][] matrix) throws NotComputable {
    return solve(matrix, false).values;
  }

  private static SymmetricEigen solve(double[][] matrix, boolean withVectors) throws NotComputable {
    Matrices.checkCancelled();
    int size = matrix.length;
    double unit = Double.MIN_NORMAL;
    for (double[] row : matrix) {
      unit = Math.max(unit, largest(row));
    }
    if (!Double.isFinite(unit)) {
      throw failure();
    }
    double[][] scaled = new double[size][size];
    for (int i = 0; i < size; i++) {
      Matrices.addScaled(scaled[i], 1 / unit, matrix[i]);
    }
    Tridiagonal form = new Tridiagonal(scaled);
    double[][] vectors = withVectors ? form.basis() : new double[size][0];
    diagonalise(form.diagonal, form.beside, vectors);

    Integer[] order = new Integer[size];
    Arrays.setAll(order, k -> k);
    Arrays.sort(order, Comparator.comparingDouble(k -> form.diagonal[k]));
    SymmetricEigen sorted = new SymmetricEigen(new double[size], new double[size][]);
    for (int k = 0; k < size; k++) {
      sorted.values[k] = unit * form.diagonal[order[k]];
      sorted.vectors[k] = vectors[order[k]];
    }
    return sorted;
  }

  private static void diagonalise(double[] d, double[] e, double[][] vectors) throws NotComputable {
    int steps = 0;
    for (int last = d.length - 1; last > 0; ) {
      int first = firstCoupled(d, e, last);
      if (first == last) {
        last--;
      } else if (steps++ > MOST_STEPS_PER_VALUE * d.length) {
        throw failure();
      } else {
        step(d, e, vectors, first, last);
      }
    }
  }

  /** Where the unbroken block that ends at {@code last} begins. */
  private static int firstCoupled(double[] d, double[] e, int last) {
    for (int k = last; k > 0; k--) {
      double rounding = Math.ulp(0.5) * (Math.abs(d[k - 1]) + Math.abs(d[k]));
      if (Math.abs(e[k - 1]) <= rounding + NEGLIGIBLE) {
        e[k - 1] = 0;
        return k;
      }
    }
    return 0;
  }

  /** Rotates the shift in at the top of the block, and chases the bulge out at its bottom. */
  private static void step(double[] d, double[] e, double[][] vectors, int first, int last) {
    double half = (d[last - 1] - d[last]) / 2;
    double squared = e[last - 1] * e[last - 1];
    double shift =
        d[last] - squared / (half + Math.copySign(Math.sqrt(half * half + squared), half));
    double kept = d[first] - shift;
    double bulge = e[first];
    for (int k = first; k < last; k++) {
      double length = Math.sqrt(kept * kept + bulge * bulge);
      double cos = length > 0 ? kept / length : 1;
      double sin = length > 0 ? bulge / length : 0;
      if (k > first) {
        e[k - 1] = length;
      }
      double mixed = sin * (d[k + 1] - d[k]) + 2 * cos * e[k];
      d[k] += sin * mixed;
      d[k + 1] -= sin * mixed;
      e[k] = cos * mixed - e[k];
      kept = e[k];
      bulge = sin * e[k + 1];
      e[k + 1] *= cos;
      rotate(vectors[k], vectors[k + 1], cos, sin);
    }
  }

  private static void rotate(double[] u, double[] v, double cos, double sin) {
    for (int j = 0; j < u.length; j++) {
      double x = u[j];
      double y = v[j];
      u[j] = cos * x + sin * y;
      v[j] = cos * y - sin * x;
    }
  }

  private static double largest(double[] row) {
    double largest = 0;
    for (double value : row) {
      largest = Math.max(largest, Math.abs(value));
    }
    return largest;
  }

  private static NotComputable failure() {
    return new NotComputable("its eigenvalues could not be found: look for outliers");
  }
}
