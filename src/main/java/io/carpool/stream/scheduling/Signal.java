package io.carpool.stream.scheduling;

import io.carpool.Internal;
import java.time.Duration;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;

/** Wakes the threads that wait for a condition, without ever making the stream thread wait. */
@Internal
public final class Signal {
  private long count;

  public synchronized void raise() {
    count++;
    notifyAll();
  }

  /** How often it has been raised. */
  public synchronized long count() {
    return count;
  }

  /** Waits until the condition holds, or the time is up; true if it holds. */
  public boolean await(Duration most, BooleanSupplier condition) {
    long deadline = System.nanoTime() + most.toNanos();
    while (true) {
      long seen = count();
      if (condition.getAsBoolean()) {
        return true;
      }
      if (!awaitAfter(seen, deadline)) {
        return false;
      }
    }
  }

  private synchronized boolean awaitAfter(long seen, long deadline) {
    try {
      while (count == seen && deadline - System.nanoTime() > 0) {
        TimeUnit.NANOSECONDS.timedWait(this, deadline - System.nanoTime());
      }
      return deadline - System.nanoTime() > 0;
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      return false;
    }
  }
}
