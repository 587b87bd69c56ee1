package io.carpool.linalg;

import io.carpool.Internal;
import java.util.Arrays;
import java.util.function.DoubleUnaryOperator;
import java.util.function.IntToDoubleFunction;

/** Arithmetic on arrays of numbers. */
@Internal
public final class Vectors {
  private Vectors() {}

  /** The array whose element i is {@code element(i)}. */
  public static double[] of(int length, IntToDoubleFunction element) {
    double[] vector = new double[length];
    Arrays.setAll(vector, element);
    return vector;
  }

  public static double[] map(double[] values, DoubleUnaryOperator function) {
    return of(values.length, i -> function.applyAsDouble(values[i]));
  }

  public static double sum(double[] values) {
    double sum = 0;
    for (double value : values) {
      sum += value;
    }
    return sum;
  }

  public static double mean(double[] values) {
    return sum(values) / values.length;
  }

  public static double dot(double[] u, double[] v) {
    return Kernels.BEST.dot(u, v);
  }

  /** The elements at these places. */
  public static double[] select(double[] values, int[] places) {
    return of(places.length, k -> values[places[k]]);
  }

  /** Adds weight · term to the sum, in place. */
  public static void addScaled(double[] sum, double weight, double[] term) {
    Kernels.BEST.addScaled(sum, weight, term, 0, sum.length);
  }

  /** Adds weight · u[j] · v[j] to each element of the sum, in place. */
  public static void addProducts(double[] sum, double weight, double[] u, double[] v) {
    Kernels.BEST.addProducts(sum, weight, u, v);
  }
}
