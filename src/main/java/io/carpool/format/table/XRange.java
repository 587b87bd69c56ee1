package io.carpool.format.table;

import io.carpool.Internal;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** The bins that {@code --x-range} keeps. */
@Internal
public record XRange(double low, double high) {
  /** Lets a bound of 0.1 include a bin that was stored as float32. */
  private static final double SLACK = 1e-7;

  public static XRange parse(String text) {
    int colon = text.indexOf(':');
    double low = colon < 0 ? Double.NaN : bound(text.substring(0, colon), -1);
    double high = bound(text.substring(colon + 1), 1);
    if (!(low <= high)) {
      throw new BadFile(
          "--x-range "
              + BadFile.quote(text)
              + ": not a range. Give LO:HI with LO at most HI, as in 0.02:0.3 or :0.3.");
    }
    return new XRange(low - SLACK * Math.abs(low), high + SLACK * Math.abs(high));
  }

  private static double bound(String text, int side) {
    if (text.isBlank()) {
      return side * Double.POSITIVE_INFINITY;
    }
    String number = NumberText.toJava(text.strip());
    return number == null ? Double.NaN : Double.parseDouble(number);
  }

  /** The indices, out of {@code bins}, that the range keeps; all of them without a range. */
  public static int[] keep(@Nullable String text, double @Nullable [] x, int bins) {
    int[] kept = Indices.upTo(bins);
    if (text == null) {
      return kept;
    }
    if (x == null) {
      throw new BadFile(
          "--x-range needs x values, and none were found. Name them with --x-column, or leave out"
              + " --x-range.");
    }
    XRange range = parse(text);
    int count = 0;
    for (int i = 0; i < bins; i++) {
      if (x[i] >= range.low && x[i] <= range.high) {
        kept[count++] = i;
      }
    }
    if (count == 0) {
      throw new BadFile(
          "--x-range "
              + text
              + " keeps no bin, as x goes "
              + Phrases.span(x)
              + ". Widen the range.");
    }
    return Arrays.copyOf(kept, count);
  }
}
