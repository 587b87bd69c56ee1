package io.carpool.format;

import static io.carpool.format.table.BadFile.excerpt;

import io.carpool.campaign.Names;
import io.carpool.format.table.BadFile;
import io.carpool.format.table.Column;
import io.carpool.format.table.FileTable;
import io.carpool.format.table.Indices;
import io.carpool.format.table.NumberText;
import io.carpool.format.table.Parts;
import io.carpool.format.table.XRanges;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** Reads a table that has a row for each run, and a column for each bin. */
final class WideTable {
  private WideTable() {}

  static JointReader.Piece read(
      FileTable table, Selection selection, XRanges ranges, List<String> seeds) {
    List<Integer> bins = table.select(selection.columns());
    if (bins.isEmpty()) {
      bins = inOrderOfName(table, table.candidates());
      TableChecks.refuseLabels(table, bins);
    }
    Column axis = axis(table, selection, bins);
    Map<String, Integer> parts = partsOf(table, bins);
    XRanges.Cut cut = ranges.cut(axis == null ? null : axis.numbers(), List.copyOf(parts.values()));
    int[] kept = cut.kept();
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
    String details = ", " + seedSpan(runs) + columns + BinColumns.against(axis, x);
    return JointReader.Piece.of(
        runs, Parts.of(List.copyOf(parts.keySet()), cut.lengths()), table, details);
  }

  /** The name and length of each row of a cube or each vector field; else of a single part. */
  private static Map<String, Integer> partsOf(FileTable table, List<Integer> bins) {
    Map<String, Integer> parts = new LinkedHashMap<>();
    String last = "";
    for (int index : bins) {
      String name = table.column(index).name();
      String part =
          table.origin() == FileTable.Origin.CUBE
              ? "column " + (index / table.lastAxis() + 1)
              : name.endsWith("]") ? name.replaceFirst("\\[\\d+]$", "") : name;
      if (part.equals(name) || (!part.equals(last) && parts.containsKey(part))) {
        return Map.of("", bins.size());
      }
      parts.merge(part, 1, Integer::sum);
      last = part;
    }
    return parts;
  }

  /** The x of each bin: an array beside the table, or a header of numbers. */
  private static @Nullable Column axis(FileTable table, Selection selection, List<Integer> bins) {
    Column neighbour = table.neighbourAxis(selection.xColumn(), table.lastAxis());
    double[] x = new double[bins.size()];
    for (int bin = 0; bin < x.length; bin++) {
      String number = NumberText.toJava(table.column(bins.get(bin)).name().replace(',', '.'));
      if (neighbour != null) {
        x[bin] = neighbour.numbers()[bins.get(bin) % table.lastAxis()];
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

  /** Columns named b0, b1, b10, b2, as after a sort by text, go by their numbers. */
  static List<Integer> inOrderOfName(FileTable table, List<Integer> bins) {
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

  static String realPart(FileTable table) {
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
