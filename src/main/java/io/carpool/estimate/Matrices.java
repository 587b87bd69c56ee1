package io.carpool.estimate;

import java.util.Arrays;
import java.util.concurrent.CancellationException;

/** Dense matrices as arrays of rows, the form whose loops the JIT vectorises. */
public final class Matrices {
  private Matrices() {}

  /** A B. Gives up if the thread is interrupted, so that a long analysis can be cancelled. */
  public static double[][] times(double[][] a, double[][] b) {
    if (Thread.currentThread().isInterrupted()) {
      throw new CancellationException();
    }
    double[][] product = new double[a.length][b[0].length];
    for (int i = 0; i < a.length; i++) {
      addCombination(product[i], a[i], b);
    }
    return product;
  }

  private static void addCombination(double[] sum, double[] weights, double[][] rows) {
    int k = 0;
    for (; k + 3 < rows.length; k += 4) {
      double[] r0 = rows[k];
      double[] r1 = rows[k + 1];
      double[] r2 = rows[k + 2];
      double[] r3 = rows[k + 3];
      double w0 = weights[k];
      double w1 = weights[k + 1];
      double w2 = weights[k + 2];
      double w3 = weights[k + 3];
      for (int j = 0; j < sum.length; j++) {
        sum[j] += w0 * r0[j] + w1 * r1[j] + w2 * r2[j] + w3 * r3[j];
      }
    }
    for (; k < rows.length; k++) {
      addScaled(sum, weights[k], rows[k]);
    }
  }

  public static double[][] transposed(double[][] a) {
    double[][] transposed = new double[a[0].length][a.length];
    for (int i = 0; i < a.length; i++) {
      for (int j = 0; j < transposed.length; j++) {
        transposed[j][i] = a[i][j];
      }
    }
    return transposed;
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
    for (int j = 0; j < sum.length; j++) {
      sum[j] += weight * term[j];
    }
  }

  /** uₖᵀ M vₖ for each row k of U and V. */
  static double[] forms(double[][] u, double[][] m, double[][] v) {
    double[][] um = times(u, m);
    double[] forms = new double[u.length];
    for (int k = 0; k < forms.length; k++) {
      forms[k] = dot(um[k], v[k]);
    }
    return forms;
  }

  /** U M Uᵀ for a symmetric M, symmetric to the last bit. */
  static double[][] congruent(double[][] u, double[][] m) {
    return mirrored(times(times(u, m), transposed(u)));
  }

  /** Σₖ wₖ uₖuₖᵀ over the rows of U, symmetric to the last bit. */
  static double[][] sumOfOuters(double[][] u, double[] weights) {
    return mirrored(times(scaledColumns(transposed(u), weights), u));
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
