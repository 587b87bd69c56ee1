package io.carpool.format;

import io.carpool.format.table.BadFile;

/** An input that cannot be read as asked. The message names the file, the cause and the fix. */
public final class FormatException extends RuntimeException {
  private final boolean incomplete;

  FormatException(String message) {
    this(message, false);
  }

  private FormatException(String message, boolean incomplete) {
    super(message);
    this.incomplete = incomplete;
  }

  FormatException(BadFile fault) {
    this(String.valueOf(fault.getMessage()), fault.incomplete());
    initCause(fault);
  }

  FormatException in(String file) {
    FormatException named = new FormatException(file + ": " + getMessage(), incomplete);
    named.initCause(this);
    return named;
  }

  /** Whether the file looks cut short or padded with NULs, as while it is being written. */
  public boolean incomplete() {
    return incomplete;
  }
}
