package io.carpool.cli.common;

import io.carpool.Internal;
import java.time.Duration;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Shows on stderr how far an analysis is, once it has taken two seconds. A terminal gets a bar that
 * is drawn in place, and a log gets a line every ten seconds. Any thread may call it.
 */
@Internal
public final class AnalysisProgress implements AutoCloseable {
  private static final Duration SILENT = Duration.ofSeconds(2);
  private static final Duration BETWEEN_BARS = Duration.ofMillis(100);
  private static final Duration BETWEEN_LINES = Duration.ofSeconds(10);

  private final Terminal terminal;
  private final LongSupplier nanoTime;
  private long nextAt;
  private boolean drawn;

  /** The two seconds count from now. */
  public AnalysisProgress(Terminal terminal) {
    this(terminal, System::nanoTime);
  }

  AnalysisProgress(Terminal terminal, LongSupplier nanoTime) {
    this.terminal = terminal;
    this.nanoTime = nanoTime;
    nextAt = nanoTime.getAsLong() + SILENT.toNanos();
  }

  /** Call it as often as you like. The fraction is from 0 to 1, or null where it is not known. */
  public synchronized void show(String campaign, @Nullable Double fraction) {
    long now = nanoTime.getAsLong();
    if (now - nextAt < 0) {
      return;
    }
    String doing = "Analysing " + campaign;
    String percent = fraction == null ? "" : (int) (100 * fraction) + "%";
    if (terminal.watched()) {
      terminal.drawBar(doing, fraction == null ? 0 : fraction, percent);
      drawn = true;
    } else {
      terminal.err().println(doing + (fraction == null ? "." : ": " + percent + " done."));
    }
    nextAt = now + (terminal.watched() ? BETWEEN_BARS : BETWEEN_LINES).toNanos();
  }

  /** Removes the bar. */
  @Override
  public synchronized void close() {
    if (drawn) {
      terminal.clearBar();
      drawn = false;
    }
  }
}
