package io.carpool.cli;

import java.nio.file.Path;

/** The folders of the distribution that the launcher ran this from. */
final class Installation {
  private Installation() {}

  static Path folder(String name) {
    return Path.of(System.getProperty("carpool.home", "."), name);
  }

  static Path example() {
    return folder("examples").resolve("pk");
  }
}
