package io.carpool.cli.inputs;

import io.carpool.Internal;
import io.carpool.campaign.BadInput;
import io.carpool.campaign.Setting;
import io.carpool.campaign.Settings;
import io.carpool.campaign.Table;
import io.carpool.cli.common.Terminal;
import io.carpool.format.Selection;
import io.carpool.format.SettingFile;
import java.nio.file.Files;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The SETTINGS of {@code configure} and {@code estimate}, as a change that names those given. */
@Internal
public final class SettingsOptions {
  private Settings change = Settings.NONE;

  @Option(
      names = "--target-inflation",
      paramLabel = "F",
      description = {
        "The most that errors in the inverse may add to a fitted parameter's variance, as a"
            + " fraction. 0.05 is a good choice.",
        "Alone, it replaces the default --target-error; with other targets, all must hold."
      })
  private @Nullable Double targetInflation;

  @Option(
      names = "--target-error",
      paramLabel = "E",
      description = "RMS standard error of the elements, in units of sqrt(Cii Cjj). Default: 0.05.")
  private @Nullable Double targetError;

  @Option(
      names = "--target-equivalent",
      paramLabel = "N",
      description = "Instead: as good as N plain simulations.")
  private @Nullable Double targetEquivalent;

  @Option(
      names = "--target-parameter-error",
      paramLabel = "E",
      description = "Also: the relative standard error of every validated parameter error.")
  private @Nullable Double targetParameterError;

  @Option(
      names = "--neighbours",
      paramLabel = "Q",
      description = "The paper's q: odd, at most 9. Default: 1.")
  private @Nullable Integer neighbours;

  @Option(
      names = "--dense-mean",
      negatable = true,
      description = "Use the full control matrix for the mean.")
  private @Nullable Boolean denseMean;

  @Option(
      names = "--pool",
      paramLabel = "all|separate",
      description = "Every surrogate (default), or the unpaired ones alone as in the paper.")
  private @Nullable String pool;

  @Option(
      names = "--surrogate-covariance",
      paramLabel = "FILE",
      description = "The surrogate's known covariance, in place of the pool's.")
  private @Nullable String surrogateCovariance;

  @Option(
      names = "--surrogate-mean",
      paramLabel = "FILE",
      description = "The surrogate's known mean, in place of the pool's.")
  private @Nullable String surrogateMean;

  @Option(
      names = "--simulation-cost",
      paramLabel = "C",
      description = "In any one unit. Default: the mean of the runs' own --cost, else 100.")
  private @Nullable Double simulationCost;

  @Option(names = "--surrogate-cost", paramLabel = "C", description = "Likewise, else 1.")
  private @Nullable Double surrogateCost;

  @Option(
      names = "--derivatives",
      paramLabel = "FILE",
      description = "Bins x parameters; a header names the parameters.")
  private @Nullable String derivatives;

  @Option(
      names = "--derivatives-x-column",
      paramLabel = "COLUMN",
      description = "The column of --derivatives that is x, or 'none'. Default: one named like x.")
  private @Nullable String derivativesXColumn;

  @Option(
      names = "--reference-covariance",
      paramLabel = "FILE",
      description = "Held-out truth for the paper's tests.")
  private @Nullable String referenceCovariance;

  @Option(
      names = "--reference-simulations",
      paramLabel = "FILE",
      description = "The same from held-out simulations, one to a row.")
  private @Nullable String referenceSimulations;

  @Option(
      names = "--x-values",
      paramLabel = "FILE",
      description = {
        "Where the bins lie, for runs that do not say.",
        "Any FILE above may be FILE:KEY, for one array of several."
      })
  private @Nullable String xValues;

  /**
   * Reads the files, says what each held, and checks every value.
   *
   * @param runs how the surrogates are read; a file that has x values is cut to the same bins
   */
  public Settings read(Selection runs, Terminal terminal) {
    change = Settings.NONE;
    set(Setting.TARGET_INFLATION, targetInflation);
    set(Setting.TARGET_ERROR, targetError);
    set(Setting.TARGET_EQUIVALENT, targetEquivalent);
    set(Setting.TARGET_PARAMETER_ERROR, targetParameterError);
    set(Setting.NEIGHBOURS, neighbours);
    set(Setting.DENSE_MEAN, denseMean);
    set(Setting.POOL, pool);
    set(Setting.SIMULATION_COST, simulationCost);
    set(Setting.SURROGATE_COST, surrogateCost);
    load(Setting.SURROGATE_COVARIANCE, surrogateCovariance, runs, terminal);
    load(Setting.SURROGATE_MEAN, surrogateMean, runs, terminal);
    load(Setting.DERIVATIVES, derivatives, runs, terminal);
    load(Setting.REFERENCE_COVARIANCE, referenceCovariance, runs, terminal);
    load(Setting.REFERENCE_SIMULATIONS, referenceSimulations, runs, terminal);
    load(Setting.X_VALUES, xValues, runs, terminal);
    return change;
  }

  private void set(Setting<?> setting, @Nullable Object value) {
    change = value == null ? change : change.with(setting, value);
  }

  private void load(
      Setting<Table> setting, @Nullable String file, Selection runs, Terminal terminal) {
    if (file == null) {
      return;
    }
    int colon = file.lastIndexOf(':');
    boolean keyed =
        colon > 0
            && !Files.exists(Path.of(file))
            && Files.exists(Path.of(file.substring(0, colon)));
    Selection selection =
        new Selection(
            runs.columns(),
            setting.equals(Setting.DERIVATIVES) ? derivativesXColumn : null,
            runs.xRange(),
            keyed ? file.substring(colon + 1) : null,
            false,
            0,
            null,
            runs.header(),
            runs.flatten(),
            runs.runsInRows(),
            runs.runsInColumns());
    try {
      SettingFile read =
          SettingFile.read(setting, Path.of(keyed ? file.substring(0, colon) : file), selection);
      terminal.err().println("Read " + setting.flag() + " " + file + ": " + read.description());
      change = read.addTo(change);
    } catch (BadInput e) {
      throw new BadInput(file + ": " + e.getMessage());
    }
  }
}
