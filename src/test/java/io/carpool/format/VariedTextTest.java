package io.carpool.format;

import static io.carpool.format.Fixtures.gzip;
import static io.carpool.format.Fixtures.values;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Writes random runs in a random style of text, and expects the same numbers back. */
class VariedTextTest {
  private static final int TRIALS = 400;

  private final Random random = new Random(4);

  @TempDir Path folder;

  @Test
  void shouldReadARunsOwnFileInAnyStyle() throws IOException {
    for (int trial = 0; trial < TRIALS; trial++) {
      double[] values = randomRun(2 + random.nextInt(30));
      List<double[]> rows = new ArrayList<>();
      for (double value : values) {
        rows.add(new double[] {(rows.size() + 1) / 16.0, value});
      }
      Reading reading = Inputs.run(styled(List.of("k", "P"), rows), Selection.NONE);
      assertThat(values(reading)).as("trial %d", trial).containsExactly(values);
      assertThat(reading.x()).startsWith(0.0625, 0.125);
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void shouldReadATableInAnyStyle(boolean wide) throws IOException {
    for (int trial = 0; trial < TRIALS; trial++) {
      List<double[]> runs =
          Stream.generate(() -> randomRun(3)).limit(2 + random.nextInt(9)).toList();
      List<double[]> rows = new ArrayList<>();
      for (int seed = 0; seed < runs.size(); seed++) {
        double[] run = runs.get(seed);
        for (int bin = 0; bin < (wide ? 1 : 3); bin++) {
          rows.add(
              wide
                  ? new double[] {seed + 5, run[0], run[1], run[2]}
                  : new double[] {seed + 5, (bin + 1) / 16.0, run[bin]});
        }
      }
      List<String> names =
          wide ? List.of("seed", "b0", "b1", "b2") : List.of("Seed", "k3D", "Pk3D");
      Reading reading = Inputs.table(styled(names, rows), Selection.NONE);
      assertThat(reading.runs()).as("trial %d", trial).hasSameSizeAs(runs);
      for (int seed = 0; seed < runs.size(); seed++) {
        assertThat(reading.runs().get(seed).seed()).isEqualTo(Integer.toString(seed + 5));
        assertThat(reading.runs().get(seed).values()).containsExactly(runs.get(seed));
      }
    }
  }

  @Test
  void shouldReadALargeTableBitForBit() throws IOException {
    double[][] rows = Stream.generate(() -> randomRun(79)).limit(700).toArray(double[][]::new);
    Path file = folder.resolve("large.txt");
    try (OutputStream out = Files.newOutputStream(file)) {
      Outputs.txt(NumericArray.of(rows), List.of(), out);
    }
    assertThat(Inputs.matrix(file, null).rows()).isDeepEqualTo(rows);
  }

  private double[] randomRun(int bins) {
    double[] values = new double[bins];
    Arrays.setAll(values, bin -> random.nextGaussian() * Math.pow(10, random.nextInt(30) - 15));
    return values;
  }

  private String any(String... choices) {
    return choices[random.nextInt(choices.length)];
  }

  private Path styled(List<String> names, List<double[]> rows) throws IOException {
    String separator = any(" ", "   ", "\t", ",", ", ", ";", " | ");
    String point = separator.contains(",") ? "." : any(".", ",");
    String exponent = any("e", "E", "D");
    String quote = any("", "", "\"");
    String indent = any("", "  ");
    String trailer = any("", "", separator, " # checked");
    List<String> lines = new ArrayList<>();
    lines.add(
        any("", "# made at z = 0.5, box 1000", "Résumé of the runs", "sep=" + separator.strip()));
    lines.add(any("", "# ", "#") + String.join(separator, names));
    for (double[] row : rows) {
      if (random.nextInt(8) == 0) {
        lines.add(any("", "  ", "# a remark"));
      }
      lines.add(
          indent
              + Arrays.stream(row)
                  .mapToObj(value -> String.format(Locale.ROOT, "%.17e", value))
                  .map(cell -> quote + cell.replace(".", point).replace("e", exponent) + quote)
                  .collect(Collectors.joining(separator))
              + trailer);
    }
    String newline = any("\n", "\r\n", "\r");
    Charset charset = List.of(UTF_8, UTF_16LE, UTF_16BE, ISO_8859_1).get(random.nextInt(4));
    String mark = charset.equals(ISO_8859_1) ? "" : any("", "\uFEFF");
    byte[] content =
        (mark + String.join(newline, lines) + any("", newline, newline + newline))
            .getBytes(charset);
    return Files.write(folder.resolve("styled"), random.nextInt(5) == 0 ? gzip(content) : content);
  }
}
