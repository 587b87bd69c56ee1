package io.carpool.estimate;

import io.carpool.moments.Products;
import java.util.Arrays;
import java.util.concurrent.CancellationException;

/** Dense matrices as arrays of rows, the form whose loops the JIT vectorises. */
public final class Matrices {
  private Matrices() {}

  /** A B. */
  public static double[][] times(double[][] a, double[][] b) {
    checkCancelled();
    double[][] product = new double[a.length][b[0].length];
    Products.add(product, a, b);
    return product;
  }

  /** Gives up if the thread is interrupted, so that a long analysis can be cancelled. */
  static void checkCancelled() {
    if (Thread.currentThread().isInterrupted()) {
      throw new CancellationException();
    }
  }

  public static double[][] transposed(double[][] a) {
    return Products.transposed(a);
  }

  public static double[] diagonal(double[][] a) {
    double[] diagonal = new double[a.length];
    for (int i = 0; i < a.length; i++) {
      diagonal[i] = a[i][i];
    }
    return diagonal;
  }

  public static double dot(double[] u, double[] v) {
    double sum = 0;
    for (int i = 0; i < u.length; i++) {
      sum += u[i] * v[i];
    }
    return sum;
  }

  /** diag(left) A diag(right). */
  public static double[][] scaled(double[] left, double[][] a, double[] right) {
    double[][] scaled = new double[a.length][right.length];
    for (int i = 0; i < a.length; i++) {
      double[] from = a[i];
      double[] to = scaled[i];
      double factor = left[i];
      for (int j = 0; j < to.length; j++) {
        to[j] = from[j] * (factor * right[j]);
      }
    }
    return scaled;
  }

  /** A diag(right). */
  static double[][] scaledColumns(double[][] a, double[] right) {
    double[] ones = new double[a.length];
    Arrays.fill(ones, 1);
    return scaled(ones, a, right);
  }

  /** 1/√x of each value, and 0 where x is not positive. */
  public static double[] inverseRoots(double[] values) {
    double[] inverse = new double[values.length];
    for (int i = 0; i < values.length; i++) {
      inverse[i] = values[i] > 0 ? 1 / Math.sqrt(values[i]) : 0;
    }
    return inverse;
  }

  static void addScaled(double[] sum, double weight, double[] term) {
    addScaled(sum, weight, term, 0, sum.length);
  }

  static void addScaled(double[] sum, double weight, double[] term, int from, int to) {
    for (int j = from; j < to; j++) {
      sum[j] += weight * term[j];
    }
  }

  /** U M Uᵀ for a symmetric M. */
  static double[][] congruent(double[][] u, double[][] m) {
    return symmetricProduct(times(u, m), transposed(u));
  }

  /** Σₖ wₖ uₖuₖᵀ over the rows of U. */
  static double[][] sumOfOuters(double[][] u, double[] weights) {
    return symmetricProduct(scaledColumns(transposed(u), weights), u);
  }

  /** A B, from its lower triangle: half the work, and symmetric to the last bit. */
  private static double[][] symmetricProduct(double[][] a, double[][] b) {
    double[][] product = new double[a.length][];
    for (int i = 0; i < product.length; i++) {
      product[i] = new double[i + 1];
    }
    Products.add(product, a, b);
    for (int i = 0; i < product.length; i++) {
      product[i] = Arrays.copyOf(product[i], product.length);
    }
    return mirrored(product);
  }

  /** Copies the lower triangle over the upper one, in place. */
  static double[][] mirrored(double[][] a) {
    for (int i = 0; i < a.length; i++) {
      for (int j = 0; j < i; j++) {
        a[j][i] = a[i][j];
      }
    }
    return a;
  }
}
