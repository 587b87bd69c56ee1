package io.carpool.campaign;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.carpool.Shared;
import io.carpool.bench.Dataset;
import io.carpool.format.Inputs;
import io.carpool.results.Estimator;
import io.carpool.results.Json;
import io.carpool.results.ResultFiles;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * Results folders against the oracle's own check, on whole statistics. By default every 23rd
 * combination of the settings; all 240 with {@code -Doracle.all=true}.
 */
@Order(2) // It is long, so it starts early.
class OracleCheckTest {
  private static final int STRIDE = Boolean.getBoolean("oracle.all") ? 1 : 23;

  @TempDir Path scratch;

  record Source(String name, Path simulations, Path surrogates) {}

  record Case(
      String folder,
      String simulations,
      String surrogates,
      int pairs,
      int neighbours,
      String pool,
      double[][] derivatives,
      Double targetInflation) {}

  @Test
  void shouldPassTheOraclesCheck() throws IOException, InterruptedException {
    Path oracle = Shared.file("reference");
    // No package of Debian 12 has a SciPy that is new enough, so CI cannot require one.
    String python = "python3";
    String imports = "python3 -c 'from scipy.optimize import isotonic_regression'";
    assumeTrue(
        new ProcessBuilder("sh", "-c", imports).start().waitFor() == 0,
        "needs python3 with SciPy 1.12 or later");
    List<Case> cases = new ArrayList<>();
    int number = 0;
    for (Source source : sources()) {
      Dataset data = read(source);
      for (int neighbours : List.of(1, 3, 5)) {
        for (int choice = 0; choice < 16; choice++) {
          if (number++ % STRIDE == 0) {
            Case next =
                new Case(
                    scratch.resolve(source.name() + "-q" + neighbours + "-" + choice).toString(),
                    source.simulations().toString(),
                    source.surrogates().toString(),
                    (choice & 1) == 0 ? 20 : 200,
                    neighbours,
                    (choice & 2) == 0 ? "all" : "separate",
                    (choice & 4) == 0 ? new double[0][] : data.derivatives().rows(),
                    (choice & 8) == 0 ? null : 0.05);
            write(data, next);
            cases.add(next);
          }
        }
      }
    }
    Path list = Files.writeString(scratch.resolve("cases.json"), Json.compact(cases));
    ProcessBuilder check =
        new ProcessBuilder(
            python, "-B", "src/test/resources/oracle/check.py", oracle.toString(), list.toString());
    check.environment().put("OPENBLAS_NUM_THREADS", "1");
    Process process = check.redirectErrorStream(true).start();
    assertThat(new String(process.getInputStream().readAllBytes(), UTF_8))
        .isEqualToIgnoringNewLines("checked " + (240 + STRIDE - 1) / STRIDE);
    assertThat(process.waitFor()).isZero();
  }

  private static List<Source> sources() {
    List<Source> sources = new ArrayList<>();
    for (String name : List.of("pk", "xi", "pdf", "bk")) {
      Path folder = Path.of("bench/data", name);
      sources.add(
          new Source(name, folder.resolve("simulations.npy"), folder.resolve("surrogates.npy")));
    }
    Path sdss = Shared.file("data/public/sdss-mgs");
    sources.add(
        new Source(
            "sdss-mgs",
            sdss.resolve("post-reconstruction.npy"),
            sdss.resolve("pre-reconstruction.npy")));
    return sources;
  }

  /** The bispectra and the survey's mocks have no derivatives, so two runs stand in. */
  private static Dataset read(Source source) {
    if (Dataset.NAMES.contains(source.name())) {
      return Dataset.read(source.name());
    }
    double[][] simulations = Inputs.matrix(source.simulations(), null).rows();
    double[][] derivatives = new double[simulations[0].length][];
    for (int bin = 0; bin < derivatives.length; bin++) {
      derivatives[bin] = new double[] {simulations[998][bin], simulations[999][bin]};
    }
    return new Dataset(
        simulations,
        Inputs.matrix(source.surrogates(), null).rows(),
        new double[0][],
        new Table(derivatives));
  }

  private static void write(Dataset data, Case wanted) throws IOException {
    Settings settings =
        Settings.NONE
            .with(Setting.NEIGHBOURS, wanted.neighbours())
            .with(Setting.POOL, wanted.pool())
            .with(Setting.TARGET_INFLATION, wanted.targetInflation())
            .with(
                Setting.DERIVATIVES, wanted.derivatives().length == 0 ? null : data.derivatives());
    Results results = data.campaign(wanted.pairs(), data.surrogates().length, settings).results();
    ResultFiles files = new ResultFiles(results, Estimator.REGULARISED);
    Path folder = Files.createDirectory(Path.of(wanted.folder()));
    for (String name : files.folder()) {
      try (OutputStream out = Files.newOutputStream(folder.resolve(name))) {
        files.writer(name).writeTo(out);
      }
    }
  }
}
