package io.carpool.campaign;

import io.carpool.Internal;
import java.util.Collection;
import java.util.Locale;
import java.util.stream.Collectors;

/** Counts and lists as they read in a sentence. */
@Internal
public final class Words {
  private static final int LISTED = 8;

  private Words() {}

  /** "1 pair", "1,200 pairs". */
  public static String count(long count, String noun) {
    StringBuilder digits = new StringBuilder(Long.toString(count));
    for (int at = digits.length() - 3; at > 0; at -= 3) {
      digits.insert(at, ',');
    }
    return digits + " " + noun + (count == 1 ? "" : "s");
  }

  /** Three significant digits. */
  public static String number(double value) {
    return String.format(Locale.ROOT, "%.3g", value);
  }

  /** "seed 7", "seeds 1, 2 and 40 more". */
  public static String listed(String noun, Collection<?> items) {
    String first =
        items.stream().limit(LISTED).map(String::valueOf).collect(Collectors.joining(", "));
    return noun
        + (items.size() == 1 ? " " : "s ")
        + first
        + (items.size() > LISTED ? " and " + (items.size() - LISTED) + " more" : "");
  }
}
