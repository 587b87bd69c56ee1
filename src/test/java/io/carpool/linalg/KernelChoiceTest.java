package io.carpool.linalg;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class KernelChoiceTest {
  private static final String HOTSPOT = "OpenJDK 64-Bit Server VM";

  @Test
  void shouldNotUseVectorsWhereNoCompilerMakesThemFast() {
    assertThat(KernelChoice.hasOptimisingCompiler(HOTSPOT, "mixed mode, sharing")).isTrue();
    assertThat(KernelChoice.hasOptimisingCompiler(HOTSPOT, "mixed mode, emulated-client, sharing"))
        .isFalse();
    assertThat(KernelChoice.hasOptimisingCompiler(HOTSPOT, "interpreted mode, sharing")).isFalse();
    assertThat(KernelChoice.hasOptimisingCompiler("Eclipse OpenJ9 VM", "JRE 17 Linux")).isFalse();
  }
}
