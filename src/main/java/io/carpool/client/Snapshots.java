package io.carpool.client;

import io.carpool.Internal;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * Follows one campaign's analysis until it holds every run that was durable at the first request.
 *
 * <p>While runs keep arriving, no analysis ever holds all of them. So the service names the moment
 * of the first request with a mark, and later requests send that mark back. The service never
 * answers with an analysis that a retraction or a new setting has overtaken.
 */
@Internal
public final class Snapshots {
  /** The header that carries the mark. */
  public static final String HEADER = "Carpool-Snapshot";

  /** The query parameter that takes the mark, or {@link #NOW} to begin. */
  public static final String PARAMETER = "snapshot";

  public static final String NOW = "now";

  /** The service gives an analysis up to two hours. */
  private static final Duration LONGEST_DOWNLOAD = Duration.ofMinutes(125);

  /** Hears how far a campaign's analysis is: from 0 to 1, or null where that is not known. */
  public interface Progress {
    void show(String campaign, @Nullable Double fraction);
  }

  private final String campaign;
  private final Progress progress;
  private String mark = NOW;

  public Snapshots(String campaign, Progress progress) {
    this.campaign = campaign;
    this.progress = progress;
  }

  /**
   * Asks once. Returns the report of the analysis, in which {@code analysed} is true, or the live
   * report while the analysis is not done.
   */
  public Reply poll(Client client) {
    Reply report =
        client.exchange(
            "GET",
            Connection.pathOf(campaign) + "?" + PARAMETER + "=" + mark,
            null,
            answer -> {
              mark = answer.header(HEADER).matches("\\d+") ? answer.header(HEADER) : NOW;
              return Reply.parse(answer.body().readAllBytes());
            });
    if (!report.is("analysed")) {
      String fraction = report.text("analysisProgress");
      progress.show(campaign, fraction.isEmpty() ? null : Double.valueOf(fraction));
    }
    return report;
  }

  /**
   * Waits for the analysis, and reads a file of its results.
   *
   * @param route what follows the campaign's path, such as {@code /files/results.zip}
   */
  public <T> T download(Client client, String route, Client.Reader<T> reader) {
    while (!isReady(client)) {
      Client.pause(Duration.ofMillis(100));
    }
    String query = (route.contains("?") ? "&" : "?") + PARAMETER + "=" + mark;
    return client
        .withPatience(LONGEST_DOWNLOAD)
        .request("GET", Connection.pathOf(campaign) + route + query, null, reader);
  }

  private boolean isReady(Client client) {
    try {
      // An older service gives no mark, and does the waiting in the download itself.
      return poll(client).is("analysed") || mark.equals(NOW);
    } catch (Failure e) {
      // A large campaign can take longer to rebuild than a client keeps trying a busy service.
      if (e.isPassing() && isRebuilding(client.retryingFor(Duration.ZERO))) {
        return false;
      }
      throw e;
    }
  }

  private boolean isRebuilding(Client client) {
    try {
      return client.get("/api/campaigns").items().stream()
          .anyMatch(report -> report.text("campaign").equals(campaign) && report.is("rebuilding"));
    } catch (Failure e) {
      return false;
    }
  }
}
