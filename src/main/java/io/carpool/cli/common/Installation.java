package io.carpool.cli.common;

import io.carpool.Internal;
import java.nio.file.Path;

/** The folders of the installation that this program was started from. */
@Internal
public final class Installation {
  private Installation() {}

  public static Path folder(String name) {
    return Path.of(System.getProperty("carpool.home", "."), name);
  }

  public static Path example() {
    return folder("examples").resolve("pk");
  }
}
