package io.carpool.moments;

import io.carpool.Internal;

/**
 * The product that adds a block of runs to the triangles of moments, in place. Matrices are arrays
 * of rows, and the loop takes two rows of the sum and three of the right factor at a time: the most
 * that the JIT still vectorises.
 */
@Internal
public final class Products {
  /** Rows of the right factor that are taken together, and so must be of one length. */
  public static final int GROUP = 3;

  /** Rows of the right factor that are used up while they are in the cache. */
  private static final int PANEL = 16 * GROUP;

  private Products() {}

  /**
   * Adds A B to {@code sum}. The rows of the sum and of B may grow in length, as a triangle's do:
   * what the sum lacks is not computed, and what B lacks is zero.
   */
  public static void add(double[][] sum, double[][] a, double[][] b) {
    double[] spare = new double[sum.length % 2 == 0 ? 0 : sum[sum.length - 1].length];
    for (int panel = 0; panel < b.length; panel += PANEL) {
      for (int i = 0; i < sum.length; i += 2) {
        int next = Math.min(i + 1, sum.length - 1);
        for (int k = panel; k < Math.min(b.length, panel + PANEL); k += GROUP) {
          addGroup(sum[i], next > i ? sum[next] : spare, a[i], a[next], b, k);
        }
      }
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

  private static void addGroup(
      double[] upper, double[] lower, double[] ofUpper, double[] ofLower, double[][] b, int k) {
    // Past the end of B, its last row comes again with no weight.
    int last = b.length - 1;
    double[] b0 = b[k];
    double[] b1 = b[Math.min(k + 1, last)];
    double[] b2 = b[Math.min(k + 2, last)];
    double u0 = ofUpper[k];
    double u1 = k + 1 > last ? 0 : ofUpper[k + 1];
    double u2 = k + 2 > last ? 0 : ofUpper[k + 2];
    double l0 = ofLower[k];
    double l1 = k + 1 > last ? 0 : ofLower[k + 1];
    double l2 = k + 2 > last ? 0 : ofLower[k + 2];
    int shared = Math.min(upper.length, b0.length);
    for (int j = 0; j < shared; j++) {
      double x0 = b0[j];
      double x1 = b1[j];
      double x2 = b2[j];
      upper[j] += u0 * x0 + u1 * x1 + u2 * x2;
      lower[j] += l0 * x0 + l1 * x1 + l2 * x2;
    }
    if (shared < Math.min(lower.length, b0.length)) {
      lower[shared] += l0 * b0[shared] + l1 * b1[shared] + l2 * b2[shared];
    }
  }
}
