package io.carpool.bench;

import static io.carpool.bench.Markdown.fixed;
import static io.carpool.bench.Markdown.percent;
import static io.carpool.bench.Markdown.row;
import static io.carpool.bench.Markdown.table;

import io.carpool.estimate.NotComputable;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;

/** Prints the tables of docs/accuracy.md. Run it from the project's root; it is seeded. */
public final class Accuracy {
  private Accuracy() {}

  public static void main(String[] args) throws NotComputable {
    divergences();
    stops();
    sigmas();
    alarms();
    calibration();
    modelStops();
    reductions();
  }

  private static void divergences() {
    table(
        "Divergence from the truth",
        "statistic",
        "pairs",
        "sample covariance",
        "the paper's",
        "regularised");
    Random random = new Random(1);
    for (String name : Dataset.NAMES) {
      Dataset data = Dataset.read(name);
      for (int pairs : List.of(20, 50, 200, 500, 2000)) {
        divergenceRow(name, data, pairs, random);
      }
    }
    for (int pairs : List.of(20, 200)) {
      divergenceRow("pk, useless surrogate", Dataset.read("pk").mismatched(), pairs, random);
    }
  }

  private static void divergenceRow(String name, Dataset data, int pairs, Random random) {
    DataTrials.Divergences found = DataTrials.divergences(data, pairs, 20, random);
    row(
        name,
        fixed(pairs, 0),
        nats(found.sample()),
        nats(found.paper()),
        nats(found.regularised()));
  }

  private static String nats(double[] divergences) {
    long singular = DataTrials.singular(divergences);
    return singular > 0
        ? "no inverse in " + singular + "/" + divergences.length
        : fixed(Scores.mean(divergences), 2);
  }

  private static void stops() {
    table(
        "The stop rule",
        "statistic",
        "target",
        "stops at (median pairs)",
        "plain simulations needed",
        "true error / target: RMS",
        "90th percentile");
    Random random = new Random(2);
    for (String name : Dataset.NAMES) {
      Dataset data = Dataset.read(name);
      double plainTerm = data.campaign(2000, 5000).report(null).budget().plainTerm();
      for (double target : List.of(0.05, 0.1)) {
        DataTrials.Stops stops = DataTrials.stops(() -> data.shuffled(random), target, 200);
        row(
            name,
            fixed(target, 2),
            fixed(Scores.quantile(stops.pairs(), 0.5), 0),
            fixed(plainTerm / (target * target), 0),
            fixed(Scores.rms(stops.errorOverTarget()), 2),
            fixed(Scores.quantile(stops.errorOverTarget(), 0.9), 2));
      }
    }
  }

  private static void sigmas() throws NotComputable {
    table(
        "Parameter errors",
        "statistic",
        "pairs",
        "Fisher σ / true scatter",
        "validated σ / true scatter");
    Random random = new Random(3);
    for (String name : Dataset.NAMES) {
      for (int pairs : List.of(20, 200)) {
        DataTrials.Sigmas sigmas = DataTrials.sigmas(Dataset.read(name), pairs, 50, random);
        row(name, fixed(pairs, 0), listed(sigmas.fisher()), listed(sigmas.validated()));
      }
    }
  }

  private static String listed(double[] ratios) {
    return Arrays.stream(ratios).mapToObj(r -> fixed(r, 2)).collect(Collectors.joining(", "));
  }

  private static void alarms() {
    table("The outlier check", "statistic", "pairs", "good pairs flagged", "swapped seeds found");
    Random random = new Random(4);
    for (String name : Dataset.NAMES) {
      for (int pairs : List.of(30, 200)) {
        DataTrials.Alarms alarms = DataTrials.alarms(Dataset.read(name), pairs, 1000, random);
        row(name, fixed(pairs, 0), percent(alarms.ofGood(), 3), percent(alarms.ofSwapped(), 1));
      }
    }
  }

  private static void calibration() {
    table(
        "Model: bias and intervals",
        "pairs",
        "bias of the variances",
        "bias × N",
        "95% intervals that cover: elements",
        "means");
    Random random = new Random(5);
    for (int pairs : List.of(25, 50, 100, 400)) {
      ModelTrials.Calibration found = ModelTrials.calibration(pairs, 3000, 2000, random);
      row(
          fixed(pairs, 0),
          percent(found.bias(), 2) + " ± " + percent(found.biasError(), 2),
          fixed(found.bias() * pairs, 2),
          percent(found.coverage(), 1),
          percent(found.meanCoverage(), 1));
    }
  }

  private static void modelStops() {
    table(
        "Model: the stop rule",
        "target",
        "stops at (median pairs)",
        "true error / target: RMS",
        "90th percentile");
    Random random = new Random(6);
    for (double target : List.of(0.035, 0.05, 0.07)) {
      DataTrials.Stops stops = ModelTrials.stops(target, 500, random);
      row(
          fixed(target, 3),
          fixed(Scores.quantile(stops.pairs(), 0.5), 0),
          fixed(Scores.rms(stops.errorOverTarget()), 2),
          fixed(Scores.quantile(stops.errorOverTarget(), 0.9), 2));
    }
  }

  private static void reductions() {
    table("Model: variance reduction", "correlation", "pairs", "reported", "on held-out pairs");
    Random random = new Random(7);
    for (double correlation : List.of(0.9, 0.98, 0.99998)) {
      for (int pairs : List.of(25, 200, 1000)) {
        ModelTrials.Reductions found = ModelTrials.reductions(correlation, pairs, 200, random);
        row(
            Double.toString(correlation),
            fixed(pairs, 0),
            fixed(found.reported(), 1),
            fixed(found.heldOut(), 1));
      }
    }
  }
}
