package io.carpool.format;

import static io.carpool.format.Fixtures.refusal;
import static io.carpool.format.Fixtures.run;
import static io.carpool.format.Fixtures.values;
import static io.carpool.format.Fixtures.write;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.carpool.Tools;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class TextTest {
  @Test
  void shouldReadNumbersAsFortranAndNumpyMeanThem() {
    assertThat(
            values(run("1.0D+03\n3.14-114\nnan\n-inf\n+.5\n2.\n1.5q2\n-nan\nInfinity\n1.2+101\n")))
        .containsExactly(
            1e3,
            3.14e-114,
            Double.NaN,
            Double.NEGATIVE_INFINITY,
            0.5,
            2,
            150,
            Double.NaN,
            Double.POSITIVE_INFINITY,
            1.2e101);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "1.5D",
        "1.5f",
        "0x1p3",
        "1.5e",
        "1.5-2",
        "2024-01-02",
        "1_000",
        "12%",
        "******",
        "1.#INF",
        "#DIV/0!",
        "1.2.3",
        "1.5-2.5"
      })
  void shouldRefuseWhatIsNoNumberInAnyRow(String cell) {
    assertThat(refusal(() -> run("0.1 " + cell + "\n0.2 2\n0.3 3\n")))
        .hasMessageContainingAll("pk.txt: line 1", cell);
    assertThat(refusal(() -> run("0.1 1\n0.2 " + cell + "\n0.3 3\n")))
        .hasMessageContainingAll("line 2", cell);
    assertThat(refusal(() -> run(cell + " 1\n0.2 2\n0.3 3\n")))
        .hasMessageContainingAll("line 1", cell);
    assertThat(refusal(() -> run(cell + "\n2\n3\n"))).hasMessageContainingAll("line 1", cell);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "# k P0 P2",
        "k P0 P2",
        "#k\tP0\tP2",
        "# k, P0, P2",
        "% k P0 P2",
        "! k P0 P2",
        "\"k\" \"P0\" \"P2\"",
        "# Format: k | P0 | P2\n#######",
        "# k [h/Mpc] P0 [(Mpc/h)^3] P2 [(Mpc/h)^3]",
        "# k(1) P0(2) P2(3)",
        "# [0] k, [1] P0, [2] P2",
        "# (1) k (2) P0 (3) P2",
        "#  1:k (h/Mpc)   2:P0 (Mpc/h)^3   3:P2 (Mpc/h)^3",
        "# Column 1: k in h/Mpc\n# Column 2: P0\n# Column 3: P2",
        "Power spectrum of run 17\n\nk P0 P2\nh/Mpc Mpc^3 Mpc^3",
        "# k P0 P2\n# seed = 17",
        "# k P0 P2\n# made by hand"
      })
  void shouldFindNamesInAnyLayoutOfHeader(String header) {
    Reading reading = run(header + "\n0.1 10 30\n0.2 20 40\n", "P2", "p0");
    assertThat(values(reading)).containsExactly(30, 40, 10, 20);
    assertThat(reading.x()).containsExactly(0.1, 0.2, 0.1, 0.2);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "1.5 2.5 3",
        "1.5\n2.5\n3",
        "1.5,2.5,3\n",
        "[1.5, 2.5, 3]",
        "1 1.5\n2 2.5\n3 3",
        "P k\n1.5 1\n2.5 2\n3 3\n",
        ",0\n0,1.5\n1,2.5\n2,3\n",
        ",k,P\n0,0.1,1.5\n1,0.2,2.5\n2,0.3,3\n",
        "# seed 17\n1 1.5\n2 2.5\n3 3\n",
        "(1.5+2j)\n(2.5-1e-3j)\n(3+0j)\n",
        "| k | P |\n| 1 | 1.5 |\n| 2 | 2.5 |\n| 3 | 3 |\n",
        "k,P\n\"0,1\",\"1,5\"\n\"0,2\",\"2,5\"\n\"0,3\",3\n",
        "1\t\t1.5\n2\t\t2.5\n3\t\t3\n"
      })
  void shouldReadOrdinaryShapesOfOneRun(String text) {
    assertThat(values(run(text))).containsExactly(1.5, 2.5, 3);
  }

  @Test
  void shouldKeepThePlaceOfAMissingValue() {
    for (String text :
        List.of(
            "k,P\n0.1,\n0.2,5\n",
            "k\tP\n0.1\t\n0.2\t5\n",
            "0.1 NA\n0.2 5\n",
            "#N/A\n5\n",
            "[null, 5]",
            "[NaN, 5]",
            "P\n\"\"\n5\n")) {
      assertThat(values(run(text))).as(text).containsExactly(Double.NaN, 5);
    }
  }

  @Test
  void shouldReadXAndValuesSavedAsTwoRows() {
    Reading reading = run("1 2 3 4 5 6 7 8\n9 7 5 3 1 3 5 7\n");
    assertThat(values(reading)).containsExactly(9, 7, 5, 3, 1, 3, 5, 7);
    assertThat(reading.description()).contains("rows taken as columns");
  }

  @Test
  void shouldRefuseWhatIsAmbiguous() {
    assertThat(refusal(() -> run("1,5\n2,25\n"))).hasMessageContaining("decimal comma");
    assertThat(refusal(() -> run("1\t1,234\n2\t5,678\n"))).hasMessageContaining("thousands");
    assertThat(refusal(() -> run("0.1\t1,234\n0.2\t978\n"))).hasMessageContaining("thousands");
    assertThat(refusal(() -> run("0,1;1.234\n0,2;978\n"))).hasMessageContaining("thousands");
    assertThat(refusal(() -> run("0,1\n0.1,5\n0.2,6\n"))).hasMessageContaining("pandas");
    assertThat(refusal(() -> run("P0 P2\n9 1\n8 2\n"))).hasMessageContaining("--column");
    assertThat(refusal(() -> run("k P0 P2\n1 2 3\n4 5 6\n")))
        .hasMessageContainingAll("1 k, 2 P0, 3 P2", "--column");
    assertThat(refusal(() -> run("k P P\n1 2 3\n4 5 6\n", "P")))
        .hasMessageContaining("several columns");
    assertThat(refusal(() -> run("1 2 3\n4 5 6\n", "0"))).hasMessageContaining("counted from 1");
    assertThat(refusal(() -> run("1 2\n3 4 5\n6 7\n"))).hasMessageContaining("line 2");
    assertThat(refusal(() -> run("oops 2\n3 4\n6 7\n"))).hasMessageContaining("line 1");
  }

  @Test
  void shouldCutOnXInclusively() {
    byte[] text = "# kmin kavg P\n0 0.1 1\n0.1 0.20000000298 2\n0.2 0.3 3\n".getBytes(UTF_8);
    Reading reading =
        Inputs.run("f", text, new Selection(List.of("P"), "kavg", ":0.2", null, false, 0));
    assertThat(values(reading)).containsExactly(1, 2);
    assertThat(
            refusal(
                () ->
                    Inputs.run(
                        "f", text, new Selection(List.of("P"), null, ":0.2", null, false, 0))))
        .hasMessageContaining("--x-column");
    assertThat(
            refusal(
                () ->
                    Inputs.run("f", text, new Selection(List.of("P"), "2", "5:", null, false, 0))))
        .hasMessageContaining("from 0.1 to 0.3");
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "0.1", "2:1", "a:b", "1:2:3", "nan:1"})
  void shouldRefuseABadRange(String range) {
    assertThat(refusal(() -> new Selection(List.of(), null, range, null, false, 0)))
        .hasMessageContaining("LO:HI");
  }

  @ParameterizedTest
  @ValueSource(strings = {"%.18e", "%.8e", "%.2e", "%.4f", "%15.6E"})
  void shouldNotCountAFileCutAnywhereInItsLastLine(String format) {
    String whole =
        String.format(
            Locale.ROOT, ("0.1 " + format + "\n").repeat(3), 4321.5678, 3210.4567, -2109.3456);
    int lastLine = whole.lastIndexOf("0.1 ");
    for (int end = lastLine + 1; end < whole.length() - 1; end++) {
      String cut = whole.substring(0, end);
      assertThat(refusal(() -> run(cut)).incomplete()).as(cut).isTrue();
    }
    assertThat(run(whole).endsCleanly()).isTrue();
    assertThat(run(whole.strip()).endsCleanly()).isFalse();
    assertThat(values(run(whole.strip()))).containsExactly(values(run(whole)));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "",
        "# k P\n",
        "k P\n",
        "0.1 1\n0.2 2\n\0\0\0\0",
        "\0\0\0\0\0\0\0\0\0\0\0\0",
        "0.1 1\n\0\0\0 2\n",
        "0.1,1.5\n0.2,",
        "[1.5, 2.",
        "{\"P\": [1.5,\n 2",
        "1234.56789012\n987.654321098\n876.5",
        "1.25e-05\n3.5e-06\n2.7"
      })
  void shouldCallAFileThatIsStillBeingWrittenIncomplete(String text) {
    assertThat(refusal(() -> run(text)).incomplete()).isTrue();
  }

  @Test
  void shouldNameFaultsOfTheFileSystem(@TempDir Path folder) {
    assertThat(refusal(() -> Inputs.run(folder, Selection.NONE))).hasMessageContaining("folder");
    assertThat(refusal(() -> Inputs.run(folder.resolve("pk"), Selection.NONE)))
        .hasMessageContaining("pk: no such file");
  }

  @Test
  void shouldReadAPipe(@TempDir Path folder) throws Exception {
    Path pipe = folder.resolve("pipe");
    assertThat(
            new ProcessBuilder(Tools.program("mkfifo").toString(), pipe.toString())
                .start()
                .waitFor())
        .isZero();
    Thread writer = new Thread(() -> write(pipe, "1\n2\n"));
    writer.start();
    assertThat(values(Inputs.run(pipe, Selection.NONE))).containsExactly(1, 2);
    writer.join();
  }
}
