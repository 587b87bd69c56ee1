package io.carpool.format;

import static io.carpool.format.table.BadFile.excerpt;

import io.carpool.campaign.Names;
import io.carpool.campaign.Words;
import io.carpool.format.table.BadFile;
import io.carpool.format.table.Column;
import io.carpool.format.table.FileTable;
import io.carpool.format.table.Indices;
import io.carpool.format.table.NumberText;
import io.carpool.format.table.SeedCells;
import io.carpool.format.table.XRange;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** Reads a table as many runs: one per row or, with {@code --bins-in-rows}, one per column. */
final class RunTable {
  private RunTable() {}

  static Reading read(FileTable table, Selection selection) {
    if (table.seedColumn() >= 0) {
      return SeededTable.read(table, selection);
    }
    Column seeds = table.neighbourSeeds();
    if (table.origin() == FileTable.Origin.VECTOR
        || (table.width() == 1 && !selection.binsInRows())) {
      if (seeds != null && seeds.size() == 1) {
        return OwnFile.read(table, selection);
      }
      throw new BadFile(
          "it is one list of "
              + Words.count(table.rows(), "value")
              + ", not a table of runs. "
              + TableChecks.AS_OWN_FILE
              + ".");
    }
    if (selection.binsInRows()) {
      return byColumn(table, selection);
    }
    TableChecks.refuseOwnFile(table, selection);
    return byRow(table, selection, seeds(table, selection, table.rows()));
  }

  static Reading byRow(FileTable table, Selection selection, List<String> seeds) {
    List<Integer> bins = table.select(selection.columns());
    if (bins.isEmpty()) {
      bins = inOrderOfName(table, table.candidates());
      TableChecks.refuseLabels(table, bins);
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

  /** Columns named b0, b1, b10, b2, as after a sort by text, go by their numbers. */
  private static List<Integer> inOrderOfName(FileTable table, List<Integer> bins) {
    Map<Integer, Integer> byNumber = new TreeMap<>();
    String stem = null;
    for (int index : bins) {
      String name = table.column(index).name();
      int digits = name.length();
      while (digits > 0 && NumberText.isDigits(name.substring(digits - 1, digits))) {
        digits--;
      }
      stem = stem == null ? name.substring(0, digits) : stem;
      if (digits == name.length()
          || name.length() - digits > 6
          || !stem.matches("[\\p{L}_ ]+")
          || !stem.equals(name.substring(0, digits))) {
        return bins;
      }
      byNumber.put(Integer.valueOf(name.substring(digits)), index);
    }
    return byNumber.size() == bins.size() ? new ArrayList<>(byNumber.values()) : bins;
  }

  /** The x of each bin of a wide table: an array beside it, or a header of numbers. */
  private static @Nullable Column rowAxis(
      FileTable table, Selection selection, List<Integer> bins) {
    Column neighbour = table.neighbourAxis(selection.xColumn(), table.width());
    double[] x = new double[bins.size()];
    for (int bin = 0; bin < x.length; bin++) {
      String number = NumberText.toJava(table.column(bins.get(bin)).name());
      if (neighbour != null) {
        x[bin] = neighbour.numbers()[bins.get(bin)];
      } else if (selection.xColumn() != null) {
        throw new BadFile(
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

  private static Reading byColumn(FileTable table, Selection selection) {
    Column axis = table.neighbourAxis(selection.xColumn(), table.rows());
    int xIndex = -1;
    if (axis == null && selection.xColumn() != null) {
      xIndex = table.find(selection.xColumn().strip(), "--x-column").get(0);
      axis = table.column(xIndex).named("column " + table.label(xIndex));
    }
    List<Integer> columns = table.without(xIndex, table.hasRowIndex() ? 0 : -1);
    if (columns.isEmpty() || !selection.columns().isEmpty()) {
      throw new BadFile(
          "with --bins-in-rows every column but x is a run, and "
              + (columns.isEmpty()
                  ? "there is none. Leave out --x-column."
                  : "--column does not apply. Leave it out, and cut bins with --x-range."));
    }
    if (xIndex < 0) {
      TableChecks.refuseUnmarkedAxis(table, columns);
    }
    int[] kept =
        XRange.keep(selection.xRange(), axis == null ? null : axis.numbers(), table.rows());
    double[] x = axis == null ? null : Indices.pick(axis.numbers(), kept);
    List<String> seeds = seedsInHeader(table, columns);
    if (seeds.isEmpty()) {
      seeds = seeds(table, selection, columns.size());
      columns = inOrderOfName(table, columns);
    }
    List<Reading.Row> runs = new ArrayList<>();
    for (int run = 0; run < columns.size(); run++) {
      double[] values = Indices.pick(table.column(columns.get(run)).numbers(), kept);
      runs.add(new Reading.Row(seeds.get(run), values, x));
    }
    String details = ", bins in rows, " + seedSpan(runs) + realPart(table);
    return Reading.of(runs, table, details + BinColumns.against(axis, x));
  }

  /** The seeds of a header such as {@code 17 18} or {@code seed_17 seed_18}; else none. */
  private static List<String> seedsInHeader(FileTable table, List<Integer> columns) {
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
  private static List<String> seeds(FileTable table, Selection selection, int runs) {
    Column stored = table.neighbourSeeds();
    if (stored != null && stored.size() != runs) {
      throw new BadFile(
          "it has "
              + Words.count(stored.size(), "seed")
              + " for "
              + Words.count(runs, "run")
              + ". Check --key and --bins-in-rows. "
              + TableChecks.AS_OWN_FILE
              + ".");
    }
    List<String> seeds = new ArrayList<>();
    for (int run = 0; run < runs; run++) {
      seeds.add(
          stored == null
              ? Long.toString(selection.firstSeed() + run)
              : SeedCells.read(stored, run, "run " + (run + 1)));
    }
    return stored == null ? seeds : distinct(seeds);
  }

  private static List<String> distinct(List<String> seeds) {
    Set<String> seen = new HashSet<>();
    for (String seed : seeds) {
      if (!seen.add(Names.withoutLeadingZeros(seed))) {
        throw new BadFile("seed '" + excerpt(seed) + "' names two runs. Keep one of them.");
      }
    }
    return seeds;
  }

  private static String realPart(FileTable table) {
    return table.column(table.width() - 1).complex() ? "; real part" : "";
  }

  static String seedSpan(List<Reading.Row> runs) {
    String least = String.valueOf(runs.get(0).seed());
    String greatest = least;
    for (Reading.Row run : runs) {
      String seed = String.valueOf(run.seed());
      least = Names.SEED_ORDER.compare(seed, least) < 0 ? seed : least;
      greatest = Names.SEED_ORDER.compare(seed, greatest) > 0 ? seed : greatest;
    }
    return runs.size() == 1
        ? "seed " + excerpt(least)
        : "seeds " + excerpt(least) + " to " + excerpt(greatest);
  }
}
