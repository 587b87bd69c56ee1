package io.carpool.format;

import io.carpool.format.table.BadFile;
import io.carpool.format.table.Column;
import io.carpool.format.table.ColumnNames;
import io.carpool.format.table.FileTable;
import io.carpool.format.table.Indices;
import io.carpool.format.table.SeedCells;
import java.util.List;

/** Reads a table as one run. */
final class OwnFile {
  private OwnFile() {}

  static Reading read(FileTable table, Selection selection) {
    if (table.seedColumn() >= 0) {
      Reading reading = SeededTable.read(table, selection);
      if (reading.runs().size() > 1) {
        throw manySeeds(reading.runs().size());
      }
      return reading;
    }
    FileTable upright = liesOnItsSide(table, selection) ? table.transposed() : table;
    Column seeds = table.neighbourSeeds();
    if (seeds != null && seeds.size() > 1) {
      throw manySeeds(seeds.size());
    }
    String seed = seeds == null ? null : SeedCells.read(seeds, 0, "the file");
    BinColumns columns = BinColumns.choose(upright, selection);
    Reading.Row run = columns.run(seed, Indices.upTo(upright.rows()));
    return Reading.of(List.of(run), upright, columns.describe(run));
  }

  /** One row of values, or the few long rows of {@code savetxt(file, [k, P])}. */
  private static boolean liesOnItsSide(FileTable table, Selection selection) {
    if (table.rows() == 1) {
      return table.width() > 1
          && selection.columns().isEmpty()
          && table.origin() == FileTable.Origin.GRID
          && !ColumnNames.isAxis(table.column(0).name())
          && (selection.xColumn() == null || !table.neighbours().isEmpty());
    }
    return !table.hasNames()
        && table.width() >= Math.max(8, 2 * table.rows())
        && Column.of("", table.row(0, table.without())).ordered(1);
  }

  private static BadFile manySeeds(int count) {
    return new BadFile(
        "it holds "
            + count
            + " seeds, not one run. Give it as a table, without --seed or a {seed} pattern.");
  }
}
