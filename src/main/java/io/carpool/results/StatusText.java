package io.carpool.results;

import static io.carpool.campaign.Words.count;
import static io.carpool.campaign.Words.number;

import com.fasterxml.jackson.databind.JsonNode;
import io.carpool.campaign.Report;
import io.carpool.campaign.Warning;
import io.carpool.diagnose.Parameter;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** A report in a few plain sentences, and many as a table. */
public final class StatusText {
  private StatusText() {}

  /** The sentences, then the warnings with their commands. */
  public static String of(Report report) {
    StringBuilder text = new StringBuilder(sentences(report));
    for (Warning warning : report.warnings()) {
      text.append(warning(warning));
      if (warning.command() != null) {
        text.append("    ").append(warning.command()).append('\n');
      }
    }
    return text.toString();
  }

  /** One line. */
  public static String warning(Warning warning) {
    return "Warning " + warning.code() + ": " + warning.message() + "\n";
  }

  /** All but the warnings. */
  public static String sentences(Report report) {
    List<String> lines = new ArrayList<>();
    lines.add(report.campaign() + ": " + report.decision() + ". " + report.summary());
    lines.add(
        count(report.pairs(), "pair")
            + " and "
            + count(report.surrogates(), "surrogate")
            + " in all"
            + (report.bins() == null ? "" : ", of " + count(report.bins(), "bin"))
            + ".");
    if (report.error() != null) {
      lines.add(
          "The covariance's elements have a standard error of "
              + number(report.error())
              + " (target "
              + shown(report.targetError())
              + ")"
              + (report.equivalentSimulations() == null
                  ? "."
                  : ", as from "
                      + count(Math.round(report.equivalentSimulations()), "plain simulation")
                      + "."));
    }
    if (report.positiveDefinite() != null) {
      lines.add(inverse(report, report.positiveDefinite()));
    }
    for (Parameter parameter : report.parameters()) {
      lines.add(
          String.format(
              Locale.ROOT,
              "%s: Fisher sigma %.3g; validated sigma %.3g, known to %.1f%%%s.",
              parameter.name(),
              parameter.sigma(),
              parameter.validatedSigma(),
              100 * parameter.relativeError(),
              report.analysed()
                  ? ""
                  : " (at " + count(Objects.requireNonNull(report.tests()).pairs(), "pair") + ")"));
    }
    return String.join("\n", lines) + "\n";
  }

  private static String inverse(Report report, boolean positiveDefinite) {
    String why = report.missing().get("precision");
    String paper =
        "The paper's estimate is " + (positiveDefinite ? "" : "not ") + "positive definite";
    return why == null
        ? paper + "; for a likelihood, use the regularised one."
        : paper + ". The regularised one " + why + ".";
  }

  /** One row for each report, given as JSON since it may come from another instance. */
  public static String table(List<JsonNode> rows) {
    if (rows.isEmpty()) {
      return """
      No campaigns yet. Start one with:
        carpool publish NAME --simulations FILES --surrogates FILES
      """;
    }
    int width =
        Math.max(
            8,
            rows.stream().mapToInt(row -> row.path("campaign").asText().length()).max().orElse(0));
    String format = "%-" + width + "s  %-15s  %6s  %10s  %8s  %8s  %16s  %8s%n";
    StringBuilder text =
        new StringBuilder(
            String.format(
                Locale.ROOT,
                format,
                "campaign",
                "decision",
                "pairs",
                "surrogates",
                "error",
                "target",
                "more simulations",
                "warnings"));
    for (JsonNode row : rows) {
      text.append(
          String.format(
              Locale.ROOT,
              format,
              row.path("campaign").asText(),
              row.path("decision").asText(),
              row.path("pairs"),
              row.path("surrogates"),
              shown(row.path("error").numberValue()),
              shown(row.path("targetError").numberValue()),
              row.path("simulationsNeeded").asText("-"),
              row.path("warnings").size()));
    }
    return text.toString();
  }

  private static String shown(@Nullable Number value) {
    return value == null ? "-" : number(value.doubleValue());
  }
}
