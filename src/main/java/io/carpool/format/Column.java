package io.carpool.format;

import org.jspecify.annotations.Nullable;

/**
 * One column of a table.
 *
 * @param name empty where the file gives none
 * @param labels the cells as written; kept only for seeds, which are text
 * @param fault why the column cannot serve as numbers; it matters only once the column is used
 * @param complex whether {@code cells} are the real parts of complex numbers
 */
record Column(
    String name,
    double[] cells,
    String @Nullable [] labels,
    @Nullable String fault,
    boolean complex) {

  static Column of(String name, double[] cells) {
    return new Column(name, cells, null, null, false);
  }

  Column named(String newName) {
    return new Column(newName, cells, labels, fault, complex);
  }

  double[] numbers() {
    if (fault != null) {
      throw new FormatException(fault);
    }
    return cells;
  }

  int size() {
    return cells.length;
  }

  /** Whether the cells never fall (direction 1) or never rise (-1), over most of their steps. */
  boolean ordered(int direction) {
    int steps = 0;
    double last = Double.NaN;
    for (double cell : cells) {
      if (direction * (cell - last) < 0) {
        return false;
      }
      steps += direction * (cell - last) > 0 ? 1 : 0;
      last = Double.isNaN(cell) ? last : cell;
    }
    return fault == null && steps >= Math.max(1, Math.min(cells.length - 2, 5));
  }
}
