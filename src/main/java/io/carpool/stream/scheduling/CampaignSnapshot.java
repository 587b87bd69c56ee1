package io.carpool.stream.scheduling;

import io.carpool.Internal;
import io.carpool.campaign.History;
import io.carpool.campaign.Report;
import io.carpool.campaign.Results;
import io.carpool.campaign.Settings;
import io.carpool.campaign.Shape;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What the worker last computed of a campaign. It is immutable, so any thread may read it.
 *
 * @param sequence the number of the last change that it reflects
 * @param results of the latest analysis that still applies, which may be of fewer runs
 */
@Internal
public record CampaignSnapshot(
    long sequence,
    Report report,
    List<History.Point> points,
    @Nullable Shape shape,
    Settings settings,
    @Nullable Results results) {

  /** Whether it has the results of an analysis of this change or a later one. */
  public boolean isAnalysedSince(long change) {
    return results != null && results.sequence() >= change;
  }
}
