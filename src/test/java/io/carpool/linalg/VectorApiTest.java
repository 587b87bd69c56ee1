package io.carpool.linalg;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class VectorApiTest {
  private static final String HOTSPOT = "OpenJDK 64-Bit Server VM";

  @Test
  void shouldNotUseVectorsWhereNoCompilerMakesThemFast() {
    assertThat(VectorApi.hasOptimisingCompiler(HOTSPOT, "mixed mode, sharing")).isTrue();
    assertThat(VectorApi.hasOptimisingCompiler(HOTSPOT, "mixed mode, emulated-client, sharing"))
        .isFalse();
    assertThat(VectorApi.hasOptimisingCompiler(HOTSPOT, "interpreted mode, sharing")).isFalse();
    assertThat(VectorApi.hasOptimisingCompiler("Eclipse OpenJ9 VM", "JRE 17 Linux")).isFalse();
  }
}
