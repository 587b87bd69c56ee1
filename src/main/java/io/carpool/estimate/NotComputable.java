package io.carpool.estimate;

import io.carpool.Internal;

/** A quantity is undefined for the runs at hand. The message tells the user why. */
@Internal
public final class NotComputable extends Exception {
  public NotComputable(String reason) {
    super(reason, null, false, false);
  }

  public String reason() {
    return String.valueOf(getMessage());
  }
}
