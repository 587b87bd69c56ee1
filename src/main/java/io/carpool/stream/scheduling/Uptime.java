package io.carpool.stream.scheduling;

import io.carpool.Internal;

/** A clock for pacing, which no change to the time of day can move. */
@Internal
public final class Uptime {
  private static final long START = System.nanoTime();

  private Uptime() {}

  /** Positive, so that 0 can stand for "never". */
  public static long millis() {
    return 1 + (System.nanoTime() - START) / 1_000_000;
  }
}
