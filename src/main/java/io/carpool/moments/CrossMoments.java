package io.carpool.moments;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;

/**
 * M[yᵢyⱼcᵢcⱼ], with the four third moments that its shift needs. Names follow a = yᵢ, b = yⱼ, c =
 * cᵢ and d = cⱼ.
 */
final class CrossMoments {
  private final PairSecondMoments second;
  private final double[] diagonal;
  private final double[][] abc;
  private final double[][] abd;
  private final double[][] acd;
  private final double[][] bcd;
  final double[][] abcd;

  CrossMoments(PairSecondMoments second) {
    this.second = second;
    diagonal = new double[second.bins()];
    abc = Triangles.zeros(second.bins());
    abd = Triangles.zeros(second.bins());
    acd = Triangles.zeros(second.bins());
    bcd = Triangles.zeros(second.bins());
    abcd = Triangles.zeros(second.bins());
  }

  /** The shift of {@link PairMoments}, which must come before that of the second moments. */
  void shift(double k3, double k4) {
    for (int i = 0; i < diagonal.length; i++) {
      diagonal[i] = second.cross(i, i);
      shiftFourth(i, k4);
      shiftThird(i, k3);
    }
  }

  /** Adds the products of deviations from the means that were shifted to. */
  void add(Block y, Block c) {
    Block both = y.times(c);
    both.addProducts(abc, y);
    both.addProducts(acd, c);
    y.addProducts(abd, both);
    c.addProducts(bcd, both);
    both.addProducts(abcd, both);
  }

  // One short loop per term: the JIT vectorises these, and not their fusion.
  private void shiftFourth(int i, double k4) {
    double[] b = second.simulations().step;
    double[] d = second.surrogates().step;
    double a = b[i];
    double c = d[i];
    double[] ab = second.simulations().row(i);
    double[] cd = second.surrogates().row(i);
    double[] ad = second.yc[i];
    double[] bc = second.cy[i];
    double[] bd = diagonal;
    double[] sum = abcd[i];
    double[] withoutA = bcd[i];
    double[] withoutB = acd[i];
    double[] withoutC = abd[i];
    double[] withoutD = abc[i];
    double aTimesC = a * c;
    double ofBd = diagonal[i] + k4 * aTimesC;
    for (int j = 0; j < sum.length; j++) {
      sum[j] += aTimesC * bd[j] - a * withoutA[j] - c * withoutC[j];
    }
    for (int j = 0; j < sum.length; j++) {
      sum[j] += b[j] * (a * cd[j] + c * ad[j] + ofBd * d[j] - withoutB[j]);
    }
    for (int j = 0; j < sum.length; j++) {
      sum[j] += d[j] * (a * bc[j] + c * ab[j] - withoutD[j]);
    }
  }

  private void shiftThird(int i, double k3) {
    double[] b = second.simulations().step;
    double[] d = second.surrogates().step;
    double a = b[i];
    double c = d[i];
    double[] ab = second.simulations().row(i);
    double[] cd = second.surrogates().row(i);
    double[] ad = second.yc[i];
    double[] bc = second.cy[i];
    double ofColumn = k3 * a * c - diagonal[i];
    shiftTwoOfRow(abc[i], ofColumn, b, a, bc, c, ab);
    shiftTwoOfRow(acd[i], ofColumn, d, a, cd, c, ad);
    shiftTwoOfColumn(abd[i], a, k3, ad, ab);
    shiftTwoOfColumn(bcd[i], c, k3, cd, bc);
  }

  /** M[a c x], for x = b or d. */
  private static void shiftTwoOfRow(
      double[] sum, double ofX, double[] x, double a, double[] cx, double c, double[] ax) {
    for (int j = 0; j < sum.length; j++) {
      sum[j] += ofX * x[j] - a * cx[j] - c * ax[j];
    }
  }

  /** M[x b d], for x = a or c. */
  private void shiftTwoOfColumn(double[] sum, double x, double k3, double[] xd, double[] xb) {
    double[] b = second.simulations().step;
    double[] d = second.surrogates().step;
    double[] bd = diagonal;
    double k3X = k3 * x;
    for (int j = 0; j < sum.length; j++) {
      sum[j] += b[j] * (k3X * d[j] - xd[j]) - x * bd[j] - d[j] * xb[j];
    }
  }

  List<double[]> sums() {
    List<double[]> sums = new ArrayList<>();
    for (double[][] triangle : List.of(abc, abd, acd, bcd, abcd)) {
      Collections.addAll(sums, triangle);
    }
    return sums;
  }
}
