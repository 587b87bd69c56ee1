package io.carpool.moments;

/**
 * Some runs' deviations from the mean, or products of them, laid out both ways.
 *
 * @param byRun runs × bins
 * @param byBin bins × runs
 */
record Block(double[][] byRun, double[][] byBin) {
  /** From this many runs on, one shift and a matrix product beat a shift for each. */
  static final int FEWEST_RUNS = 3;

  static Block of(double[][] byRun) {
    return new Block(byRun, Products.transposed(byRun));
  }

  /** Element by element. */
  Block times(Block other) {
    return new Block(times(byRun, other.byRun), times(byBin, other.byBin));
  }

  /** Adds Σₙ thisₙᵢ · columnsₙⱼ to each element (i, j). */
  void addProducts(double[][] triangle, Block columns) {
    Products.add(triangle, byBin, columns.byRun);
  }

  private static double[][] times(double[][] a, double[][] b) {
    double[][] product = new double[a.length][];
    for (int i = 0; i < a.length; i++) {
      product[i] = times(a[i], b[i]);
    }
    return product;
  }

  private static double[] times(double[] a, double[] b) {
    double[] product = new double[a.length];
    for (int j = 0; j < a.length; j++) {
      product[j] = a[j] * b[j];
    }
    return product;
  }
}
