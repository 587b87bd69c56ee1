package io.carpool.bench;

import java.util.Locale;

/** Prints the tables of the docs. */
final class Markdown {
  private Markdown() {}

  static void table(String title, String... columns) {
    System.out.println("\n## " + title + "\n");
    System.out.println("| " + String.join(" | ", columns) + " |");
    System.out.println("|" + "---|".repeat(columns.length));
  }

  static void row(String... cells) {
    System.out.println("| " + String.join(" | ", cells) + " |");
  }

  static String fixed(double value, int decimals) {
    return String.format(Locale.ROOT, "%,." + decimals + "f", value);
  }

  static String percent(double share, int decimals) {
    return fixed(100 * share, decimals) + "%";
  }
}
