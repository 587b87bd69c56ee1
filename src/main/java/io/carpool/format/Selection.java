package io.carpool.format;

import io.carpool.Internal;
import io.carpool.format.table.BadFile;
import io.carpool.format.table.XRanges;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Which part of a file holds the runs.
 *
 * @param columns names or 1-based numbers of the value columns, which are concatenated
 * @param xColumn name or 1-based number of the column of x values
 * @param xRange {@code LO:HI}, inclusive, where either end may be empty; or one for each part,
 *     between commas
 * @param key the array to read from a file that has several; or the arrays to join, between commas
 * @param binsInRows whether a table holds one run per column
 * @param firstSeed the seed of the first run of a table that names no seeds
 * @param seedColumn the column or array of seeds, or "none"
 * @param header whether the first row of numbers is a header; null to judge by the numbers
 * @param flatten whether the rows of a run's array are parts, which are joined
 * @param runsInRows whether a table holds one run per row, even if it looks otherwise
 * @param runsInColumns like {@code binsInRows}, but in the order that the file's own writer shows
 */
@Internal
public record Selection(
    List<String> columns,
    @Nullable String xColumn,
    @Nullable String xRange,
    @Nullable String key,
    boolean binsInRows,
    long firstSeed,
    @Nullable String seedColumn,
    @Nullable Boolean header,
    boolean flatten,
    boolean runsInRows,
    boolean runsInColumns) {

  public static final Selection NONE = new Selection(List.of(), null, null, null, false, 0);

  public Selection {
    columns = List.copyOf(columns);
    try {
      XRanges unused = new XRanges(xRange, true);
    } catch (BadFile e) {
      throw new FormatException(e);
    }
    if (firstSeed < 0 || firstSeed > Long.MAX_VALUE - Integer.MAX_VALUE) {
      throw new FormatException(
          "--first-seed " + firstSeed + ": out of range. Give a whole number from 0 up.");
    }
    binsInRows |= runsInColumns;
    if (binsInRows && runsInRows) {
      String flag = runsInColumns ? "--runs-in-columns" : "--bins-in-rows";
      throw new FormatException("give " + flag + " or --runs-in-rows, not both.");
    }
  }

  /** A selection that leaves the seeds and the header to be judged from the file. */
  public Selection(
      List<String> columns,
      @Nullable String xColumn,
      @Nullable String xRange,
      @Nullable String key,
      boolean binsInRows,
      long firstSeed) {
    this(columns, xColumn, xRange, key, binsInRows, firstSeed, null, null, false, false, false);
  }

  /** The same with other names for what is read; a null leaves a name as it is. */
  public Selection renamed(
      @Nullable List<String> newColumns,
      @Nullable String newXColumn,
      @Nullable String newKey,
      @Nullable String newSeedColumn) {
    return new Selection(
        newColumns == null ? columns : newColumns,
        newXColumn == null ? xColumn : newXColumn,
        xRange,
        newKey == null ? key : newKey,
        binsInRows,
        firstSeed,
        newSeedColumn == null ? seedColumn : newSeedColumn,
        header,
        flatten,
        runsInRows,
        runsInColumns);
  }
}
