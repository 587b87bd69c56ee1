package io.carpool.results;

import io.carpool.campaign.History;
import io.carpool.campaign.Tests;
import io.carpool.diagnose.Assessment;
import io.carpool.diagnose.InverseError;
import java.time.Instant;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** The history with one row for each number of pairs. What was not computed is an empty cell. */
final class HistoryCsv {
  private static final List<String> FIRST_COLUMNS =
      List.of("pairs", "surrogates", "error", "sampleError", "time");

  /** They come last, so that the other columns keep their places. */
  private static final List<Map.Entry<String, Function<InverseError, @Nullable Double>>>
      INVERSE_COLUMNS =
          List.of(
              Map.entry("inverse.inflation", InverseError::inflation),
              Map.entry("inverse.standardError", InverseError::standardError),
              Map.entry("inverse.fromPool", InverseError::fromPool),
              Map.entry("inverse.bound", InverseError::bound),
              Map.entry("inverse.equivalentSimulations", InverseError::equivalentSimulations));

  private HistoryCsv() {}

  /** {@code parameters} names the columns of the Fisher errors. */
  static String of(History history, List<String> parameters) {
    Map<Integer, Map<String, String>> rows = new TreeMap<>();
    for (Tests tests : history.tests()) {
      Map<String, String> row = row(rows, tests.pairs(), tests.surrogates());
      if (tests.varianceReduction() != null) {
        put(row, "medianVarianceReduction", tests.varianceReduction().median());
      }
      Estimator.IN_ORDER.forEach(each -> put(row, each.word(), each.in(tests), parameters));
    }
    for (History.Point point : history.points()) {
      Map<String, String> row = row(rows, point.pairs(), point.surrogates());
      put(row, "error", point.error());
      put(row, "sampleError", point.sampleError());
      row.put("time", point.time() > 0 ? Instant.ofEpochMilli(point.time()).toString() : "");
    }
    Set<String> columns = new LinkedHashSet<>(FIRST_COLUMNS);
    rows.values().forEach(row -> columns.addAll(row.keySet()));
    columns.addAll(INVERSE_COLUMNS.stream().map(Map.Entry::getKey).toList());
    for (InverseError inverse : history.inverses()) {
      Map<String, String> row = rows.get(inverse.pairs());
      Map<String, String> own =
          row == null ? row(rows, inverse.pairs(), inverse.surrogates()) : row;
      INVERSE_COLUMNS.forEach(
          column -> put(own, column.getKey(), column.getValue().apply(inverse)));
    }
    List<String> lines = new ArrayList<>();
    lines.add(columns.stream().map(HistoryCsv::quoted).collect(Collectors.joining(",")));
    for (Map<String, String> row : rows.values()) {
      lines.add(
          columns.stream().map(c -> row.getOrDefault(c, "")).collect(Collectors.joining(",")));
    }
    return String.join("\n", lines) + "\n";
  }

  private static Map<String, String> row(
      Map<Integer, Map<String, String>> rows, int pairs, int surrogates) {
    Map<String, String> row = rows.computeIfAbsent(pairs, unused -> new LinkedHashMap<>());
    row.put("pairs", Integer.toString(pairs));
    row.put("surrogates", Integer.toString(surrogates));
    return row;
  }

  // Every column name starts with our own word, so a parameter's name cannot become a formula.
  private static void put(
      Map<String, String> row, String estimate, @Nullable Assessment of, List<String> parameters) {
    if (of == null) {
      return;
    }
    put(row, estimate + ".negativeLogLikelihood", of.negativeLogLikelihood());
    put(row, estimate + ".conditionNumber", of.conditionNumber());
    double[] sigma = of.sigma();
    for (int k = 0; sigma != null && k < Math.min(sigma.length, parameters.size()); k++) {
      put(row, estimate + ".sigma." + parameters.get(k), sigma[k]);
    }
  }

  private static void put(Map<String, String> row, String column, @Nullable Double value) {
    if (value != null && Double.isFinite(value)) {
      row.put(column, value.toString());
    }
  }

  private static String quoted(String name) {
    return name.matches("[\\w.]*") ? name : '"' + name.replace("\"", "\"\"") + '"';
  }
}
