package io.carpool.web;

import io.carpool.campaign.BadInput;
import io.carpool.campaign.Names;
import io.carpool.format.Selection;
import java.math.BigDecimal;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The query parameters of a run's PUT, spelled as the flags are or in camelCase. */
record RunQuery(Selection selection, @Nullable Double cost, boolean replace) {
  private static final List<String> NAMES =
      List.of(
          "column",
          "x-column",
          "x-range",
          "key",
          "flatten",
          "seed-column",
          "header",
          "cost",
          "replace");

  /** A misspelt name is refused: ignoring it would read the wrong numbers. */
  static RunQuery of(Map<String, List<String>> parameters) {
    Map<String, String> given = new HashMap<>();
    parameters.forEach(
        (written, values) -> {
          String name = written.replaceAll("([A-Z])", "-$1").toLowerCase(Locale.ROOT);
          if (!NAMES.contains(name)) {
            throw new BadInput(
                "there is no parameter " + Names.quoted(written) + ". There are " + NAMES);
          }
          given.put(name, String.join(",", values));
        });
    String columns = given.get("column");
    return new RunQuery(
        new Selection(
            columns == null ? List.of() : List.of(columns.split(",", -1)),
            given.get("x-column"),
            given.get("x-range"),
            given.get("key"),
            false,
            0,
            given.get("seed-column"),
            given.containsKey("header") ? isOn("header", given) : null,
            isOn("flatten", given),
            false,
            false),
        cost(given.get("cost")),
        isOn("replace", given));
  }

  private static @Nullable Double cost(@Nullable String written) {
    try {
      return written == null ? null : new BigDecimal(written).doubleValue();
    } catch (NumberFormatException e) {
      throw new BadInput("cost must be a number, not " + Names.quoted(String.valueOf(written)));
    }
  }

  private static boolean isOn(String name, Map<String, String> given) {
    return switch (given.getOrDefault(name, "false").toLowerCase(Locale.ROOT)) {
      case "", "true", "1" -> true;
      case "false", "0" -> false;
      default -> throw new BadInput(name + " must be true or false");
    };
  }
}
