package io.carpool.cli.common;

import io.carpool.Internal;
import io.carpool.campaign.BadInput;
import java.time.Duration;

/** Reads the flags whose value is a number of seconds. */
@Internal
public final class Seconds {
  private static final double CENTURY = 3.2e9;

  private Seconds() {}

  public static Duration of(String flag, double seconds) {
    if (!(seconds >= 0)) {
      throw new BadInput(flag + " must be a number of seconds, 0 or more");
    }
    return Duration.ofMillis(Math.round(1000 * Math.min(seconds, CENTURY)));
  }
}
