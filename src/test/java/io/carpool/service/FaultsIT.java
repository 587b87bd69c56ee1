package io.carpool.service;

import static org.assertj.core.api.Assertions.assertThat;

import io.carpool.bench.FaultRun;
import java.io.IOException;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The short form of {@code bench/run faults}, which holds the assertions. */
class FaultsIT {
  @TempDir Path folder;

  @Test
  void shouldKeepEveryAcknowledgedRunOnceThroughKillsOfTheService() throws IOException {
    assertThat(new FaultRun(1, 2000, folder).embedded(2)).startsWith("| embedded | 2000 |");
  }

  @Test
  void shouldKeepEveryAcknowledgedRunOnceThroughKillsOfTheBrokerAndEachInstance()
      throws IOException {
    assertThat(new FaultRun(2, 2000, folder).cluster(3)).startsWith("| two instances | 2000 |");
  }
}
