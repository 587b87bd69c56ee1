package io.carpool.format;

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

  static FormatException cutShort(String cause) {
    return cutShort(cause, "Wait until it is written, or write it again.");
  }

  static FormatException cutShort(String cause, String fix) {
    return new FormatException(cause + ", so the file looks incomplete. " + fix, true);
  }

  static FormatException damaged(String what) {
    return new FormatException(what + ". The file is damaged: write it again.");
  }

  /** Text from a file, made short and harmless enough for a one-line message. */
  static String excerpt(String text) {
    StringBuilder shown = new StringBuilder();
    for (int i = 0; i < Math.min(text.length(), 60); i++) {
      shown.append(Character.isISOControl(text.charAt(i)) ? ' ' : text.charAt(i));
    }
    return text.length() > 60 ? shown + "..." : shown.toString();
  }

  static String quote(String text) {
    return "'" + excerpt(text) + "'";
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
