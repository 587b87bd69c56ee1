package io.carpool.cli.common;

import io.carpool.Internal;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.PrintStream;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;

/**
 * Results go to {@code out}; progress, warnings and errors to {@code err}.
 *
 * @param watched whether a person is looking at {@code err}
 */
@Internal
public record Terminal(PrintStream out, PrintStream err, boolean watched) {
  public static final Charset ENCODING = StandardCharsets.UTF_8;

  private static final int BAR = 30;

  /** Java cannot tell whether stderr is a terminal, so the launcher says. */
  public static Terminal system() {
    return new Terminal(
        new PrintStream(new FileOutputStream(FileDescriptor.out), true, ENCODING),
        new PrintStream(new FileOutputStream(FileDescriptor.err), true, ENCODING),
        Boolean.getBoolean("carpool.terminal"));
  }

  public void error(String message) {
    clearBar();
    err.println(
        "carpool: " + message + (message.endsWith(".") || message.endsWith("?") ? "" : "."));
  }

  /** Draws a bar in place, and removes it at the end. */
  public void progress(String doing, int done, int total) {
    if (done >= total) {
      clearBar();
    } else if (watched) {
      drawBar(doing, (double) done / total, done + "/" + total);
    }
  }

  /** Draws a bar in place, filled to a fraction from 0 to 1. */
  void drawBar(String doing, double fraction, String after) {
    int filled = (int) (BAR * Math.max(0, Math.min(1, fraction)));
    String bar = "#".repeat(filled) + "-".repeat(BAR - filled);
    err.print("\r" + doing + " [" + bar + "] " + after + "\033[K");
  }

  public void clearBar() {
    if (watched) {
      err.print("\r\033[K");
    }
  }
}
