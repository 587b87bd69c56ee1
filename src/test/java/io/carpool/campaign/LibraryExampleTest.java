package io.carpool.campaign;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.carpool.Program;
import java.io.IOException;
import org.junit.jupiter.api.Test;

class LibraryExampleTest {
  @Test
  void shouldCompileAndRunUntilToldToStop() throws IOException, InterruptedException {
    Process example =
        new ProcessBuilder(
                Program.JAVA.toString(),
                "-XX:+UseSerialGC",
                "--add-exports=java.base/jdk.internal.module=ALL-UNNAMED",
                "-cp",
                System.getProperty("java.class.path"),
                "examples/library/Example.java",
                "examples/pk")
            .redirectErrorStream(true)
            .start();
    String output = new String(example.getInputStream().readAllBytes(), UTF_8);
    assertThat(example.waitFor()).as(output).isZero();
    assertThat(output)
        .contains("Stop the N-body jobs", "precision matrix of 79 bins")
        .containsPattern("\\d+ pairs are as good as \\d+ plain simulations");
  }
}
