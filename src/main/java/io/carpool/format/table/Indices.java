package io.carpool.format.table;

import io.carpool.Internal;

/** Picking from arrays by position, without the start-up cost of streams. */
@Internal
public final class Indices {
  private Indices() {}

  public static int[] upTo(int count) {
    int[] indices = new int[count];
    for (int i = 0; i < count; i++) {
      indices[i] = i;
    }
    return indices;
  }

  public static double[] pick(double[] values, int[] indices) {
    double[] picked = new double[indices.length];
    for (int i = 0; i < picked.length; i++) {
      picked[i] = values[indices[i]];
    }
    return picked;
  }
}
