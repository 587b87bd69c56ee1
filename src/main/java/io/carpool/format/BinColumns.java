package io.carpool.format;

import io.carpool.campaign.Part;
import io.carpool.campaign.Words;
import io.carpool.format.table.Axes;
import io.carpool.format.table.BadFile;
import io.carpool.format.table.Column;
import io.carpool.format.table.ColumnNames;
import io.carpool.format.table.FileTable;
import io.carpool.format.table.Indices;
import io.carpool.format.table.Parts;
import io.carpool.format.table.Phrases;
import io.carpool.format.table.XRanges;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The columns of values and of x, where each row is a bin: a run's own file, or a long table.
 *
 * @param ranges one for each column of values
 */
record BinColumns(
    FileTable table, List<Integer> values, @Nullable Column x, List<XRanges.Range> ranges) {

  static BinColumns choose(FileTable table, Selection selection, XRanges ranges) {
    List<Integer> candidates = table.candidates();
    List<Integer> values = table.select(selection.columns());
    Column x = table.neighbourAxis(selection.xColumn(), table.rows());
    int xIndex = -1;
    if (x == null && selection.xColumn() != null) {
      xIndex = table.find(selection.xColumn().strip(), "--x-column").get(0);
    } else if (x == null && candidates.size() > 1) {
      xIndex = defaultX(table, candidates, Set.copyOf(values), selection);
    }
    if (xIndex >= 0) {
      String name = table.column(xIndex).name();
      x = table.column(xIndex).named(name.isEmpty() ? "column " + (xIndex + 1) : name);
      candidates.remove(Integer.valueOf(xIndex));
    }
    if (values.isEmpty() && candidates.size() > 1) {
      // SACC, CosmoSIS and lsstypes call the measurement so.
      values =
          selection.flatten()
              ? candidates
              : candidates.stream()
                  .filter(index -> table.column(index).name().equalsIgnoreCase("value"))
                  .toList();
    }
    if (values.isEmpty() && candidates.size() != 1) {
      throw new BadFile(
          "it has "
              + Words.count(table.width(), "column")
              + " ("
              + table.listing()
              + ") in "
              + Words.count(table.rows(), "row")
              + ". Choose the values with --column"
              + (x == null && candidates.size() == 2
                  ? ", or name x with --x-column: the first column is not in order, as x would be."
                  : "."));
    }
    Column only = table.column(candidates.isEmpty() ? 0 : candidates.get(0));
    if (values.isEmpty() && x == null && ColumnNames.isAxis(only.name()) && only.ordered(1)) {
      throw new BadFile(
          "its only column of numbers, "
              + BadFile.quote(only.name())
              + ", looks like x. Add the values or, if these are the values, name them with"
              + " --column.");
    }
    List<Integer> chosen = values.isEmpty() ? candidates : values;
    List<XRanges.Range> own = new ArrayList<>();
    chosen.forEach(unused -> own.add(ranges.next()));
    return new BinColumns(table, chosen, x, own);
  }

  /** The column named like x, or else the first; -1 where neither will do. */
  private static int defaultX(
      FileTable table, List<Integer> candidates, Set<Integer> values, Selection selection) {
    boolean cutsOnX = selection.xRange() != null;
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
    if (values.contains(first) || isNumberedAlike(column, table.column(candidates.get(1)))) {
      return -1;
    }
    if (selection.flatten() && values.isEmpty()) {
      return xAmongParts(table, candidates);
    }
    boolean unnamedPair = candidates.size() == 2 && column.name().isEmpty();
    // With --column and --x-range on two columns, the user has said that the other one is x.
    boolean isX =
        unnamedPair && ((cutsOnX && !values.isEmpty()) || looksLikeXOfEachSeed(table, column));
    return isX || column.ordered(1) ? first : -1;
  }

  private static boolean looksLikeXOfEachSeed(FileTable table, Column column) {
    return table.seedColumn() >= 0 || Axes.looksLikeX(column.numbers());
  }

  /**
   * Whether the names differ only by a number, as P0 and P2 do. Then neither is x, even if it
   * rises.
   */
  private static boolean isNumberedAlike(Column one, Column other) {
    String stem = one.name().replaceAll("\\d", "");
    return stem.matches("(?i)(p|pk|xi|cl|b|bk)_?(\\(.*|\\[.*)?")
        && stem.equals(other.name().replaceAll("\\d", ""));
  }

  /** With --flatten all columns are values, unless the first is laid out as only x is. */
  private static int xAmongParts(FileTable table, List<Integer> candidates) {
    Column first = table.column(candidates.get(0));
    if (first.ordered(1) && Axes.isEvenlySpaced(first.cells(), 0.02)) {
      return candidates.get(0);
    }
    if (first.size() >= 8 && first.ordered(1) && !table.column(candidates.get(1)).ordered(1)) {
      throw new BadFile(
          "its first part rises as x does. Give --x-column 1 if it is x, or list the parts with"
              + " --column.");
    }
    return -1;
  }

  /** The run made of these rows. */
  Reading.Row run(@Nullable String seed, int[] rows) {
    double[] allX = x == null ? null : Indices.pick(x.numbers(), rows);
    double[] bins = new double[rows.length * values.size()];
    double[] binX = new double[bins.length];
    int bin = 0;
    for (int part = 0; part < values.size(); part++) {
      double[] numbers = table.column(values.get(part)).numbers();
      for (int i : ranges.get(part).keep(allX, rows.length)) {
        binX[bin] = allX == null ? 0 : allX[i];
        bins[bin++] = numbers[rows[i]];
      }
    }
    return new Reading.Row(
        seed, Arrays.copyOf(bins, bin), allX == null ? null : Arrays.copyOf(binX, bin));
  }

  /** Each column of values is a part of the run made of these rows. */
  List<Part> parts(int[] rows) {
    double[] allX = x == null ? null : Indices.pick(x.numbers(), rows);
    List<String> names = new ArrayList<>();
    List<Integer> lengths = new ArrayList<>();
    for (int index : values) {
      lengths.add(ranges.get(names.size()).keep(allX, rows.length).length);
      names.add(
          table.column(index).name().isEmpty()
              ? "column " + (index + 1)
              : table.column(index).name());
    }
    return Parts.of(names, lengths);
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
