package io.carpool.stream;

import io.carpool.Internal;
import io.carpool.campaign.History;
import io.carpool.campaign.Report;
import io.carpool.campaign.Results;
import io.carpool.campaign.Settings;
import io.carpool.campaign.Shape;
import io.carpool.stream.scheduling.CampaignSnapshot;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A campaign at one moment, for any thread to read.
 *
 * @param results of the latest analysis, which may be of fewer runs
 */
@Internal
public record View(
    long sequence,
    Report report,
    List<History.Point> points,
    @Nullable Shape shape,
    Settings settings,
    @Nullable Results results) {

  static View of(CampaignSnapshot snapshot, @Nullable Double analysisProgress) {
    Report report = snapshot.report();
    return new View(
        snapshot.sequence(),
        analysisProgress == null ? report : report.withProgress(analysisProgress),
        snapshot.points(),
        snapshot.shape(),
        snapshot.settings(),
        snapshot.results());
  }

  /** The errors up to this moment, and the tests up to the latest analysis. */
  public History history() {
    return results == null ? new History(points, List.of()) : results.history().withPoints(points);
  }
}
