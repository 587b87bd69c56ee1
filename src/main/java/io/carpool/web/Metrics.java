package io.carpool.web;

import com.fasterxml.jackson.databind.JsonNode;
import io.carpool.diagnose.Decision;
import io.carpool.stream.Engine;
import io.carpool.stream.Unavailable;
import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.prometheusmetrics.PrometheusConfig;
import io.micrometer.prometheusmetrics.PrometheusMeterRegistry;
import java.util.List;

/** Prometheus metrics, made afresh for each scrape so that none can go stale. */
final class Metrics {
  static final String CONTENT_TYPE = "text/plain; version=0.0.4; charset=utf-8";

  private record Field(String json, String metric, String help) {}

  private static final List<Field> FIELDS =
      List.of(
          new Field("bins", "bins", "Bins of a run."),
          new Field("pairs", "pairs", "Simulations that have their surrogate."),
          new Field("surrogates", "surrogates", "Surrogates, paired ones too."),
          new Field("waitingSimulations", "waiting.simulations", "Simulations with no surrogate."),
          new Field("rejected", "rejected.runs", "Runs that came and do not count."),
          new Field("error", "error", "RMS standard error of the covariance's elements."),
          new Field("targetError", "target.error", "The error to reach."),
          new Field(
              "equivalentSimulations",
              "equivalent.simulations",
              "Plain simulations of this error."),
          new Field("simulationsNeeded", "simulations.needed", "Simulations still to run."),
          new Field("surrogatesNeeded", "surrogates.needed", "Surrogates still to run."),
          new Field("positiveDefinite", "positive.definite", "1 if the paper's estimate is."),
          new Field("analysed", "analysed", "1 if the analysis has every run."),
          new Field(
              "inverse/inflation",
              "inflation",
              "What the inverse's errors add to a parameter's variance."),
          new Field(
              "inverse/standardError",
              "inflation.standard.error",
              "Standard error of the inflation."),
          new Field(
              "inverse/fromPool",
              "inflation.from.pool",
              "The part of it that more surrogates remove."),
          new Field(
              "inverse/bound", "inflation.bound", "The cautious inflation that the stop uses."),
          new Field(
              "inverse/equivalentSimulations",
              "inverse.equivalent.simulations",
              "Plain simulations of this bound."),
          new Field("inverse/pairs", "inverse.pairs", "Pairs that the inflation was measured on."),
          new Field("targetInflation", "target.inflation", "The bound to reach."),
          new Field("rebuilding", "rebuilding", "1 while the runs are added up again."),
          new Field(
              "analysisProgress", "analysis.progress", "Share of a long analysis that is done."));

  private final PrometheusMeterRegistry registry =
      new PrometheusMeterRegistry(PrometheusConfig.DEFAULT);

  private Metrics() {}

  /** While the service cannot vouch for the campaigns, they are left out and ready is 0. */
  static String scrape(Cluster cluster) {
    Metrics metrics = new Metrics();
    boolean ready = true;
    try {
      cluster.reports().forEach(metrics::add);
    } catch (Unavailable | Refusal e) {
      ready = false;
    }
    try {
      metrics.add(cluster.engine());
    } catch (Unavailable e) {
      ready = false;
    }
    metrics.gauge("ready", "1 if the campaigns below are up to date.", ready ? 1 : 0);
    String text = metrics.registry.scrape();
    metrics.registry.close();
    return text;
  }

  private void add(Engine engine) {
    Counter.builder("carpool.rejected.records")
        .description("Records that this instance has sent to carpool.rejected.")
        .register(registry)
        .increment((double) engine.rejected());
    gauge("lag.records", "Records of carpool.runs still to be read.", (double) engine.lag());
  }

  private void add(JsonNode report) {
    String name = report.path("campaign").asText();
    for (Field field : FIELDS) {
      JsonNode value = report.at("/" + field.json());
      if (value.isNumber() || value.isBoolean()) {
        gauge(field.metric(), field.help(), value.asDouble(), "campaign", name);
      }
    }
    gauge("warnings", "Warnings in the status.", report.path("warnings").size(), "campaign", name);
    for (Decision decision : Decision.values()) {
      boolean named = decision.name().equals(report.path("decision").asText());
      int holds = named && !report.path("rebuilding").asBoolean() ? 1 : 0;
      gauge(
          "decision", "1 for the decision.", holds, "campaign", name, "decision", decision.name());
    }
  }

  private void gauge(String metric, String help, double value, String... labels) {
    Gauge.builder("carpool." + metric, () -> value)
        .description(help)
        .tags(labels)
        .register(registry);
  }
}
