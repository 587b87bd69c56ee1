package io.carpool.stream;

import io.carpool.avro.CampaignRecord;
import io.carpool.campaign.Campaign;
import io.carpool.campaign.Checkpoint;
import io.carpool.campaign.Entry;
import io.carpool.campaign.Footprint;
import io.carpool.campaign.Outcome;
import io.carpool.campaign.Report;
import io.carpool.campaign.Results;
import io.carpool.campaign.Role;
import io.carpool.campaign.Run;
import io.carpool.campaign.Settings;
import io.carpool.campaign.Shape;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.function.Supplier;
import org.apache.kafka.streams.processor.api.ProcessorContext;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A campaign on the stream thread. A command changes the campaign and its store together, at once.
 * All that follows from it (moments, report, checkpoint, arrays) is done by {@link #work} in short
 * slices, so that no rebuild can outlast a transaction or hold up another campaign.
 */
final class HostedCampaign {
  /** From {@link #work}: nothing is left to do. */
  static final long IDLE = Long.MAX_VALUE;

  private static final Logger LOG = LoggerFactory.getLogger(HostedCampaign.class);
  private static final long RETRY_MILLIS = 10_000;
  private static final long SLICE_NANOS = 40_000_000;
  private static final long SMALLEST_CHECKPOINT_SPACING = 256 << 10;
  private static final long LARGEST_CHECKPOINT = 1 << 30;

  final Analyst analyst;
  final CampaignStore store;
  private final Campaign campaign;
  private final CampaignRecord counters;
  private final Host host;
  private final OutputTopics out;
  private final EstimatesFeed estimates;
  private final Deque<Runnable> writes = new ArrayDeque<>();

  // For other threads.
  private volatile long sequence;
  private volatile boolean created;
  private volatile boolean closed;
  private volatile @Nullable View view;

  private @Nullable Report unsentStatus;
  private boolean resumed;
  private boolean held;
  private long retryAt;
  private long bytesSinceCheckpoint;
  private long changedAt;
  private long nextReportAt;
  private long failedAt = -1;

  /** Loads the campaign, or starts an empty one. */
  HostedCampaign(String name, ProcessorContext<String, byte[]> context, Host host) {
    this.host = host;
    store = new CampaignStore(context, name);
    out = new OutputTopics(context);
    counters = store.counters();
    campaign = store.load(counters);
    analyst = new Analyst(host);
    estimates = new EstimatesFeed(name, counters, out);
    sequence = counters.getSequence();
    created = counters.getCreated();
    noteStored();
  }

  synchronized Outcome add(Run run, boolean replace, long time) {
    Outcome outcome = change(run.role(), run.seed(), () -> campaign.add(run, replace, time));
    if (outcome == Outcome.ACCEPTED || outcome == Outcome.REPLACED) {
      bytesSinceCheckpoint += bytesOf(run);
      estimates.runCame(bytesOf(run));
    }
    saveCounters(true);
    return outcome;
  }

  synchronized boolean retract(Role role, String seed, @Nullable Long fingerprint) {
    boolean found =
        change(
            role,
            seed,
            () -> {
              if (fingerprint == null) {
                return campaign.retract(role, seed);
              }
              // A backup only adds: values that are live here were brought back on purpose.
              Run live = campaign.entry(role, seed).run();
              if (live == null || live.fingerprint() != fingerprint) {
                campaign.retractValues(role, seed, fingerprint);
              }
              return true;
            });
    saveCounters(false);
    return found;
  }

  synchronized void refuse(Role role, String seed, String reason) {
    change(
        role,
        seed,
        () -> {
          campaign.refuse(role, seed, reason);
          return true;
        });
    saveCounters(false);
  }

  synchronized void configure(Settings change) {
    campaign.configure(change);
    if (campaign.version().sequence() != sequence) {
      store.put(campaign.settings(), campaign.version().sequence());
    }
    saveCounters(true);
  }

  void delete() {
    close();
    store.deleteAll();
    estimates.withdraw();
    out.send(Topics.STATUS, campaign.name(), null);
  }

  void close() {
    closed = true;
    analyst.cancel();
    host.memory.release(campaign.name());
  }

  /** The commands that would make this campaign again. */
  synchronized List<Command> asCommands() {
    String name = campaign.name();
    List<Command> commands = new ArrayList<>();
    commands.add(new Command.Configure(name, campaign.settings()));
    for (Entry entry : campaign.entries()) {
      for (long fingerprint : entry.retracted()) {
        commands.add(new Command.Retract(name, entry.role(), entry.seed(), fingerprint));
      }
      if (entry.run() != null) {
        commands.add(new Command.Add(name, entry.run(), false));
      }
    }
    return commands;
  }

  /** The heap for the matrices after this change; a first run would have {@code bins}. */
  synchronized long matricesAfter(Settings change, int bins) {
    Shape shape = campaign.shape();
    return Footprint.ofMatrices(
        shape == null ? bins : shape.bins(), campaign.settings().changedBy(change));
  }

  /** Does one slice of work, and returns the milliseconds until more is due. */
  long work() {
    if (!created) {
      return IDLE;
    }
    long deadline = System.nanoTime() + SLICE_NANOS;
    if (!writes.isEmpty()) {
      do {
        writes.remove().run();
      } while (!writes.isEmpty() && deadline - System.nanoTime() > 0);
      store.put(counters);
    }
    long due;
    try {
      due = compute(deadline);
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

  long sequence() {
    return sequence;
  }

  /** False while only refusals or retractions have come. */
  boolean exists() {
    return created;
  }

  boolean isClosed() {
    return closed;
  }

  @Nullable View view() {
    return view;
  }

  private synchronized long compute(long deadline) {
    boolean retry = held && Uptime.millis() >= retryAt;
    failedAt = retry ? -1 : failedAt;
    View before = view;
    if (retry || before == null || before.sequence() != sequence) {
      reserveMemory();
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

  private void reserveMemory() {
    String shortage = host.memory.reserve(campaign.name(), matricesAfter(Settings.NONE, 0));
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

  private <T> T change(Role role, String seed, Supplier<T> action) {
    T result = action.get();
    if (campaign.version().sequence() != sequence) {
      store.put(campaign.entry(role, seed));
    }
    return result;
  }

  private void saveCounters(boolean creates) {
    Campaign.Version version = campaign.version();
    if (version.sequence() == sequence && (created || !creates)) {
      return;
    }
    counters.setSequence(version.sequence());
    counters.setRevisedAt(version.revisedAt());
    counters.setCreated(created || creates);
    store.put(counters);
    noteStored();
    changedAt = Uptime.millis();
    sequence = version.sequence();
    created = counters.getCreated();
  }

  private void noteStored() {
    host.memory.noteStored(
        campaign.name(), campaign.bytesOfRuns() + Footprint.ofTables(campaign.settings()));
  }

  private static long bytesOf(Run run) {
    return (long) Double.BYTES * run.values().length;
  }
}
