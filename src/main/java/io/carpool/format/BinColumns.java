package io.carpool.format;

import io.carpool.campaign.Words;
import io.carpool.format.table.BadFile;
import io.carpool.format.table.Column;
import io.carpool.format.table.ColumnNames;
import io.carpool.format.table.FileTable;
import io.carpool.format.table.Indices;
import io.carpool.format.table.Phrases;
import io.carpool.format.table.XRange;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The columns of values and of x, where each row is a bin: a run's own file, or a long table. */
record BinColumns(
    FileTable table, List<Integer> values, @Nullable Column x, @Nullable String xRange) {

  static BinColumns choose(FileTable table, Selection selection) {
    List<Integer> candidates = table.candidates();
    List<Integer> values = table.select(selection.columns());
    Column x = table.neighbourAxis(selection.xColumn(), table.rows());
    int xIndex = -1;
    if (x == null && selection.xColumn() != null) {
      xIndex = table.find(selection.xColumn().strip(), "--x-column").get(0);
    } else if (x == null && candidates.size() > 1) {
      xIndex = defaultX(table, candidates, Set.copyOf(values), selection.xRange() != null);
    }
    if (xIndex >= 0) {
      String name = table.column(xIndex).name();
      x = table.column(xIndex).named(name.isEmpty() ? "column " + (xIndex + 1) : name);
      candidates.remove(Integer.valueOf(xIndex));
    }
    if (values.isEmpty() && candidates.size() != 1) {
      throw new BadFile(
          "it has "
              + Words.count(table.width(), "column")
              + " ("
              + table.listing()
              + ") in "
              + Words.count(table.rows(), "row")
              + ". Choose the values with --column.");
    }
    Column only = table.column(candidates.isEmpty() ? 0 : candidates.get(0));
    if (values.isEmpty() && x == null && ColumnNames.isAxis(only.name()) && only.ordered(1)) {
      throw new BadFile(
          "its only column of numbers, "
              + BadFile.quote(only.name())
              + ", looks like x. Add the values or, if these are the values, name them with"
              + " --column.");
    }
    return new BinColumns(table, values.isEmpty() ? candidates : values, x, selection.xRange());
  }

  /** The column named like x, or else the first; -1 where neither will do. */
  private static int defaultX(
      FileTable table, List<Integer> candidates, Set<Integer> values, boolean cutsOnX) {
    List<Integer> plain = new ArrayList<>();
    List<Integer> axes = new ArrayList<>();
    for (int index : candidates) {
      String name = table.column(index).name();
      if (!values.contains(index) && ColumnNames.isAxis(name)) {
        axes.add(index);
        if (ColumnNames.isPlainAxis(name)) {
          plain.add(index);
        }
      }
    }
    List<Integer> named = plain.isEmpty() ? axes : plain;
    if (named.size() > 1 && cutsOnX) {
      throw new BadFile(
          "--x-range could apply to any of " + table.labels(named) + ". Choose with --x-column.");
    }
    if (!named.isEmpty()) {
      return named.get(0);
    }
    int first = candidates.get(0);
    Column column = table.column(first);
    boolean unnamedPair = candidates.size() == 2 && column.name().isEmpty();
    return !values.contains(first) && (unnamedPair || column.ordered(1)) ? first : -1;
  }

  /** The run made of these rows. */
  Reading.Row run(@Nullable String seed, int[] rows) {
    double[] allX = x == null ? null : Indices.pick(x.numbers(), rows);
    int[] kept = XRange.keep(xRange, allX, rows.length);
    double[] bins = new double[kept.length * values.size()];
    double[] binX = new double[bins.length];
    int bin = 0;
    for (int index : values) {
      double[] numbers = table.column(index).numbers();
      for (int i : kept) {
        binX[bin] = allX == null ? 0 : allX[i];
        bins[bin++] = numbers[rows[i]];
      }
    }
    return new Reading.Row(seed, bins, allX == null ? null : binX);
  }

  String describe(Reading.Row run) {
    boolean obvious = table.width() == 1 && !table.hasNames() && !table.column(0).complex();
    String details = (obvious ? "" : " " + table.labels(values)) + against(x, run.x());
    return details.isEmpty() ? "" : ";" + details;
  }

  static String against(@Nullable Column axis, double @Nullable [] x) {
    return axis == null || x == null
        ? ""
        : " against " + BadFile.excerpt(axis.name()) + " " + Phrases.span(x);
  }
}
