package io.carpool.moments;

import io.carpool.linalg.Vectors;
import java.util.List;

/** Lower triangles kept as one array per row. */
final class Triangles {
  private Triangles() {}

  static double[][] zeros(int bins) {
    double[][] rows = new double[bins][];
    for (int i = 0; i < bins; i++) {
      rows[i] = new double[i + 1];
    }
    return rows;
  }

  /** Adds {@code weight · u[i] · v[j]} to each element. */
  static void addOuter(double[][] triangle, double weight, double[] u, double[] v) {
    for (int i = 0; i < triangle.length; i++) {
      Vectors.addScaled(triangle[i], weight * u[i], v);
    }
  }

  /** Adds {@code weight} times each array of {@code from} to its twin in {@code to}. */
  static void addAll(List<double[]> to, double weight, List<double[]> from) {
    for (int k = 0; k < to.size(); k++) {
      Vectors.addScaled(to.get(k), weight, from.get(k));
    }
  }

  static void copyAll(List<double[]> to, List<double[]> from) {
    for (int k = 0; k < to.size(); k++) {
      System.arraycopy(from.get(k), 0, to.get(k), 0, to.get(k).length);
    }
  }

  /** The square matrix with these two triangles, the upper one given transposed. */
  static double[][] square(double[][] lower, double[][] upper, double factor) {
    double[][] square = new double[lower.length][lower.length];
    for (int i = 0; i < lower.length; i++) {
      for (int j = 0; j <= i; j++) {
        square[j][i] = factor * upper[i][j];
        square[i][j] = factor * lower[i][j];
      }
    }
    return square;
  }
}
