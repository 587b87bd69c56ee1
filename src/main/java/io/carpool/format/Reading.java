package io.carpool.format;

import io.carpool.Internal;
import io.carpool.campaign.Words;
import io.carpool.format.table.FileTable;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The runs of one file.
 *
 * @param x the first run's x values, one per bin, where the file has any
 * @param description one line that says what was read
 * @param endsCleanly false for text without a final newline, which may still be growing
 */
@Internal
public record Reading(
    List<Row> runs, double @Nullable [] x, String description, boolean endsCleanly) {

  /**
   * One run.
   *
   * @param seed null only for a run's own file that names none
   */
  public record Row(@Nullable String seed, double[] values, double @Nullable [] x) {}

  static Reading of(List<Row> runs, FileTable table, String details) {
    int fewest = Integer.MAX_VALUE;
    int most = 0;
    for (Row run : runs) {
      fewest = Math.min(fewest, run.values().length);
      most = Math.max(most, run.values().length);
    }
    String bins = (fewest == most ? "" : fewest + " to ") + Words.count(most, "bin");
    String shape = Words.count(runs.size(), "run") + " x " + bins;
    return new Reading(
        List.copyOf(runs),
        runs.get(0).x(),
        shape + " (" + table.format() + details + ")",
        table.endsCleanly());
  }
}
