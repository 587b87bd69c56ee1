package io.carpool.stream.scheduling;

import io.carpool.Internal;
import java.time.Duration;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.apache.kafka.streams.processor.Cancellable;
import org.apache.kafka.streams.processor.PunctuationType;
import org.apache.kafka.streams.processor.api.ProcessingContext;
import org.jspecify.annotations.Nullable;

/** Lets the campaigns of one shard that have something to write take turns on the stream thread. */
@Internal
public final class WorkScheduler {
  /** In place of the milliseconds until work is due: there is nothing to do. */
  public static final long IDLE = Long.MAX_VALUE;

  private static final long LONGEST_WORK_MILLIS = 50;

  /**
   * After each punctuation, Kafka Streams halves the number of records that it processes at a time.
   * Without a pause between punctuations, it would fall to one.
   */
  private static final long SHORTEST_PAUSE_MILLIS = 10;

  private final ProcessingContext context;
  private final Signal progress;
  private final Set<CampaignWriter> busy = new LinkedHashSet<>();
  private @Nullable Cancellable alarm;
  private long alarmAt = IDLE;

  public WorkScheduler(ProcessingContext context, Signal progress) {
    this.context = context;
    this.progress = progress;
  }

  public void add(CampaignWriter campaign) {
    busy.add(campaign);
  }

  public void remove(CampaignWriter campaign) {
    busy.remove(campaign);
  }

  public void clear() {
    busy.clear();
    cancelAlarm();
  }

  /** Milliseconds until there is work to do. */
  public long nextAlarm() {
    return alarmAt == IDLE ? alarmAt : Math.max(0, alarmAt - Uptime.millis());
  }

  /** Gives the busy campaigns a turn each, and wakes the requests that wait on this shard. */
  public void work() {
    long soonest = IDLE;
    long deadline = Uptime.millis() + LONGEST_WORK_MILLIS;
    for (CampaignWriter campaign : List.copyOf(busy)) {
      if (Uptime.millis() > deadline) {
        soonest = 0;
        break;
      }
      // Each goes to the back, so that those whose turn did not come are first next time.
      busy.remove(campaign);
      long due = campaign.work();
      if (due != IDLE) {
        busy.add(campaign);
      }
      soonest = Math.min(soonest, due);
    }
    progress.raise();
    cancelAlarm();
    wakeIn(Math.max(SHORTEST_PAUSE_MILLIS, soonest));
  }

  /** Kafka Streams commits after every punctuation, so an idle shard must have none scheduled. */
  public void wakeIn(long millis) {
    if (millis < nextAlarm()) {
      cancelAlarm();
      alarmAt = Uptime.millis() + millis;
      alarm =
          context.schedule(
              Duration.ofMillis(Math.max(1, millis)),
              PunctuationType.WALL_CLOCK_TIME,
              now -> work());
    }
  }

  private void cancelAlarm() {
    if (alarm != null) {
      alarm.cancel();
    }
    alarmAt = IDLE;
  }
}
