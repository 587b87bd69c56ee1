package io.carpool.stream.scheduling;

import java.util.concurrent.Future;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.function.LongSupplier;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Runs one piece of work whenever it is due, and never on two threads at once. */
final class RecurringTask {
  private final LongSupplier work;
  private final Supplier<ScheduledExecutorService> thread;
  private @Nullable Future<?> scheduled;
  private long dueAt = WorkScheduler.IDLE;
  private boolean running;

  /**
   * Starts idle.
   *
   * @param work returns the milliseconds until it is due again, or {@link WorkScheduler#IDLE}
   * @param thread chooses the thread for each turn
   */
  RecurringTask(LongSupplier work, Supplier<ScheduledExecutorService> thread) {
    this.work = work;
    this.thread = thread;
  }

  /** Makes sure that a turn starts within this time, or as soon after it as the thread allows. */
  synchronized void runWithin(long millis) {
    if (millis != WorkScheduler.IDLE && Uptime.millis() + millis < dueAt) {
      dueAt = Uptime.millis() + millis;
      schedule();
    }
  }

  private void schedule() {
    if (running || dueAt == WorkScheduler.IDLE) {
      return;
    }
    if (scheduled != null) {
      scheduled.cancel(false);
    }
    scheduled = thread.get().schedule(this::turn, dueAt - Uptime.millis(), TimeUnit.MILLISECONDS);
  }

  private void turn() {
    synchronized (this) {
      if (running) {
        return;
      }
      running = true;
      dueAt = WorkScheduler.IDLE;
    }
    try {
      runWithin(work.getAsLong());
    } finally {
      synchronized (this) {
        running = false;
        schedule();
      }
    }
  }
}
