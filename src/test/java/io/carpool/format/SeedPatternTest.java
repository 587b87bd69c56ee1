package io.carpool.format;

import static io.carpool.format.Fixtures.refusal;
import static io.carpool.format.Fixtures.write;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SeedPatternTest {
  @TempDir Path folder;

  private List<String> seedsOf(String pattern, String... files) {
    for (String file : files) {
      write(folder.resolve(file), "1\n");
    }
    return new SeedPattern(folder + "/" + pattern)
        .scan().stream().map(SeedPattern.Match::seed).toList();
  }

  @Test
  void shouldTakeEverythingButWildcardsLiterally() {
    assertThat(
            seedsOf(
                "a [1]+/{seed}/Pk_z=0.5.txt",
                "a [1]+/10/Pk_z=0.5.txt",
                "a [1]+/9/Pk_z=0.5.txt",
                "a [1]+/8/Pk_z=015.txt",
                "a [1]+/7/deep/Pk_z=0.5.txt",
                "a [1]+/README"))
        .containsExactly("9", "10");
  }

  @Test
  void shouldWantTheSameSeedEverywhere() {
    assertThat(
            seedsOf(
                "{seed}/pk_{seed}.txt",
                "1/pk_1.txt",
                "2/pk_12.txt",
                "3/pk_003.txt",
                "ab/pk_ab.txt"))
        .containsExactly("1", "3", "ab");
    assertThat(seedsOf("x{seed}_{seed}", "x5_5", "x5_6")).containsExactly("5");
  }

  @Test
  void shouldNeverLetAStarEatPartOfTheSeed() {
    assertThat(seedsOf("run_*{seed}.txt", "run_a123.txt", "run_45.txt", "run_z0_678.txt"))
        .containsExactly("45", "123", "678");
    assertThat(seedsOf("s{seed}*.dat", "s123_z0.dat", "s45.dat")).containsExactly("45", "123");
    assertThat(seedsOf("pk_*_{seed}_*", "pk_a_b_17_c")).containsExactly("17");
    assertThat(refusal(() -> seedsOf("b*{seed}*", "b_z0_17.txt"))).hasMessageContaining("0 or 17");
  }

  @Test
  void shouldSkipHiddenAndTemporaryFiles() {
    assertThat(seedsOf("{seed}", "1", ".2", "3~", "#4#", "5.tmp", "6/inside")).containsExactly("1");
    assertThat(seedsOf("{seed}.tmp")).containsExactly("5");
  }

  @Test
  void shouldFollowLinksAndPassOverWhatIsGone() throws IOException {
    Path file = write(folder.resolve("scratch/pk.txt"), "1\n2\n");
    Path runs = Files.createDirectory(folder.resolve("runs"));
    Files.createSymbolicLink(runs.resolve("1"), file.getParent());
    Files.createSymbolicLink(runs.resolve("2"), folder.resolve("purged"));
    assertThat(new SeedPattern(runs + "/{seed}/*.txt").scan())
        .containsExactly(
            new SeedPattern.Match(
                "1", runs.resolve("1/pk.txt"), 4, Files.getLastModifiedTime(file).toMillis()));
    assertThat(seedsOf("not-yet/{seed}.txt")).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(strings = {"runs/*.txt", "runs/**/{seed}.txt", "{seed}{seed}"})
  void shouldRefuseAPatternThatCannotWork(String pattern) {
    assertThat(refusal(() -> new SeedPattern(pattern))).hasMessageStartingWith(pattern + ": ");
  }
}
