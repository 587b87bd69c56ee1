package io.carpool.format;

import io.carpool.Internal;
import io.carpool.format.table.BadFile;
import io.carpool.format.table.XRange;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Which part of a file holds the runs.
 *
 * @param columns names or 1-based numbers of the value columns, which are concatenated
 * @param xColumn name or 1-based number of the column of x values
 * @param xRange {@code LO:HI}, inclusive; either end may be empty
 * @param key the array to read from an npz, HDF5, FITS or JSON file
 * @param binsInRows whether a table holds one run per column
 * @param firstSeed the seed of the first run of a table that names no seeds
 */
@Internal
public record Selection(
    List<String> columns,
    @Nullable String xColumn,
    @Nullable String xRange,
    @Nullable String key,
    boolean binsInRows,
    long firstSeed) {
  public static final Selection NONE = new Selection(List.of(), null, null, null, false, 0);

  public Selection {
    columns = List.copyOf(columns);
    if (xRange != null) {
      try {
        XRange unused = XRange.parse(xRange);
      } catch (BadFile e) {
        throw new FormatException(e);
      }
    }
    if (firstSeed < 0 || firstSeed > Long.MAX_VALUE - Integer.MAX_VALUE) {
      throw new FormatException(
          "--first-seed " + firstSeed + ": out of range. Give a whole number from 0 up.");
    }
  }
}
