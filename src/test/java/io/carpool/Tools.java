package io.carpool;

import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import java.util.regex.Pattern;

/** Outside programs that some tests use. Without one, a test skips; in CI, it fails. */
public final class Tools {
  private Tools() {}

  /** A program on the PATH. */
  public static Path program(String name) {
    Optional<Path> found =
        Pattern.compile(File.pathSeparator)
            .splitAsStream(System.getenv("PATH"))
            .map(folder -> Path.of(folder, name))
            .filter(Files::isExecutable)
            .findFirst();
    require(found.isPresent(), name);
    return found.orElseThrow();
  }

  /** The system's Python, where it can import these modules. */
  public static Path python(String... modules) throws IOException, InterruptedException {
    Path python = Path.of("/usr/bin/python3");
    String imports = String.join(", ", modules);
    require(
        Files.isExecutable(python)
            && new ProcessBuilder(python.toString(), "-c", "import " + imports).start().waitFor()
                == 0,
        python + " with " + imports);
    return python;
  }

  /** Skips the calling test, or fails it in CI, unless {@code what} is present. */
  public static void require(boolean present, String what) {
    if ("true".equals(System.getenv("CARPOOL_REQUIRE_TOOLS"))) {
      assertTrue(present, ".ci/run must install " + what);
    }
    assumeTrue(present, "needs " + what);
  }
}
