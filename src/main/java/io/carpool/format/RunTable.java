package io.carpool.format;

import static io.carpool.format.table.BadFile.excerpt;

import io.carpool.campaign.Names;
import io.carpool.campaign.Words;
import io.carpool.format.table.BadFile;
import io.carpool.format.table.Column;
import io.carpool.format.table.FileTable;
import io.carpool.format.table.HeaderRow;
import io.carpool.format.table.Indices;
import io.carpool.format.table.NumberText;
import io.carpool.format.table.Parts;
import io.carpool.format.table.SeedCells;
import io.carpool.format.table.XRanges;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** Reads a table as many runs: one per row or, with {@code --bins-in-rows}, one per column. */
final class RunTable {
  private RunTable() {}

  static JointReader.Piece read(FileTable raw, Selection selection, XRanges ranges) {
    // --bins-in-rows speaks of the array as it is stored, and a column-major one is turned already.
    boolean byColumn = raw.isColumnMajor() ? selection.runsInColumns() : selection.binsInRows();
    if (!selection.flatten() || byColumn) {
      raw.requireTwoAxes();
    }
    if (raw.origin() == FileTable.Origin.VECTOR || (raw.width() == 1 && !byColumn)) {
      return oneList(raw, selection, ranges);
    }
    if (byColumn && raw.seedColumn() < 0) {
      return byColumn(HeaderRow.aboveBins(raw, selection.header()), selection, ranges);
    }
    // One stored seed for each row leaves no doubt that the rows are runs.
    Column stored = raw.seedColumn() < 0 ? raw.storedSeeds(raw.rows()) : null;
    boolean certain = stored != null && stored.size() == raw.rows();
    FileTable table = certain ? raw : HeaderRow.aboveRuns(raw, selection.header());
    if (table.seedColumn() >= 0) {
      return SeededTable.read(table, selection, ranges);
    }
    if (!certain || table.hasNames()) {
      TableChecks.refuseOwnFile(table, selection);
    }
    if (!certain && !selection.runsInRows() && !selection.binsInRows()) {
      TableChecks.refuseRunsInColumns(table);
    }
    return WideTable.read(table, selection, ranges, seeds(table, selection, table.rows()));
  }

  /** A list is a table only of the one run whose seed the file gives. */
  private static JointReader.Piece oneList(FileTable table, Selection selection, XRanges ranges) {
    Column seeds = table.neighbourSeeds();
    String inHeader = table.seedsAreIgnored() ? null : table.neighbours().seedAttribute();
    if (seeds == null ? inHeader == null : seeds.size() != 1) {
      throw new BadFile(
          "it is one list of "
              + Words.count(table.rows(), "value")
              + ", not a table of runs. "
              + TableChecks.AS_OWN_FILE
              + ".");
    }
    JointReader.Piece piece = OwnFile.read(table, selection, ranges);
    Reading.Row run = piece.runs().get(0);
    List<Reading.Row> runs =
        List.of(new Reading.Row(run.seed() == null ? inHeader : run.seed(), run.values(), run.x()));
    return new JointReader.Piece(runs, piece.parts(), piece.details(), piece.endsCleanly());
  }

  private static JointReader.Piece byColumn(FileTable table, Selection selection, XRanges ranges) {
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
    TableChecks.refuseTurnedTwice(table);
    XRanges.Cut cut = ranges.cut(axis == null ? null : axis.numbers(), List.of(table.rows()));
    int[] kept = cut.kept();
    double[] x = axis == null ? null : Indices.pick(axis.numbers(), kept);
    List<String> seeds = seedsInHeader(table, columns);
    if (seeds.isEmpty()) {
      seeds = seeds(table, selection, columns.size());
      columns = WideTable.inOrderOfName(table, columns);
    }
    List<Reading.Row> runs = new ArrayList<>();
    for (int run = 0; run < columns.size(); run++) {
      double[] values = Indices.pick(table.column(columns.get(run)).numbers(), kept);
      runs.add(new Reading.Row(seeds.get(run), values, x));
    }
    String details = ", bins in rows, " + WideTable.seedSpan(runs) + WideTable.realPart(table);
    return JointReader.Piece.of(
        runs, Parts.of(List.of(), cut.lengths()), table, details + BinColumns.against(axis, x));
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

  /** The seeds stored with the table, or else counted from {@code --first-seed}. */
  private static List<String> seeds(FileTable table, Selection selection, int runs) {
    Column stored = table.storedSeeds(runs);
    if (stored == null && !table.seedsAreIgnored()) {
      TableChecks.refuseUnusedSeeds(table, selection, runs);
    }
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
}
