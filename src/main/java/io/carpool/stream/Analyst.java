package io.carpool.stream;

import io.carpool.stream.scheduling.Uptime;
import io.carpool.campaign.Analysis;
import io.carpool.campaign.Campaign;
import io.carpool.campaign.Results;
import io.carpool.campaign.Shape;
import java.util.concurrent.CancellationException;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Keeps one campaign's O(p³) results fresh on a worker: one analysis at a time, newest only. */
final class Analyst {
  private static final Logger LOG = LoggerFactory.getLogger(Analyst.class);

  /** A burst of runs is let pass, but for no longer than this. */
  private static final long QUIET_MILLIS = 100;

  private static final long LONGEST_BURST_MILLIS = 2000;
  private static final long LONGEST_REST_MILLIS = 30_000;

  /** Up to this many bins an analysis takes a second or two. */
  private static final int MOST_BINS_OF_SMALL = 300;

  private final InstanceState host;
  private final AtomicLong wanted = new AtomicLong(-1);
  private volatile @Nullable Results latest;
  private volatile long failedAt = -1;
  private volatile long restUntil;

  private @Nullable Future<?> running;
  private long runningSequence;
  private boolean runningIsWanted;
  private long staleSince;

  Analyst(InstanceState host) {
    this.host = host;
  }

  @Nullable Results latest() {
    return latest;
  }

  /** From any thread: someone waits for results of this sequence or a later one. */
  void want(long sequence) {
    wanted.accumulateAndGet(sequence, Math::max);
  }

  boolean hasFailedSince(long sequence) {
    return failedAt >= sequence;
  }

  /** Starts an analysis if one is due; false once the results are those of the campaign. */
  boolean work(Campaign campaign, long changedAt, long now) {
    Campaign.Version version = campaign.version();
    if (running != null && !running.isDone()) {
      boolean overtaken =
          !runningIsWanted && wanted.get() > runningSequence && isLarge(campaign.shape());
      if (!overtaken && runningSequence >= version.revisedAt()) {
        return true;
      }
      cancel();
    }
    Results earlier = latest;
    if ((earlier != null && earlier.sequence() == version.sequence())
        || hasFailedSince(version.sequence())) {
      staleSince = 0;
      return false;
    }
    staleSince = staleSince == 0 ? now : staleSince;
    boolean isWanted = wanted.get() > (earlier == null ? -1 : earlier.sequence());
    boolean settled = now - changedAt >= QUIET_MILLIS || now - staleSince >= LONGEST_BURST_MILLIS;
    if (isWanted || (settled && now >= restUntil)) {
      Analysis analysis = campaign.analysis(earlier);
      runningSequence = version.sequence();
      runningIsWanted = isWanted;
      staleSince = 0;
      running =
          (isLarge(campaign.shape()) ? host.largeAnalyses : host.smallAnalyses)
              .submit(() -> run(campaign.name(), analysis, version.sequence()));
    }
    return true;
  }

  void giveUp(long sequence) {
    failedAt = sequence;
  }

  void forget() {
    cancel();
    latest = null;
    failedAt = -1;
  }

  void cancel() {
    if (running != null) {
      running.cancel(true);
    }
  }

  static boolean isLarge(@Nullable Shape shape) {
    return shape != null && shape.bins() > MOST_BINS_OF_SMALL;
  }

  private void run(String campaign, Analysis analysis, long sequence) {
    long start = Uptime.millis();
    try {
      Results results = analysis.run();
      if (!Thread.currentThread().isInterrupted()) {
        latest = results;
      }
      long end = Uptime.millis();
      restUntil = end + Math.min(LONGEST_REST_MILLIS, end - start);
    } catch (CancellationException overtaken) {
      // A newer analysis takes its place.
    } catch (RuntimeException | OutOfMemoryError e) {
      LOG.error("The analysis of campaign {} failed", campaign, e);
      failedAt = sequence;
    }
    host.progress.raise();
  }
}
