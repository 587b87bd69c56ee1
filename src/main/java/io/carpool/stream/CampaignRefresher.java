package io.carpool.stream;

import io.carpool.stream.stores.CampaignStore;
import io.carpool.stream.scheduling.Uptime;
import io.carpool.stream.records.Avro;
import io.carpool.stream.records.TopicNames;
import io.carpool.avro.CampaignRecord;
import io.carpool.campaign.Campaign;
import io.carpool.campaign.Checkpoint;
import io.carpool.campaign.Entry;
import io.carpool.campaign.Footprint;
import io.carpool.campaign.Report;
import io.carpool.campaign.Results;
import io.carpool.campaign.Run;
import io.carpool.campaign.Shape;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * All that follows from a campaign's commands: its moments, report, checkpoints and published
 * arrays. It is done in short slices, so that no rebuild can outlast a transaction or hold up the
 * others.
 */
final class CampaignRefresher {
  /** From {@link #work}: nothing is left to do. */
  static final long IDLE = Long.MAX_VALUE;

  private static final Logger LOG = LoggerFactory.getLogger(CampaignRefresher.class);
  private static final long RETRY_MILLIS = 10_000;
  private static final long SLICE_NANOS = 40_000_000;
  private static final long SMALLEST_CHECKPOINT_SPACING = 256 << 10;
  private static final long LARGEST_CHECKPOINT = 1 << 30;

  final Analyst analyst;
  private final Campaign campaign;
  private final CampaignStore store;
  private final CampaignRecord counters;
  private final OutputTopics out;
  private final InstanceState host;
  private final EstimatesFeed estimates;
  private final Deque<Runnable> writes = new ArrayDeque<>();

  private volatile @Nullable View view;
  private @Nullable Report unsentStatus;
  private long changedAt;
  private long nextReportAt;
  private boolean resumed;
  private long bytesSinceCheckpoint;

  // A campaign is held, with no moments, while they do not fit or after they failed.
  private boolean held;
  private long retryAt;
  private long failedAt = -1;

  CampaignRefresher(
      Campaign campaign,
      CampaignStore store,
      CampaignRecord counters,
      OutputTopics out,
      InstanceState host) {
    this.campaign = campaign;
    this.store = store;
    this.counters = counters;
    this.out = out;
    this.host = host;
    analyst = new Analyst(host);
    estimates = new EstimatesFeed(campaign.name(), counters, out);
  }

  void changed() {
    changedAt = Uptime.millis();
  }

  void runCame(Run run) {
    bytesSinceCheckpoint += bytesOf(run);
    estimates.runCame(bytesOf(run));
  }

  /** Removes the campaign from the compacted topics. */
  void withdraw() {
    estimates.withdraw();
    out.send(TopicNames.STATUS, campaign.name(), null);
  }

  /** For any thread; it may be behind the campaign. */
  @Nullable View view() {
    return view;
  }

  /** Does one slice of work, and returns the milliseconds until more is due. */
  long work() {
    long sequence = campaign.version().sequence();
    long deadline = System.nanoTime() + SLICE_NANOS;
    if (!writes.isEmpty()) {
      do {
        writes.remove().run();
      } while (!writes.isEmpty() && deadline - System.nanoTime() > 0);
      store.put(counters);
    }
    long due;
    try {
      due = compute(sequence, deadline);
    } catch (RuntimeException | OutOfMemoryError e) {
      // The runs are stored, so the campaign is held and tried again later. The others go on.
      LOG.error("Campaign {} cannot be estimated", campaign.name(), e);
      boolean again = failedAt == sequence;
      failedAt = sequence;
      view = null;
      retryAt = Uptime.millis() + RETRY_MILLIS;
      if (again) {
        analyst.giveUp(sequence);
      }
      due = again ? RETRY_MILLIS : 0;
    }
    if (unsentStatus != null) {
      out.status(unsentStatus);
      unsentStatus = null;
      host.reports.raise();
    }
    return !writes.isEmpty() ? 0 : held ? Math.min(due, RETRY_MILLIS) : due;
  }

  private long compute(long sequence, long deadline) {
    boolean retry = held && Uptime.millis() >= retryAt;
    failedAt = retry ? -1 : failedAt;
    View before = view;
    if (retry || before == null || before.sequence() != sequence) {
      reserveMemory(sequence);
    }
    Results results = analyst.latest();
    results = results != null && campaign.stillApplies(results) ? results : null;
    View shown = view;
    if (shown == null || shown.sequence() != sequence || shown.results() != results) {
      resumeOnce();
      if (!campaign.catchUp(deadline)) {
        return 0;
      }
      long start = Uptime.millis();
      if (start < nextReportAt) {
        return nextReportAt - start;
      }
      unsentStatus = campaign.report(results);
      view =
          new View(
              sequence,
              unsentStatus,
              campaign.history(),
              campaign.shape(),
              campaign.settings(),
              results);
      // Reports take at most a quarter of the thread's time.
      nextReportAt = start + 4 * (Uptime.millis() - start);
      checkpointIfDue();
    }
    if (analyst.work(campaign, changedAt, Uptime.millis())) {
      return publish(results, true, Analyst.isLarge(campaign.shape()) ? 250 : 25);
    }
    return analyst.latest() != results && !analyst.hasFailedSince(sequence)
        ? 0
        : publish(results, false, IDLE);
  }

  /** Queues the arrays if they are new and the allowance covers them. */
  private long publish(@Nullable Results results, boolean stale, long due) {
    // A large campaign keeps its allowance for the results that follow a burst.
    boolean wait = stale && Analyst.isLarge(campaign.shape()) && Uptime.millis() - changedAt < 5000;
    if (results == null || held || wait || !writes.isEmpty() || estimates.hasSent(results)) {
      return due;
    }
    long delay = estimates.delay(results, Uptime.millis());
    if (delay == 0) {
      writes.addAll(estimates.writesOf(results));
    }
    return Math.min(due, delay);
  }

  private void reserveMemory(long sequence) {
    Shape shape = campaign.shape();
    long matrices = shape == null ? 0 : Footprint.ofMatrices(shape.bins(), campaign.settings());
    String shortage = host.memory.reserve(campaign.name(), matrices);
    if (failedAt == sequence) {
      shortage = "the estimate failed, perhaps for lack of memory; see the service's log";
    }
    campaign.hold(shortage == null ? null : "The runs are kept, but " + shortage + ".");
    if (held && shortage == null) {
      // The sequence has not moved, so what was made while it was held would pass for current.
      analyst.forget();
      view = null;
    }
    held = shortage != null;
    retryAt = Uptime.millis() + RETRY_MILLIS;
  }

  private void resumeOnce() {
    if (resumed) {
      return;
    }
    resumed = true;
    Checkpoint checkpoint = null;
    try {
      checkpoint = store.checkpoint();
    } catch (Avro.Undecodable e) {
      LOG.warn("Replaying the runs of {} past its checkpoint: {}", campaign.name(), e.getMessage());
    }
    long covered = checkpoint != null && campaign.resume(checkpoint) ? checkpoint.sequence() : 0;
    bytesSinceCheckpoint = 0;
    for (Entry entry : campaign.entries()) {
      if (entry.run() != null && entry.sequence() > covered) {
        bytesSinceCheckpoint += bytesOf(entry.run());
      }
    }
  }

  /** A checkpoint is written once the runs since the last one take as much room as it does. */
  private void checkpointIfDue() {
    Shape shape = campaign.shape();
    long size =
        shape == null ? 0 : Footprint.ofMoments(shape.bins(), campaign.settings().neighbours());
    if (writes.isEmpty()
        && size <= LARGEST_CHECKPOINT
        && bytesSinceCheckpoint >= Math.max(size, SMALLEST_CHECKPOINT_SPACING)) {
      bytesSinceCheckpoint = 0;
      Checkpoint checkpoint = campaign.checkpoint();
      writes.addAll(checkpoint == null ? List.of() : store.writesOf(checkpoint));
    }
  }

  private static long bytesOf(Run run) {
    return (long) Double.BYTES * run.values().length;
  }
}
