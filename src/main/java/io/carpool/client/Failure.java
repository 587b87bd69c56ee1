package io.carpool.client;

import io.carpool.Internal;

/** A command cannot be done, through no fault of its input. The message says what to do. */
@Internal
public final class Failure extends RuntimeException {
  private final boolean passing;

  public Failure(String message) {
    this(message, false);
  }

  Failure(String message, boolean passing) {
    super(message);
    this.passing = passing;
  }

  /** Whether the service is away or busy, so that trying again may help. */
  public boolean isPassing() {
    return passing;
  }
}
