package io.carpool.stream;

import io.carpool.Internal;
import io.carpool.stream.topology.StreamFailureHandler;

/** The service cannot run as it is set up. The message says what to do. */
@Internal
public final class CannotStart extends RuntimeException {
  public CannotStart(String message) {
    super(message);
  }

  CannotStart(String message, Throwable cause) {
    super(message + ": " + StreamFailureHandler.rootMessage(cause), cause);
  }
}
