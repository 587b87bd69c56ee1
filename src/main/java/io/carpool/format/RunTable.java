package io.carpool.format;

import static io.carpool.format.FormatException.excerpt;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Reads a table as many runs: one per row or, with {@code --bins-in-rows}, one per column. */
final class RunTable {
  private static final String AS_OWN_FILE =
      "If it is one run, give --seed S or a pattern with {seed}";

  /** Eight independent runs are in order by chance once in 20,000 tables. */
  private static final int ROWS_TO_TRUST_ORDER = 8;

  private RunTable() {}

  static Reading read(Table table, Selection selection) {
    if (table.seedColumn() >= 0) {
      return SeededTable.read(table, selection);
    }
    Column seeds = table.neighbourSeeds();
    if (table.origin() == Table.Origin.VECTOR || (table.width() == 1 && !selection.binsInRows())) {
      if (seeds != null && seeds.size() == 1) {
        return OwnFile.read(table, selection);
      }
      throw new FormatException(
          "it is one list of "
              + Words.count(table.rows(), "value")
              + ", not a table of runs. "
              + AS_OWN_FILE
              + ".");
    }
    if (selection.binsInRows()) {
      return byColumn(table, selection);
    }
    refuseOwnFile(table, selection);
    return byRow(table, selection, seeds(table, selection, table.rows()));
  }

  private static void refuseOwnFile(Table table, Selection selection) {
    int first = table.hasRowIndex() ? 1 : 0;
    // Whoever asks for the first column among several says that it is a bin.
    List<Integer> asked = table.select(selection.columns());
    if (asked.size() > 1
        && asked.contains(first)
        && table.origin() == Table.Origin.GRID
        && axisColumn(table) < 0) {
      return;
    }

    Column column = table.column(first);
    String name = column.name();
    String cause = null;
    if (table.origin() == Table.Origin.ARRAYS) {
      cause = "it holds separate 1-D arrays (" + table.listing() + ")";
    } else if (ColumnNames.isCounter(name) || (name.isEmpty() && table.hasNames())) {
      cause = "column " + table.label(first) + " seems to label the rows";
    } else if (axisColumn(table) >= 0) {
      cause = "column " + table.label(axisColumn(table)) + " is named like x";
    } else if (table.neighbourSeeds() == null && inOrder(column, table.width() - first)) {
      cause = "column " + table.label(first) + " is in order, as x values are and runs are not";
    }
    if (cause != null) {
      throw new FormatException(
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

  private static boolean inOrder(Column column, int width) {
    int rows = column.size();
    return column.ordered(1)
        ? rows >= ROWS_TO_TRUST_ORDER || (width == 2 && rows > 2)
        : rows >= 2 * ROWS_TO_TRUST_ORDER && column.ordered(-1);
  }

  /** The first column named like x, unless all are, as k(0.1) and k(0.2); else -1. */
  private static int axisColumn(Table table) {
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

  static Reading byRow(Table table, Selection selection, List<String> seeds) {
    List<Integer> bins = table.select(selection.columns());
    if (bins.isEmpty()) {
      bins = table.without(table.seedColumn(), table.hasRowIndex() ? 0 : -1);
      refuseLabels(table, bins);
    }
    Column axis = rowAxis(table, selection, bins);
    int[] kept = XRange.keep(selection.xRange(), axis == null ? null : axis.numbers(), bins.size());
    double[] x = axis == null ? null : Indices.pick(axis.numbers(), kept);
    List<Integer> keptBins = new ArrayList<>();
    double[][] values = new double[table.rows()][kept.length];
    for (int bin = 0; bin < kept.length; bin++) {
      keptBins.add(bins.get(kept[bin]));
      double[] numbers = table.column(bins.get(kept[bin])).numbers();
      for (int row = 0; row < values.length; row++) {
        values[row][bin] = numbers[row];
      }
    }
    List<Reading.Row> runs = new ArrayList<>();
    for (int row = 0; row < values.length; row++) {
      runs.add(new Reading.Row(seeds.get(row), values[row], x));
    }
    boolean obvious = selection.columns().isEmpty() && !table.hasNames();
    String columns = obvious ? realPart(table) : "; " + table.labels(keptBins);
    return Reading.of(runs, table, ", " + seedSpan(runs) + columns + BinColumns.against(axis, x));
  }

  private static void refuseLabels(Table table, List<Integer> bins) {
    if (bins.isEmpty()) {
      throw new FormatException("it has seeds but no values. Add a column for each bin.");
    }
    for (int index : bins) {
      String name = table.column(index).name();
      if (ColumnNames.isCounter(name) || (name.isEmpty() && table.hasNames())) {
        throw new FormatException(
            "column "
                + table.label(index)
                + " seems to label the rows, not to be a bin. Remove it, or choose the bins with"
                + " --column.");
      }
    }
  }

  /** The x of each bin of a wide table: an array beside it, or a header of numbers. */
  private static @Nullable Column rowAxis(Table table, Selection selection, List<Integer> bins) {
    Column neighbour = table.neighbourAxis(selection.xColumn(), table.width());
    double[] x = new double[bins.size()];
    for (int bin = 0; bin < x.length; bin++) {
      String number = NumberText.toJava(table.column(bins.get(bin)).name());
      if (neighbour != null) {
        x[bin] = neighbour.numbers()[bins.get(bin)];
      } else if (selection.xColumn() != null) {
        throw new FormatException(
            "--x-column does not apply, as each row is read as a run. Leave it out, or add"
                + " --bins-in-rows if each column is a run.");
      } else if (number != null) {
        x[bin] = Double.parseDouble(number);
      } else {
        return null;
      }
    }
    // A header of 0, 1, 2 numbers the bins and says nothing of x.
    boolean counts =
        neighbour == null && x[0] <= 1 && x[x.length - 1] == Math.rint(x[0]) + x.length - 1;
    return counts ? null : Column.of(neighbour == null ? "the header" : neighbour.name(), x);
  }

  private static Reading byColumn(Table table, Selection selection) {
    Column axis = table.neighbourAxis(selection.xColumn(), table.rows());
    int xIndex = -1;
    if (axis == null && selection.xColumn() != null) {
      xIndex = table.find(selection.xColumn().strip(), "--x-column").get(0);
      axis = table.column(xIndex).named("column " + table.label(xIndex));
    }
    List<Integer> columns = table.without(xIndex, table.hasRowIndex() ? 0 : -1);
    if (columns.isEmpty() || !selection.columns().isEmpty()) {
      throw new FormatException(
          "with --bins-in-rows every column but x is a run, and "
              + (columns.isEmpty()
                  ? "there is none. Leave out --x-column."
                  : "--column does not apply. Leave it out, and cut bins with --x-range."));
    }
    if (xIndex < 0) {
      refuseUnmarkedAxis(table, columns);
    }
    int[] kept =
        XRange.keep(selection.xRange(), axis == null ? null : axis.numbers(), table.rows());
    double[] x = axis == null ? null : Indices.pick(axis.numbers(), kept);
    List<String> seeds = seedsInHeader(table, columns);
    if (seeds.isEmpty()) {
      seeds = seeds(table, selection, columns.size());
    }
    List<Reading.Row> runs = new ArrayList<>();
    for (int run = 0; run < columns.size(); run++) {
      double[] values = Indices.pick(table.column(columns.get(run)).numbers(), kept);
      runs.add(new Reading.Row(seeds.get(run), values, x));
    }
    String details = ", bins in rows, " + seedSpan(runs) + realPart(table);
    return Reading.of(runs, table, details + BinColumns.against(axis, x));
  }

  private static void refuseUnmarkedAxis(Table table, List<Integer> columns) {
    int suspect = axisColumn(table);
    if (suspect < 0 && table.rows() >= ROWS_TO_TRUST_ORDER && columns.size() > 1) {
      int rising = 0;
      for (int index : columns) {
        rising += table.column(index).ordered(1) ? 1 : 0;
      }
      suspect = rising == 1 && table.column(columns.get(0)).ordered(1) ? columns.get(0) : -1;
    }
    if (suspect >= 0) {
      throw new FormatException(
          "column "
              + table.label(suspect)
              + " looks like x, not like a run. "
              + AS_OWN_FILE
              + "; if the other columns are runs, add --x-column "
              + (suspect + 1)
              + ".");
    }
  }

  /** The seeds of a header such as {@code 17 18} or {@code seed_17 seed_18}; else none. */
  private static List<String> seedsInHeader(Table table, List<Integer> columns) {
    List<String> seeds = new ArrayList<>();
    boolean counts = true;
    for (int index : columns) {
      String name = table.column(index).name();
      String seed = name.replaceFirst("(?i)^seed[ _=-]?", "");
      if (!NumberText.isDigits(seed)) {
        return List.of();
      }
      counts &= name.equals(Integer.toString(seeds.size()));
      seeds.add(seed);
    }
    return counts ? List.of() : distinct(seeds);
  }

  /** The seeds stored beside the table, or else counted from {@code --first-seed}. */
  private static List<String> seeds(Table table, Selection selection, int runs) {
    Column stored = table.neighbourSeeds();
    if (stored != null && stored.size() != runs) {
      throw new FormatException(
          "it has "
              + Words.count(stored.size(), "seed")
              + " for "
              + Words.count(runs, "run")
              + ". Check --key and --bins-in-rows. "
              + AS_OWN_FILE
              + ".");
    }
    List<String> seeds = new ArrayList<>();
    for (int run = 0; run < runs; run++) {
      seeds.add(
          stored == null
              ? Long.toString(selection.firstSeed() + run)
              : Seeds.read(stored, run, "run " + (run + 1)));
    }
    return stored == null ? seeds : distinct(seeds);
  }

  private static List<String> distinct(List<String> seeds) {
    Set<String> seen = new HashSet<>();
    for (String seed : seeds) {
      if (!seen.add(Seeds.identity(seed))) {
        throw new FormatException("seed '" + excerpt(seed) + "' names two runs. Keep one of them.");
      }
    }
    return seeds;
  }

  private static String realPart(Table table) {
    return table.column(table.width() - 1).complex() ? "; real part" : "";
  }

  static String seedSpan(List<Reading.Row> runs) {
    String first = excerpt(String.valueOf(runs.get(0).seed()));
    String last = excerpt(String.valueOf(runs.get(runs.size() - 1).seed()));
    return runs.size() == 1 ? "seed " + first : "seeds " + first + " to " + last;
  }
}
