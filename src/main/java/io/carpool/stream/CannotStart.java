package io.carpool.stream;

/** The service cannot run as it is set up. The message says what to do. */
public final class CannotStart extends RuntimeException {
  public CannotStart(String message) {
    super(message);
  }

  CannotStart(String message, Throwable cause) {
    super(message + ": " + rootMessage(cause), cause);
  }

  static String rootMessage(Throwable fault) {
    Throwable root = fault;
    while (root.getCause() != null) {
      root = root.getCause();
    }
    return root.getMessage() == null ? root.getClass().getSimpleName() : root.getMessage();
  }
}
