package io.carpool.service;

import static org.assertj.core.api.Assertions.assertThat;

import io.carpool.Program;
import io.carpool.Tools;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Test;

/** Runs the Python package's own tests, on a wheel made from the packaged product. */
class PythonIT {
  @Test
  void shouldPassThePackagesTestsFromAnInstalledWheel() throws Exception {
    Path python = Tools.python("numpy", "astropy", "pytest", "pip", "setuptools", "wheel", "venv");
    Program.Result check =
        new Program(Map.of("PYTHON", python.toString()), "python/check").finish();
    System.out.print(check.out());
    assertThat(check.exit()).as("%s%s", check.out(), check.err()).isZero();
  }
}
