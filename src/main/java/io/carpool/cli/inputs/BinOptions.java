package io.carpool.cli.inputs;

import io.carpool.Internal;
import io.carpool.format.Selection;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flags that apply both to the runs' files and to the settings' files. */
@Internal
public final class BinOptions {
  @Option(
      names = "--x-range",
      paramLabel = "LO:HI",
      description =
          "Keep the bins with x in this range; either end may be empty. For a range in each part,"
              + " list them, as in :0.2,:0.15.")
  @Nullable String xRange;

  @Option(
      names = "--header",
      negatable = true,
      description =
          "Whether a table's first row of numbers is a header. Default: judged from the numbers.")
  @Nullable Boolean header;

  @Option(
      names = "--runs-in-rows",
      description = "A table has one run to a row, even if it looks otherwise.")
  boolean runsInRows;

  @Option(
      names = "--runs-in-columns",
      description =
          "A table has one run to a column, as its writer shows it. Unlike --bins-in-rows, this"
              + " holds for MATLAB, Octave and JLD files, and for --reference-simulations.")
  boolean runsInColumns;

  public Selection selection() {
    return new Selection(
        List.of(), null, xRange, null, false, 0, null, header, false, runsInRows, runsInColumns);
  }
}
