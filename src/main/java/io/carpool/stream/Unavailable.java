package io.carpool.stream;

import io.carpool.Internal;

/** The service cannot vouch for an answer just now. Asking again is safe. */
@Internal
public final class Unavailable extends RuntimeException {
  public Unavailable(String why) {
    super(why, null, false, false);
  }
}
