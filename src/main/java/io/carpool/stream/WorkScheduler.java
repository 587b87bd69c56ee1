package io.carpool.stream;

import io.carpool.stream.scheduling.Signal;
import io.carpool.stream.scheduling.Uptime;
import java.time.Duration;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Supplier;
import org.apache.kafka.streams.processor.Cancellable;
import org.apache.kafka.streams.processor.PunctuationType;
import org.apache.kafka.streams.processor.api.ProcessingContext;
import org.jspecify.annotations.Nullable;

/** The campaigns of one shard that have work to do, taking turns on the stream thread. */
final class WorkScheduler {
  private static final long LONGEST_WORK_MILLIS = 200;

  private final Supplier<ProcessingContext> context;
  private final Signal progress;
  private final Set<HostedCampaign> busy = new LinkedHashSet<>();
  private @Nullable Cancellable alarm;
  private long alarmAt = CampaignRefresher.IDLE;

  WorkScheduler(Supplier<ProcessingContext> context, Signal progress) {
    this.context = context;
    this.progress = progress;
  }

  void add(HostedCampaign campaign) {
    busy.add(campaign);
  }

  void remove(HostedCampaign campaign) {
    busy.remove(campaign);
  }

  void clear() {
    busy.clear();
    cancelAlarm();
  }

  /** Milliseconds until there is work to do. */
  long nextAlarm() {
    return alarmAt == CampaignRefresher.IDLE ? alarmAt : Math.max(0, alarmAt - Uptime.millis());
  }

  void work() {
    long soonest = CampaignRefresher.IDLE;
    long deadline = Uptime.millis() + LONGEST_WORK_MILLIS;
    for (HostedCampaign campaign : List.copyOf(busy)) {
      if (Uptime.millis() > deadline) {
        soonest = 0;
        break;
      }
      // Each goes to the back, so that those whose turn did not come are first next time.
      busy.remove(campaign);
      long due = campaign.work();
      if (due != CampaignRefresher.IDLE) {
        busy.add(campaign);
      }
      soonest = Math.min(soonest, due);
    }
    progress.raise();
    cancelAlarm();
    wakeIn(soonest);
  }

  /** Streams commits after every punctuation, so an idle shard must have none. */
  void wakeIn(long millis) {
    if (millis < nextAlarm()) {
      cancelAlarm();
      alarmAt = Uptime.millis() + millis;
      alarm =
          context
              .get()
              .schedule(
                  Duration.ofMillis(Math.max(1, millis)),
                  PunctuationType.WALL_CLOCK_TIME,
                  now -> work());
    }
  }

  private void cancelAlarm() {
    if (alarm != null) {
      alarm.cancel();
    }
    alarmAt = CampaignRefresher.IDLE;
  }
}
