package io.carpool.moments;

import io.carpool.Internal;

/**
 * The paper's order of a symmetric matrix's elements: the lower triangle row by row, odd rows
 * reversed, so that neighbours in the order are neighbours in the matrix.
 */
@Internal
public final class Snake {
  private final int[] rows;
  private final int[] columns;

  Snake(int bins) {
    rows = new int[bins * (bins + 1) / 2];
    columns = new int[rows.length];
    int element = 0;
    for (int i = 0; i < bins; i++) {
      for (int k = 0; k <= i; k++) {
        rows[element] = i;
        columns[element++] = i % 2 == 0 ? k : i - k;
      }
    }
  }

  public int size() {
    return rows.length;
  }

  public int row(int element) {
    return rows[element];
  }

  /** At most {@link #row}. */
  public int column(int element) {
    return columns[element];
  }
}
