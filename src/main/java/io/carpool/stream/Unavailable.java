package io.carpool.stream;

/** The service cannot vouch for an answer just now. Asking again is safe. */
public final class Unavailable extends RuntimeException {
  public Unavailable(String why) {
    super(why, null, false, false);
  }
}
