package io.carpool.stream;

import io.carpool.campaign.Results;
import io.carpool.campaign.Run;
import io.carpool.campaign.Settings;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * A request's way to a campaign on this instance. Each read reflects every command that was durable
 * before it began, or throws {@link Unavailable}; null means that there is no such campaign.
 */
public final class LocalCampaign {
  static final Duration READ_TIMEOUT = Duration.ofSeconds(5);

  private final String name;
  private final Shard shard;
  private final InstanceState host;
  private final Sender sender;
  private final ReadBarrier barrier;

  LocalCampaign(String name, Shard shard, InstanceState host, Sender sender, ReadBarrier barrier) {
    this.name = name;
    this.shard = shard;
    this.host = host;
    this.sender = sender;
    this.barrier = barrier;
  }

  /** What became of some commands, and the campaign with them counted, if that came in time. */
  public record Receipts(List<Receipt> each, @Nullable View view) {}

  public String name() {
    return name;
  }

  public boolean exists() {
    barrier.await(List.of(shard), READ_TIMEOUT);
    return existing() != null;
  }

  public @Nullable View view() {
    barrier.await(List.of(shard), READ_TIMEOUT);
    return viewAsApplied();
  }

  /** The same, but a small campaign is given a moment to finish its analysis. */
  public @Nullable View analysedView() {
    View view = view();
    HostedCampaign campaign = existing();
    if (view == null || campaign == null || view.report().analysed()) {
      return view;
    }
    if (!Analyst.isLarge(view.shape())) {
      campaign.refresher.analyst.want(view.sequence());
      host.progress.await(
          Duration.ofSeconds(3),
          () -> {
            View shown = campaign.refresher.view();
            return campaign.isClosed() || (shown != null && isSince(shown.results(), view));
          });
    }
    return view();
  }

  /** The results of one snapshot that has every run so far. It waits for the analysis. */
  public @Nullable Results results(Duration most) {
    View view = view();
    HostedCampaign campaign = existing();
    if (view == null || campaign == null) {
      return null;
    }
    Analyst analyst = campaign.refresher.analyst;
    analyst.want(view.sequence());
    host.progress.await(
        most,
        () ->
            campaign.isClosed()
                || analyst.hasFailedSince(view.sequence())
                || isSince(analyst.latest(), view));
    Results results = analyst.latest();
    if (isSince(results, view)) {
      return results;
    }
    if (analyst.hasFailedSince(view.sequence())) {
      throw new IllegalStateException("the analysis of " + name + " failed");
    }
    throw new Unavailable("the results are still being computed");
  }

  /** The settings, retractions and live runs, as commands that make the campaign again. */
  public @Nullable List<Command> backup() {
    barrier.await(List.of(shard), READ_TIMEOUT);
    HostedCampaign campaign = existing();
    return campaign == null ? null : campaign.asCommands();
  }

  /**
   * Makes the commands durable, and waits for them to be carried out and counted.
   *
   * @throws NoRoom before anything is sent
   * @throws Unavailable if they may not be durable
   */
  public Receipts submit(List<? extends Command.ForCampaign> commands, Duration most) {
    admit(commands);
    long first = sender.reserve(commands.size());
    List<CompletableFuture<Receipt>> receipts = new ArrayList<>();
    try {
      for (int i = 0; i < commands.size(); i++) {
        receipts.add(new CompletableFuture<>());
        host.receipts.put(first + i, receipts.get(i));
      }
      sender.send(commands, first);
      boolean done =
          host.progress.await(
              most, () -> shard.isClosed() || receipts.stream().allMatch(r -> r.isDone()));
      if (!done) {
        host.readTimedOut.set(true);
      }
      List<Receipt> each = receipts.stream().map(r -> r.getNow(new Receipt.Pending())).toList();
      try {
        return new Receipts(each, done ? viewAsApplied(most) : null);
      } catch (Unavailable notYetCounted) {
        return new Receipts(each, null);
      }
    } finally {
      for (int i = 0; i < commands.size(); i++) {
        host.receipts.remove(first + i);
      }
    }
  }

  @Nullable View viewAsApplied() {
    return viewAsApplied(READ_TIMEOUT);
  }

  /** The view once it has every command that the shard has carried out so far. */
  private @Nullable View viewAsApplied(Duration most) {
    HostedCampaign campaign = existing();
    if (campaign == null) {
      return null;
    }
    long sequence = campaign.sequence();
    boolean done =
        host.progress.await(
            most,
            () -> {
              View view = campaign.refresher.view();
              return campaign.isClosed() || (view != null && view.sequence() >= sequence);
            });
    if (!done || campaign.isClosed()) {
      throw new Unavailable("campaign " + name + " is still adding up its runs");
    }
    return campaign.refresher.view();
  }

  private @Nullable HostedCampaign existing() {
    HostedCampaign campaign = shard.campaign(name);
    if (shard.isClosed()) {
      throw Engine.rebalancing();
    }
    return campaign != null && campaign.exists() ? campaign : null;
  }

  /** Retractions and deletions pass even when there is no room: they are how room is made. */
  private void admit(List<? extends Command.ForCampaign> commands) {
    List<Run> runs = new ArrayList<>();
    Settings change = Settings.NONE;
    boolean grows = shard.campaign(name) == null;
    for (Command command : commands) {
      if (command instanceof Command.Add add) {
        runs.add(add.run());
        grows = true;
      } else if (command instanceof Command.Configure configure) {
        change = configure.change();
        grows = true;
      }
    }
    if (grows) {
      shard.admit(name, runs, change);
    }
  }

  private static boolean isSince(@Nullable Results results, View view) {
    return results != null && results.sequence() >= view.sequence();
  }
}
