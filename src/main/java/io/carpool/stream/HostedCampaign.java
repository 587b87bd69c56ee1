package io.carpool.stream;

import io.carpool.stream.stores.CampaignStore;
import io.carpool.avro.CampaignRecord;
import io.carpool.campaign.Campaign;
import io.carpool.campaign.Entry;
import io.carpool.campaign.Footprint;
import io.carpool.campaign.Outcome;
import io.carpool.campaign.Role;
import io.carpool.campaign.Run;
import io.carpool.campaign.Settings;
import io.carpool.campaign.Shape;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import org.apache.kafka.streams.processor.api.ProcessorContext;
import org.jspecify.annotations.Nullable;

/**
 * A campaign on the stream thread. A command changes the campaign and its store together, at once,
 * and leaves all that follows from it to the {@link CampaignRefresher}. Other threads read under its lock.
 */
final class HostedCampaign {
  final CampaignStore store;
  final CampaignRefresher refresher;
  private final Campaign campaign;
  private final CampaignRecord counters;
  private final InstanceState host;

  // For other threads.
  private volatile long sequence;
  private volatile boolean created;
  private volatile boolean closed;

  /** Loads the campaign, or starts an empty one. */
  HostedCampaign(String name, ProcessorContext<String, byte[]> context, InstanceState host) {
    this.host = host;
    store = new CampaignStore(context, name);
    counters = store.counters();
    campaign = store.load(counters);
    refresher = new CampaignRefresher(campaign, store, counters, new OutputTopics(context), host);
    sequence = counters.getSequence();
    created = counters.getCreated();
    noteStored();
  }

  synchronized Outcome add(Run run, boolean replace, long time) {
    Outcome outcome = change(run.role(), run.seed(), () -> campaign.add(run, replace, time));
    if (outcome == Outcome.ACCEPTED || outcome == Outcome.REPLACED) {
      refresher.runCame(run);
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
    refresher.withdraw();
  }

  void close() {
    closed = true;
    refresher.analyst.cancel();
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
  synchronized long work() {
    return created ? refresher.work() : CampaignRefresher.IDLE;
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
    refresher.changed();
    sequence = version.sequence();
    created = counters.getCreated();
  }

  private void noteStored() {
    host.memory.noteStored(
        campaign.name(), campaign.bytesOfRuns() + Footprint.ofTables(campaign.settings()));
  }
}
