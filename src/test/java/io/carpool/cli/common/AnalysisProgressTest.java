package io.carpool.cli.common;

import static org.assertj.core.api.Assertions.assertThat;

import io.carpool.cli.InProcess;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;

class AnalysisProgressTest {
  private long second;

  /** What an analysis of this many seconds prints, if it is asked every second. */
  private String printed(boolean watched, int seconds) {
    InProcess screen = new InProcess(watched);
    try (AnalysisProgress progress =
        new AnalysisProgress(screen.terminal, () -> TimeUnit.SECONDS.toNanos(second))) {
      for (; second < seconds; second++) {
        progress.show("pk", second < 3 ? null : (double) second / seconds);
      }
    }
    assertThat(screen.out()).isEmpty();
    return screen.err();
  }

  @Test
  void shouldSayNothingOfAQuickAnalysis() {
    assertThat(printed(true, 2)).isEmpty();
  }

  @Test
  void shouldGiveALogALineEveryTenSeconds() {
    assertThat(printed(false, 24).lines())
        .containsExactly("Analysing pk.", "Analysing pk: 50% done.", "Analysing pk: 91% done.");
  }

  @Test
  void shouldDrawABarOnATerminalAndRemoveIt() {
    assertThat(printed(true, 10))
        .contains("\rAnalysing pk [###############---------------] 50%")
        .doesNotContain("\n")
        .endsWith("\r\033[K");
  }
}
