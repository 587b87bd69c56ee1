package io.carpool.service;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;
import static org.awaitility.Awaitility.await;

import io.carpool.Example;
import io.carpool.Program;
import io.carpool.Service;
import io.carpool.Tools;
import io.carpool.campaign.Role;
import io.carpool.campaign.Run;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The scripts of docs/campaigns.md, on a service with a token, with Slurm played by the test. */
class ExamplesIT {
  private static final Path SLURM = Path.of("examples/slurm").toAbsolutePath();
  private static final List<Run> RUNS = Example.runs(20, 24);

  @TempDir static Path folder;
  @AutoClose static Service service;

  @BeforeAll
  static void serve() {
    service = new Service(folder.resolve("data"));
    service.environment.put("CARPOOL_TOKEN", "s3cret");
    service.start();
  }

  private static Program script(String name, int task) {
    Map<String, String> environment = new HashMap<>(service.environment);
    environment.put("SLURM_ARRAY_TASK_ID", "" + task);
    environment.put("USER", "me");
    environment.put(
        "PATH",
        folder.resolve("bin") + ":" + Program.CARPOOL.getParent() + ":" + System.getenv("PATH"));
    return new Program(
        environment, "sh", "-c", "cd \"$0\" && exec \"$1\"", folder, SLURM.resolve(name));
  }

  private static void standIn(String program, String body) throws IOException {
    Path file = Example.write(folder.resolve("bin/" + program), "#!/bin/sh\n" + body + "\n");
    assertThat(file.toFile().setExecutable(true)).isTrue();
  }

  @Test
  void shouldRunACampaignFromArrayJobsAndAWatcherThroughARestart() throws Exception {
    Tools.program("curl");
    standIn("run_nbody", "cat made/simulation-$1");
    standIn("run_surrogate", "cat made/surrogate-$1");
    standIn("scancel", "echo \"$*\" >>cancelled");
    for (Run run : RUNS) {
      Example.write(
          folder.resolve("made/" + run.role().word() + "-" + run.seed()),
          Example.text(run.values()));
    }
    service.cli("configure", "pk", "--target-error", 0.9).ok();

    try (Program stopper = script("stop-when-done.sh", 0)) {
      assertThat(script("publish.sbatch", 0).finish().ok()).contains("2 accepted");
      assertThat(script("publish.sbatch", 0).finish().ok()).contains("2 duplicate");
      assertThat(script("publish-with-curl.sbatch", 23).finish().ok()).contains("ACCEPTED");
      try (Program watcher = script("watch.sh", 0)) {
        await().atMost(Duration.ofMinutes(1)).until(() -> watcher.out().contains("duplicate"));
        assertThat(folder.resolve("cancelled")).doesNotExist();
        service.kill();
        for (Run run : RUNS) {
          String file = run.role() == Role.SIMULATION ? "Pk_nbody.txt" : "Pk_cola.txt";
          Example.write(
              folder.resolve("runs/" + run.seed() + "/" + file), Example.text(run.values()));
        }
        service.start();
        stopper.finish().ok();
      }
    }

    assertThat(Files.readAllLines(folder.resolve("cancelled")))
        .containsExactly("--user me --name nbody", "--user me --name surrogates");
    double[][] expected = Example.campaignOf(RUNS).results().matrices().get("covariance");
    assertThat(Example.difference(Example.read(folder.resolve("results/covariance.npy")), expected))
        .isLessThan(1e-9);
  }

  @Test
  void shouldPublishAndLoadFromPython() throws Exception {
    Path python = Tools.python("numpy", "confluent_kafka", "avro");
    List<Run> runs = Example.madeUp(2, 6, 8, 1);
    Path y = Example.npy(folder.resolve("y.npy"), runs, Role.SIMULATION);
    Path c = Example.npy(folder.resolve("c.npy"), runs, Role.SURROGATE);

    String printed =
        new Program(service.environment, python, "examples/python/publish_and_load.py", "py", y, c)
            .finish()
            .ok();

    double[][] expected = Example.campaignOf(runs).results().matrices().get("covariance");
    assertThat(Double.parseDouble(printed.split(" ", -1)[1]))
        .isCloseTo(expected[0][0], withinPercentage(1e-7));
    assertThat(
            new Program(
                    service.environment,
                    python,
                    "examples/python/read_topics.py",
                    service.kafka(),
                    "py",
                    "--once")
                .finish()
                .ok())
        .contains("WARMING_UP");
  }
}
