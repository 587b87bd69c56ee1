package io.carpool.format;

import io.carpool.format.table.BadFile;
import io.carpool.format.table.Column;
import io.carpool.format.table.ColumnNames;
import io.carpool.format.table.FileTable;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** Refuses tables whose x values or labels would otherwise be counted as runs or bins. */
final class TableChecks {
  static final String AS_OWN_FILE = "If it is one run, give --seed S or a pattern with {seed}";

  /** Eight independent runs are in order by chance once in 20,000 tables. */
  private static final int ROWS_TO_TRUST_ORDER = 8;

  private TableChecks() {}

  static void refuseOwnFile(FileTable table, Selection selection) {
    int first = table.hasRowIndex() ? 1 : 0;
    // Whoever asks for the first column among several says that it is a bin.
    List<Integer> asked = table.select(selection.columns());
    if (asked.size() > 1
        && asked.contains(first)
        && table.origin() == FileTable.Origin.GRID
        && axisColumn(table) < 0) {
      return;
    }

    Column column = table.column(first);
    String name = column.name();
    String cause = null;
    if (table.origin() == FileTable.Origin.ARRAYS) {
      cause = "it holds separate 1-D arrays (" + table.listing() + ")";
    } else if (ColumnNames.isCounter(name)
        || (name.isEmpty() && table.hasNames())
        || holdsLabels(table, first)) {
      cause = "column " + table.label(first) + " seems to label the rows";
    } else if (axisColumn(table) >= 0) {
      cause = "column " + table.label(axisColumn(table)) + " is named like x";
    } else if (table.neighbourSeeds() == null && inOrder(column, table.width() - first)) {
      cause = "column " + table.label(first) + " is in order, as x values are and runs are not";
    }
    if (cause != null) {
      throw new BadFile(
          cause
              + ", so its "
              + table.rows()
              + " rows of "
              + table.width()
              + " do not look like runs. "
              + AS_OWN_FILE
              + "; if each column is a run, --bins-in-rows; if a column holds seeds, name it 'seed'"
              + " in a header.");
    }
  }

  /** Words, or whole numbers that never repeat beside a column of fractions. */
  private static boolean holdsLabels(FileTable table, int index) {
    Column column = table.column(index);
    if (column.isRemark() || column.size() < ROWS_TO_TRUST_ORDER || index + 1 == table.width()) {
      return column.isRemark();
    }
    Set<Double> seen = new HashSet<>();
    boolean odd = false;
    int fractions = 0;
    for (int row = 0; row < column.size(); row++) {
      double cell = column.cells()[row];
      if (cell != Math.rint(cell) || !seen.add(cell)) {
        return false;
      }
      // Large values that rounding has made whole are all even.
      odd |= cell % 2 == 1;
      fractions += table.column(index + 1).cells()[row] % 1 == 0 ? 0 : 1;
    }
    return odd && fractions == column.size();
  }

  private static boolean inOrder(Column column, int width) {
    int rows = column.size();
    return column.ordered(1)
        ? rows >= ROWS_TO_TRUST_ORDER || (width == 2 && rows > 2)
        : rows >= 2 * ROWS_TO_TRUST_ORDER && column.ordered(-1);
  }

  /** The first column named like x, unless all are, as k(0.1) and k(0.2); else -1. */
  private static int axisColumn(FileTable table) {
    int first = -1;
    int count = 0;
    for (int i = table.width() - 1; i >= 0; i--) {
      if (ColumnNames.isAxis(table.column(i).name())) {
        first = i;
        count++;
      }
    }
    return count == table.width() ? -1 : first;
  }

  static void refuseLabels(FileTable table, List<Integer> bins) {

    for (int index : bins) {
      String name = table.column(index).name();
      if (ColumnNames.isCounter(name) || (name.isEmpty() && table.hasNames())) {
        throw new BadFile(
            "column "
                + table.label(index)
                + " seems to label the rows, not to be a bin. Remove it, or choose the bins with"
                + " --column.");
      }
    }
  }

  static void refuseUnmarkedAxis(FileTable table, List<Integer> columns) {
    int suspect = axisColumn(table);
    if (suspect < 0 && table.rows() >= ROWS_TO_TRUST_ORDER && columns.size() > 1) {
      int rising = 0;
      for (int index : columns) {
        rising += table.column(index).ordered(1) ? 1 : 0;
      }
      suspect = rising == 1 && table.column(columns.get(0)).ordered(1) ? columns.get(0) : -1;
    }
    if (suspect >= 0) {
      throw new BadFile(
          "column "
              + table.label(suspect)
              + " looks like x, not like a run. "
              + AS_OWN_FILE
              + "; if the other columns are runs, add --x-column "
              + (suspect + 1)
              + ".");
    }
  }
}
