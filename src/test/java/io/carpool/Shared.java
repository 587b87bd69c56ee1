package io.carpool;

import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.nio.file.Files;
import java.nio.file.Path;

/** Data that lies beside the project and may not be copied into it. */
public final class Shared {
  private Shared() {}

  /** A file under {@code ../shared}; skips the calling test where it is absent. */
  public static Path file(String name) {
    Path file = Path.of("../shared", name).toAbsolutePath().normalize();
    assumeTrue(Files.exists(file), "needs ../shared/" + name);
    return file;
  }
}
