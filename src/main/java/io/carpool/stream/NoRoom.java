package io.carpool.stream;

import io.carpool.Internal;

/** A run or a setting would take the service past its memory or its number of campaigns. */
@Internal
public final class NoRoom extends RuntimeException {
  NoRoom(String why) {
    super(why, null, false, false);
  }
}
