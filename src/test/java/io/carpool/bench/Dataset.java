package io.carpool.bench;

import io.carpool.campaign.Campaign;
import io.carpool.campaign.Role;
import io.carpool.campaign.Run;
import io.carpool.campaign.Settings;
import io.carpool.campaign.Table;
import io.carpool.format.Inputs;
import io.carpool.format.Matrix;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;

/** Paired runs with a known covariance. Row n of both tables is seed n. */
public record Dataset(
    double[][] simulations, double[][] surrogates, double[][] truth, Table derivatives) {

  /** The statistics under bench/data that have derivatives. */
  public static final List<String> NAMES = List.of("pk", "xi", "pdf");

  /**
   * A fresh copy, which the caller may change. The name is that of a statistic, or of one of its
   * surrogates, as in {@code pk/surrogates-close}.
   */
  public static Dataset read(String name) {
    Path surrogates =
        Path.of("bench/data", name + (name.contains("/") ? "" : "/surrogates") + ".npy");
    Path slopes = surrogates.resolveSibling("derivatives.txt");
    Matrix derivatives = Files.exists(slopes) ? Inputs.matrix(slopes, null) : null;
    return new Dataset(
        Inputs.matrix(surrogates.resolveSibling("simulations.npy"), null).rows(),
        Inputs.matrix(surrogates, null).rows(),
        Inputs.matrix(surrogates.resolveSibling("true-covariance.npy"), null).rows(),
        derivatives == null ? null : new Table(derivatives.columnNames(), derivatives.rows()));
  }

  /** The simulations that a statistic's true covariance was measured on. */
  static int truthRuns(String name) {
    return name.startsWith("bk") ? 7000 : 12_000;
  }

  /** These bins alone; one may be named twice. */
  public Dataset withBins(int... bins) {
    return new Dataset(
        columns(simulations, bins),
        columns(surrogates, bins),
        columns(rows(truth, bins), bins),
        new Table(derivatives.names(), rows(derivatives.rows(), bins)));
  }

  public Dataset everyFifthBin() {
    return withBins(IntStream.range(0, truth.length).filter(bin -> bin % 5 == 0).toArray());
  }

  /** Each simulation gets the surrogate of another seed, which explains nothing. */
  public Dataset mismatched() {
    double[][] reversed = surrogates.clone();
    Collections.reverse(Arrays.asList(reversed));
    return new Dataset(simulations, reversed, truth, derivatives);
  }

  /** The same pairs under other seeds, and the unpaired surrogates in another order. */
  public Dataset shuffled(Random random) {
    List<Integer> order = new ArrayList<>(IntStream.range(0, surrogates.length).boxed().toList());
    Collections.shuffle(order.subList(0, simulations.length), random);
    Collections.shuffle(order.subList(simulations.length, order.size()), random);
    int[] seeds = order.stream().mapToInt(seed -> seed).toArray();
    return new Dataset(
        rows(simulations, Arrays.copyOf(seeds, simulations.length)),
        rows(surrogates, seeds),
        truth,
        derivatives);
  }

  public Run simulation(int seed) {
    return new Run(Role.SIMULATION, Integer.toString(seed), simulations[seed]);
  }

  public Run surrogate(int seed) {
    return new Run(Role.SURROGATE, Integer.toString(seed), surrogates[seed]);
  }

  /** The first runs of each role, the surrogates first. */
  public List<Run> runs(int pairs, int pool) {
    List<Run> runs = new ArrayList<>();
    IntStream.range(0, pool).forEach(seed -> runs.add(surrogate(seed)));
    IntStream.range(0, pairs).forEach(seed -> runs.add(simulation(seed)));
    return runs;
  }

  public Campaign campaign(int pairs, int pool, Settings settings) {
    Campaign campaign = new Campaign("trial");
    campaign.configure(settings);
    runs(pairs, pool).forEach(campaign::add);
    return campaign;
  }

  public Campaign campaign(int pairs, int pool) {
    return campaign(pairs, pool, Settings.NONE);
  }

  private static double[][] rows(double[][] table, int[] rows) {
    return Arrays.stream(rows).mapToObj(row -> table[row]).toArray(double[][]::new);
  }

  private static double[][] columns(double[][] table, int[] bins) {
    return Arrays.stream(table)
        .map(row -> Arrays.stream(bins).mapToDouble(bin -> row[bin]).toArray())
        .toArray(double[][]::new);
  }
}
