package io.carpool.format.table;

import io.carpool.Internal;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** Tells x values, which a code lays out, from measured values, which scatter. */
@Internal
public final class Axes {
  private Axes() {}

  /**
   * Whether the values are in an order that x can have: rising, rising again for each multipole, or
   * falling in even steps. NaN and 0, which codes write for an empty bin, are passed over.
   */
  public static boolean looksLikeX(double[] values) {
    double[] x = withoutEmptyBins(values);
    List<Integer> lengths = risingStretches(x);
    if (lengths.size() == 1) {
      return true;
    }
    int start = 0;
    boolean restarts = true;
    for (int length : lengths) {
      restarts &= length >= 5 || (length >= 2 && x[start] == x[0]);
      start += length;
    }
    return restarts || isEvenlySpaced(x, 0.05);
  }

  /** Whether each value is above the last, but for fresh starts from the first value. */
  public static boolean rises(double[] x) {
    for (int i = 1; i < x.length; i++) {
      if (!(x[i] > x[i - 1] || (x[i] == x[0] && i > 1 && x[i - 1] > x[0]))) {
        return false;
      }
    }
    return x.length > 1;
  }

  /**
   * Whether four or more values have equal steps, or equal ratios, up to where they start again.
   *
   * @param tolerance as a share of the mean step
   */
  public static boolean isEvenlySpaced(double[] values, double tolerance) {
    int length = 1;
    while (length < values.length && values[length] != values[0]) {
      length++;
    }
    double[] x = Arrays.copyOf(values, length);
    double[] logarithms = new double[length];
    for (int i = 0; i < length; i++) {
      logarithms[i] = Math.log(x[i]);
    }
    return length >= 4 && (hasEqualSteps(x, tolerance) || hasEqualSteps(logarithms, tolerance));
  }

  /** Whether the values are n, n + 1, n + 2 and so on. */
  public static boolean counts(double[] values) {
    for (int i = 0; i < values.length; i++) {
      if (values[i] != Math.rint(values[0]) + i) {
        return false;
      }
    }
    return true;
  }

  /** Whether the values are whole numbers, and no two are the same. */
  public static boolean areDistinctAndWhole(double[] values) {
    Set<Double> seen = new HashSet<>();
    for (double value : values) {
      if (value % 1 != 0 || !seen.add(value)) {
        return false;
      }
    }
    return true;
  }

  /** The lengths of the stretches between the places where x falls. */
  static List<Integer> risingStretches(double[] x) {
    List<Integer> lengths = new ArrayList<>();
    int start = 0;
    for (int i = 1; i < x.length; i++) {
      if (x[i] < x[i - 1]) {
        lengths.add(i - start);
        start = i;
      }
    }
    lengths.add(x.length - start);
    return lengths;
  }

  private static boolean hasEqualSteps(double[] x, double tolerance) {
    double step = (x[x.length - 1] - x[0]) / (x.length - 1);
    for (int i = 1; i < x.length; i++) {
      if (!(Math.abs(x[i] - x[i - 1] - step) < tolerance * Math.abs(step))) {
        return false;
      }
    }
    return true;
  }

  private static double[] withoutEmptyBins(double[] values) {
    double[] kept = new double[values.length];
    int count = 0;
    for (double value : values) {
      if (Math.abs(value) > 0) {
        kept[count++] = value;
      }
    }
    return Arrays.copyOf(kept, count);
  }
}
