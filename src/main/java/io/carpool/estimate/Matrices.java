package io.carpool.estimate;

import io.carpool.Internal;
import io.carpool.linalg.Dense;
import io.carpool.linalg.Vectors;

/** The operations of {@link Dense} for matrices that are plain arrays of rows. */
@Internal
public final class Matrices {
  private Matrices() {}

  /** A B. */
  public static double[][] times(double[][] a, double[][] b) {
    return Dense.of(a).times(Dense.of(b)).rows();
  }

  public static double[][] transposed(double[][] a) {
    return Dense.of(a).transposed().rows();
  }

  public static double[] diagonal(double[][] a) {
    return Dense.of(a).diagonal();
  }

  public static double dot(double[] u, double[] v) {
    return Vectors.dot(u, v);
  }

  /** diag(left) A diag(right). */
  public static double[][] scaled(double[] left, double[][] a, double[] right) {
    return Dense.of(a).scaled(left, right).rows();
  }

  /** 1/√x of each value, and 0 where x is not positive. */
  public static double[] inverseRoots(double[] values) {
    return Vectors.map(values, value -> value > 0 ? 1 / Math.sqrt(value) : 0);
  }

  /** Copies the lower triangle over the upper one, in place. */
  static double[][] mirrored(double[][] a) {
    return Dense.of(a).mirrored().rows();
  }
}
