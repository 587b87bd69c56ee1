package io.carpool.cli;

import io.carpool.format.Selection;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** Which part of a file holds the runs. */
final class SelectionOptions {
  @Option(
      names = "--column",
      paramLabel = "COLUMN",
      split = ",",
      description = "Names or 1-based numbers; several are concatenated, as in P0,P2,P4.")
  private @Nullable List<String> columns;

  @Option(names = "--x-column", paramLabel = "COLUMN", description = "Where the bins lie.")
  private @Nullable String xColumn;

  @Option(
      names = "--x-range",
      paramLabel = "LO:HI",
      description = "Keep the bins with x in this range; either end may be empty.")
  private @Nullable String xRange;

  @Option(
      names = "--key",
      paramLabel = "KEY",
      description = "The array of an npz, HDF5, FITS or JSON file.")
  private @Nullable String key;

  @Option(names = "--bins-in-rows", description = "A table has one run to a column.")
  private boolean binsInRows;

  @Option(
      names = "--first-seed",
      paramLabel = "N",
      description = "The seed of a table's first run, where it names none. Default: 0.")
  private long firstSeed;

  Selection selection() {
    return new Selection(
        columns == null ? List.of() : columns, xColumn, xRange, key, binsInRows, firstSeed);
  }
}
