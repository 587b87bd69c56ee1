package io.carpool.cli;

import java.nio.file.Path;

/** The folders of the installation that this program was started from. */
final class Installation {
  private Installation() {}

  static Path folder(String name) {
    return Path.of(System.getProperty("carpool.home", "."), name);
  }

  static Path example() {
    return folder("examples").resolve("pk");
  }
}
