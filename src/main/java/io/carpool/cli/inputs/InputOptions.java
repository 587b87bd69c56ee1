package io.carpool.cli.inputs;

import io.carpool.Internal;
import io.carpool.campaign.BadInput;
import io.carpool.campaign.Names;
import io.carpool.campaign.Role;
import io.carpool.cli.common.SeedWord;
import io.carpool.format.SeedPattern;
import io.carpool.format.Selection;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The INPUTS of {@code publish} and {@code estimate}. */
@Internal
public final class InputOptions {
  @Option(
      names = "--simulations",
      paramLabel = "SOURCE",
      description =
          "A quoted pattern such as 'runs/{seed}/Pk.txt', a table with one run to a row, or one"
              + " run's file with --seed. 'pk_{north,south}.txt' joins several files. Repeatable.")
  private List<String> simulations = new ArrayList<>();

  @Option(names = "--surrogates", paramLabel = "SOURCE", description = "Likewise.")
  private List<String> surrogates = new ArrayList<>();

  @Option(
      names = "--seed",
      paramLabel = "S",
      parameterConsumer = SeedWord.class,
      description = "The seed of a single run's file.")
  private List<String> seeds = new ArrayList<>();

  @Mixin private SelectionOptions selection;

  @Option(
      names = "--surrogate-column",
      paramLabel = "COLUMN",
      split = ",",
      description = "The surrogates' --column, where the two codes differ.")
  private @Nullable List<String> surrogateColumns;

  @Option(names = "--surrogate-x-column", paramLabel = "COLUMN", description = "Likewise.")
  private @Nullable String surrogateXColumn;

  @Option(names = "--surrogate-key", paramLabel = "KEY", description = "Likewise.")
  private @Nullable String surrogateKey;

  @Option(names = "--surrogate-seed-column", paramLabel = "COLUMN", description = "Likewise.")
  private @Nullable String surrogateSeedColumn;

  @Option(
      names = "--cost",
      paramLabel = "C",
      description = "What each of these runs took, in any one unit, such as core-hours.")
  private @Nullable Double cost;

  /** The surrogates first, so that the history shows each simulation against the whole pool. */
  public List<Source> sources() {
    if (simulations.isEmpty() && surrogates.isEmpty()) {
      throw new BadInput(
          "no runs are given. Give --simulations SOURCE, --surrogates SOURCE or both");
    }
    if (seeds.size() > 1) {
      throw new BadInput(
          "--seed is given twice. Publish one run at a time, or give a {seed} pattern");
    }
    if (cost != null && !(cost > 0 && Double.isFinite(cost))) {
      throw new BadInput("--cost must be a positive number");
    }
    if (cost != null && !simulations.isEmpty() && !surrogates.isEmpty()) {
      throw new BadInput(
          "--cost would hold for simulations and surrogates alike. Publish them apart, or set"
              + " --simulation-cost and --surrogate-cost");
    }

    List<Source> sources = new ArrayList<>();
    add(Role.SURROGATE, surrogates, ofSurrogates(), sources);
    add(Role.SIMULATION, simulations, selection.selection(), sources);
    return sources;
  }

  public Selection ofSurrogates() {
    return selection
        .selection()
        .renamed(surrogateColumns, surrogateXColumn, surrogateKey, surrogateSeedColumn);
  }

  private void add(Role role, List<String> paths, Selection selection, List<Source> sources) {
    String seed = seeds.isEmpty() ? null : seeds.get(0);
    for (String path : paths) {
      if (seed != null && (paths.size() > 1 || SeedPattern.isPattern(path))) {
        throw new BadInput("--seed goes with one file for each role, and with no {seed} pattern");
      }
      sources.add(new Source(role, path, selection, seed == null ? null : Names.seed(seed), cost));
    }
  }
}
