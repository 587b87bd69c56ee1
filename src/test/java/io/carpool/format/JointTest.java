package io.carpool.format;

import static io.carpool.format.Fixtures.flags;
import static io.carpool.format.Fixtures.inCases;
import static io.carpool.format.Fixtures.refusal;
import static io.carpool.format.Fixtures.rows;
import static io.carpool.format.Fixtures.sample;
import static io.carpool.format.Fixtures.seeds;
import static io.carpool.format.Fixtures.values;
import static io.carpool.format.Fixtures.write;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.carpool.campaign.Part;
import io.carpool.format.table.Parts;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Data vectors that are joined from several parts. */
class JointTest {
  private static final Path CASES = inCases("joint-data-vector");

  @TempDir Path folder;

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          poles.h5             | key=0/value,2/value,4/value      | 0/value (bins 0 to 3), 2/value (bins 4 to 7), 4/value (bins 8 to 11)
          poles.h5             | key=4/value,0/value x-range=:0.04,: | 4/value (bins 0 to 1), 0/value (bins 2 to 5)
          2pt.fits             | key=xip,xim column=VALUE         | xip (bins 0 to 3), xim (bins 4 to 7)
          2pt.fits             | key=xip,xim x-range=4:           | xip (bins 0 to 2), xim (bins 3 to 5)
          poles.npy            | flatten                          | column 1 (bins 0 to 7), column 2 (bins 8 to 15), column 3 (bins 16 to 23)
          n1_{north,south}.txt | none                             | north (bins 0 to 3), south (bins 4 to 7)
          pk.txt               | column=P0,P2 x-range=:0.08,:0.04 | P0 (bins 0 to 3), P2 (bins 4 to 5)
          pk.txt               | flatten                          | P0 (bins 0 to 3), P2 (bins 4 to 7)
          """)
  void shouldJoinPartsInTheOrderGiven(String name, String flags, String parts) {
    List<RunFiles.PartFile> files = RunFiles.expand(CASES + "/" + name);
    Selection selection = flags(flags.split(" ", -1));
    Reading reading = Inputs.run(files, selection);
    assertThat(Parts.describe(reading.parts())).isEqualTo(parts);
    assertThat(values(reading)).hasSize(Parts.bins(reading.parts()));
    assertThat(Inputs.inspect(files, selection)).contains("Parts: " + parts);
  }

  @Test
  void shouldJoinTheRightValuesAndX() {
    Reading cut = Inputs.run(CASES.resolve("pk.txt"), flags("column=P0,P2", "x-range=:0.08,:0.04"));
    assertThat(values(cut)).containsExactly(905.7, 1591.6, 1364.2, 972.7, 885.1, 1456.2);
    assertThat(cut.x()).containsExactly(0.02, 0.04, 0.06, 0.08, 0.02, 0.04);
    assertThat(
            values(
                Inputs.run(
                    RunFiles.expand(CASES + "/n1_{south,north}.txt"), flags("x-range=:0.04"))))
        .containsExactly(942.9, 1477.4, 885.1, 1456.2);
    double[][] poles = Inputs.matrix(CASES.resolve("poles.npy"), null).rows();
    assertThat(values(Inputs.run(CASES.resolve("poles.npy"), flags("flatten"))))
        .containsExactly(Arrays.stream(poles).flatMapToDouble(Arrays::stream).toArray());
  }

  @Test
  void shouldJoinPartsThatHaveDifferentColumns() {
    write(folder.resolve("pk.txt"), "k P0 P2\n.1 9 1\n.2 8 2\n");
    write(folder.resolve("bk.txt"), "k1 k2 B\n.1 .1 5\n.1 .2 6\n.2 .2 7\n");
    List<RunFiles.PartFile> files = RunFiles.expand(folder + "/{pk,bk}.txt");
    Reading reading = Inputs.run(files, flags("column=P0,P2,B", "x-range=:,:0.1,:"));
    assertThat(values(reading)).containsExactly(9, 8, 1, 5, 6, 7);
    assertThat(reading.parts()).extracting(Part::name).containsExactly("pk P0", "pk P2", "bk");
    assertThat(refusal(() -> Inputs.run(files, flags("column=P0,P4,B"))))
        .hasMessageContaining("'P4' matches no column of any part");
    assertThat(refusal(() -> Inputs.run(files, flags("column=P0,P2,B", "x-range=:,:"))))
        .hasMessageContaining("2 ranges for 3 parts");
  }

  @Test
  void shouldFlattenATableOfRunsInEitherOrderOfStorage() {
    Reading reading = Inputs.table(sample("cube-fortran.npy"), flags("flatten"));
    assertThat(rows(reading)).hasDimensions(3, 10);
    assertThat(rows(reading)[1])
        .containsExactly(200.5, 193.5, 186.5, 179.5, 172.5, -200.5, -193.5, -186.5, -179.5, -172.5);
    assertThat(reading.parts()).extracting(Part::bins).containsExactly(5, 5);
    assertThat(values(Inputs.run(sample("cube-fortran.npy"), flags("flatten"))))
        .hasSize(30)
        .containsSequence(rows(reading)[1]);
    assertThat(refusal(() -> Inputs.table(sample("cube-fortran.npy"), Selection.NONE)))
        .hasMessageContaining("--flatten");
    assertThat(refusal(() -> Inputs.table(CASES.resolve("poles.npy"), flags("flatten"))))
        .hasMessageContaining("--seed");
  }

  @Test
  void shouldJoinTablesBySeed() {
    write(folder.resolve("a.csv"), "seed,0.1,0.2\n7,1,2\n8,3,4\n");
    write(folder.resolve("b.csv"), "seed,0.1,0.2\n8,7,8\n07,5,6\n");
    write(folder.resolve("c.csv"), "seed,0.1,0.2\n8,7,8\n9,5,6\n");
    Reading reading = Inputs.table(RunFiles.expand(folder + "/{a,b}.csv"), flags("x-range=:,0.2:"));
    assertThat(seeds(reading)).containsExactly("7", "8");
    assertThat(rows(reading)).isDeepEqualTo(new double[][] {{1, 2, 6}, {3, 4, 8}});
    assertThat(refusal(() -> Inputs.table(RunFiles.expand(folder + "/{a,c}.csv"), Selection.NONE)))
        .hasMessageContaining("seed '7' is in only 1");
    assertThat(rows(Inputs.table(sample("runs.npz"), flags("key=cola,nbody")))[0])
        .startsWith(50)
        .endsWith(72);
  }

  @Test
  void shouldReadSaccAndTwoPointFilesWithNoFlags() {
    Reading sacc = Inputs.run(sample("sacc.fits"), flags("x-range=2:15"));
    assertThat(values(sacc)).containsExactly(1.5, 4.5, 5.5);
    assertThat(sacc.parts())
        .extracting(Part::name)
        .containsExactly("cl_ee a a", "xi_plus a a", "cl_ee a b");
    assertThat(values(Inputs.run(sample("2pt.fits"), Selection.NONE)))
        .containsExactly(1.5, 2.5, 3.5, 4.5, 5.5);
    assertThat(values(Inputs.run(sample("2pt.fits"), flags("key=xim")))).containsExactly(4.5, 5.5);
  }

  @Test
  void shouldFindTheFilesOfEachSeedAndNameAMissingOne() {
    List.of("1_n", "01_s", "2_n").forEach(name -> write(folder.resolve(name), "1\n"));
    List<RunFiles.Found> found = new RunFiles(folder + "/{seed}_{n,s}").scan();
    assertThat(found).extracting(RunFiles.Found::seed).containsExactly("1", "2");
    assertThat(found.get(0).problem()).isNull();
    assertThat(found.get(1).problem()).contains("no file matches " + folder + "/2_s");
  }

  @Test
  void shouldRefusePartsThatWouldBeMatchedWrongly() {
    List<Part> known = Parts.of(List.of("P0", "P2"), List.of(4, 4));
    Parts.requireSame(known, Parts.of(List.of("mono", "quad"), List.of(4, 4)), "", "");
    for (List<Part> other :
        List.of(
            Parts.of(List.of("P2", "P0"), List.of(4, 4)),
            Parts.of(List.of("P0", "P2"), List.of(5, 3)))) {
      assertThatThrownBy(() -> Parts.requireSame(known, other, "ours", ""))
          .hasMessageContaining("ours are P0 (bins 0 to 3)");
    }
  }
}
