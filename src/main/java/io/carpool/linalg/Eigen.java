package io.carpool.linalg;

import io.carpool.Internal;
import java.util.Arrays;
import java.util.Comparator;

/**
 * The symmetric eigenproblem, by implicit QR steps with Wilkinson's shift on the tridiagonal form
 * (Golub and Van Loan, Matrix Computations, §8.3). It throws {@link ArithmeticException} for a
 * matrix that is not finite.
 *
 * @param values in rising order
 * @param vectors one unit vector to a row, in the same order
 */
@Internal
public record Eigen(double[] values, Dense vectors) {
  /** Two steps for each value are the rule. */
  private static final int MOST_STEPS_PER_VALUE = 30;

  /** A coupling under this is dropped even beside zeros, for a matrix whose elements are near 1. */
  private static final double NEGLIGIBLE = 1e-30;

  public static Eigen of(Dense matrix) {
    return solve(matrix, true);
  }

  /** The eigenvalues alone, in rising order. */
  public static double[] valuesOf(Dense matrix) {
    return solve(matrix, false).values;
  }

  private static Eigen solve(Dense matrix, boolean withVectors) {
    int size = matrix.height();
    double unit = Double.MIN_NORMAL;
    for (double[] row : matrix.rows()) {
      unit = largest(unit, row);
    }
    if (!Double.isFinite(unit)) {
      throw new ArithmeticException("the matrix is not finite");
    }
    Tridiagonal form = new Tridiagonal(scaledStrips(matrix, 1 / unit));
    Strips basis = withVectors ? form.basis() : new Strips(0);
    diagonalise(form.diagonal, form.beside, new Rotations(basis, size));

    Integer[] order = new Integer[size];
    Arrays.setAll(order, k -> k);
    Arrays.sort(order, Comparator.comparingDouble(k -> form.diagonal[k]));
    Eigen sorted = new Eigen(new double[size], Dense.zeros(size, basis.size));
    for (int k = 0; k < size; k++) {
      sorted.values[k] = unit * form.diagonal[order[k]];
      basis.copyRow(order[k], basis.size, sorted.vectors.row(k));
    }
    return sorted;
  }

  private static Strips scaledStrips(Dense matrix, double factor) {
    Strips scaled = new Strips(matrix.height());
    double[] strip = new double[scaled.size * scaled.width];
    // From the last, so that its spare columns are zero.
    for (int s = scaled.strips.length - 1; s >= 0; s--) {
      matrix.copyToStrip(0, scaled.size, s * scaled.width, scaled.width, strip);
      Vectors.addScaled(scaled.strips[s], factor, strip);
    }
    return scaled;
  }

  private static void diagonalise(double[] d, double[] e, Rotations rotations) {
    int steps = 0;
    for (int last = d.length - 1; last > 0; ) {
      int first = firstCoupled(d, e, last);
      if (first == last) {
        last--;
      } else if (steps++ > MOST_STEPS_PER_VALUE * d.length) {
        throw new ArithmeticException("the eigenvalues do not converge");
      } else {
        step(d, e, first, last, rotations.cosines(), rotations.sines());
        rotations.endSweep(first, last);
      }
    }
    rotations.apply();
  }

  /** Where the unbroken block that ends at {@code last} begins. */
  private static int firstCoupled(double[] d, double[] e, int last) {
    for (int k = last; k > 0; k--) {
      double rounding = 0x1p-53 * (Math.abs(d[k - 1]) + Math.abs(d[k]));
      if (Math.abs(e[k - 1]) <= rounding + NEGLIGIBLE) {
        e[k - 1] = 0;
        return k;
      }
    }
    return 0;
  }

  /** Rotates the shift in at the top of the block, and chases the bulge out at its bottom. */
  private static void step(
      double[] d, double[] e, int first, int last, double[] cosines, double[] sines) {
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
      cosines[k] = cos;
      sines[k] = sin;
    }
  }

  /** NaN if any element is. */
  private static double largest(double soFar, double[] row) {
    double largest = soFar;
    for (double value : row) {
      if (!(Math.abs(value) <= largest)) {
        largest = Math.max(largest, Math.abs(value));
      }
    }
    return largest;
  }
}
