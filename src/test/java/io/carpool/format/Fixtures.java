package io.carpool.format;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import io.carpool.Tools;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.net.URISyntaxException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.zip.GZIPOutputStream;

/** Short ways to write and read the tests' files. */
public final class Fixtures {
  private Fixtures() {}

  static Selection columns(String... names) {
    return new Selection(List.of(names), null, null, null, false, 0);
  }

  static Selection key(String key, String... names) {
    return new Selection(List.of(names), null, null, key, false, 0);
  }

  /** A selection from flags such as {@code key=pk} and {@code no-header}. */
  static Selection flags(String... flags) {
    Map<String, String> given = new HashMap<>();
    for (String flag : flags) {
      given.put(flag.replaceFirst("=.*", ""), flag.replaceFirst("^.*?=", ""));
    }
    return new Selection(
        given.containsKey("column") ? List.of(given.get("column").split(",", -1)) : List.of(),
        given.get("x-column"),
        given.get("x-range"),
        given.get("key"),
        given.containsKey("bins-in-rows"),
        0,
        given.get("seed-column"),
        given.containsKey("header")
            ? Boolean.TRUE
            : given.containsKey("no-header") ? Boolean.FALSE : null,
        given.containsKey("flatten"),
        given.containsKey("runs-in-rows"),
        given.containsKey("runs-in-columns"));
  }

  static double[][] rows(Reading reading) {
    return reading.runs().stream().map(Reading.Row::values).toArray(double[][]::new);
  }

  /** A file in a form that users write, with invented numbers. */
  public static Path inCases(String name) {
    return resource("cases/" + name);
  }

  static Reading run(String text, String... names) {
    return Inputs.run("pk.txt", text.getBytes(UTF_8), columns(names));
  }

  static double[] values(Reading reading) {
    assertThat(reading.runs()).hasSize(1);
    return reading.runs().get(0).values();
  }

  static List<String> seeds(Reading reading) {
    return reading.runs().stream().map(Reading.Row::seed).toList();
  }

  static FormatException refusal(Runnable reading) {
    FormatException refusal = catchThrowableOfType(FormatException.class, reading::run);
    assertThat(refusal).as("a refusal").isNotNull();
    return refusal;
  }

  static Path write(Path file, String text) {
    try {
      Files.createDirectories(file.getParent());
      return Files.writeString(file, text);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  static Path resource(String name) {
    try {
      return Path.of(Fixtures.class.getResource(name).toURI());
    } catch (URISyntaxException e) {
      throw new IllegalStateException(e);
    }
  }

  /** A file that make_samples.py wrote. */
  static Path sample(String name) {
    return resource("samples/" + name);
  }

  static byte[] gzip(byte[] content) throws IOException {
    ByteArrayOutputStream packed = new ByteArrayOutputStream();
    try (OutputStream out = new GZIPOutputStream(packed)) {
      out.write(content);
    }
    return packed.toByteArray();
  }

  /** What Python prints, given these arguments in this folder; it must succeed. */
  static String python(Path folder, List<String> arguments) throws Exception {
    List<String> command =
        new ArrayList<>(List.of(Tools.python("numpy", "h5py", "astropy").toString()));
    command.addAll(arguments);
    Path errors = folder.resolve("stderr");
    Process process =
        new ProcessBuilder(command)
            .directory(folder.toFile())
            .redirectError(errors.toFile())
            .start();
    String output = new String(process.getInputStream().readAllBytes(), UTF_8);
    assertThat(process.waitFor()).as(Files.readString(errors)).isZero();
    return output;
  }
}
