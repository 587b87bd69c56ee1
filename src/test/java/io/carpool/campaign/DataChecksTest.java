package io.carpool.campaign;

import static io.carpool.campaign.Checks.codes;
import static io.carpool.campaign.Checks.warning;
import static org.assertj.core.api.Assertions.assertThat;

import io.carpool.bench.Dataset;
import io.carpool.campaign.Warning.Code;
import io.carpool.diagnose.Decision;
import java.util.Arrays;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class DataChecksTest {
  private final Dataset data = Checks.small();

  @ParameterizedTest
  @ValueSource(strings = {"pk", "xi", "pdf"})
  void shouldDoubtNoPoolOfGoodRuns(String name) {
    Dataset good = Dataset.read(name).everyFifthBin();
    Random random = new Random(5);
    for (int trial = 0; trial < 50; trial++) {
      Report report = good.shuffled(random).campaign(20 + trial, 1000).report(null);
      assertThat(codes(report)).isSubsetOf(Code.OUTLIER);
      assertThat(report.simulationsNeeded()).isNotNull();
    }
  }

  @Test
  void shouldNameASwappedSeedAmongTheFirstPairsOnceThereAreThirty() {
    Dataset pk = Dataset.read("pk");
    pk.surrogates()[2] = pk.surrogates()[4000];
    Campaign campaign = pk.campaign(29, 300);
    assertThat(campaign.report(null).warnings()).isEmpty();
    campaign.add(pk.simulation(29));
    Report report = campaign.report(null);
    assertThat(warning(report, Code.OUTLIER).seeds()).containsExactly("2");
    assertThat(warning(report, Code.OUTLIER).command()).isEqualTo("carpool retract trial --seed 2");
    assertThat(report.pairs()).isEqualTo(30);
    campaign.retract(Role.SURROGATE, "2");
    campaign.retract(Role.SIMULATION, "2");
    campaign.add(pk.simulation(30));
    assertThat(campaign.report(null).warnings()).isEmpty();
  }

  @Test
  void shouldNameTheBinOfAnOutlierAndQuoteItsSeed() {
    double[] broken = data.simulations()[60].clone();
    broken[7] = 1e30;
    Campaign campaign = data.campaign(50, 50);
    campaign.add(new Run(Role.SIMULATION, "a b", broken));
    campaign.add(new Run(Role.SURROGATE, "a b", data.surrogates()[60]));
    Warning outlier = warning(campaign.report(null), Code.OUTLIER);
    assertThat(outlier.bins()).containsExactly(7);
    assertThat(outlier.command()).endsWith("--seed 'a b'");
  }

  /** Its variance swamps the units of the error, which then looks like nothing. */
  @ParameterizedTest
  @CsvSource({"20, 21, 1e30", "25, 3000, 1e30", "25, 3000, 30"})
  void shouldNeverStopOnABrokenSurrogate(int pairs, int pool, double factor) {
    scale(data.surrogates()[pool - 1], factor);
    Campaign campaign = data.campaign(pairs, pool);
    Report report = campaign.report(null);
    assertThat(report.error()).isLessThan(0.05);
    assertThat(report.decision()).isEqualTo(Decision.RUN_SIMULATIONS);
    assertThat(report.summary()).contains("OUTLIER");
    assertThat(warning(report, Code.OUTLIER).seeds()).containsExactly(Integer.toString(pool - 1));
    campaign.retract(Role.SURROGATE, Integer.toString(pool - 1));
    assertThat(campaign.report(null).simulationsNeeded()).isPositive();
  }

  /** The line through the pairs goes through it, and the surrogates seem to explain everything. */
  @ParameterizedTest
  @ValueSource(ints = {25, 1000})
  void shouldNeverStopOnAPairThatBlewUpInBothCodes(int pool) {
    scale(data.simulations()[3], 1e6);
    scale(data.surrogates()[3], 1e6);
    Report report = data.campaign(25, pool).report(null);
    assertThat(report.decision()).isEqualTo(Decision.RUN_SIMULATIONS);
    assertThat(warning(report, Code.OUTLIER).seeds()).containsExactly("3");
  }

  @Test
  void shouldStopDespiteAnOutlierThatHidesLittleOfTheError() {
    data.surrogates()[2999][0] *= 1000;
    Report report = data.campaign(600, 3000).report(null);
    assertThat(warning(report, Code.OUTLIER).seeds()).contains("2999");
    assertThat(report.decision()).isEqualTo(Decision.CONVERGED);
  }

  /** So many hide each other from the outlier check. */
  @Test
  void shouldNeverStopOnABatchOfSurrogatesInOtherUnits() {
    IntStream.range(500, 1000).forEach(seed -> scale(data.surrogates()[seed], 3.3));
    Report report = data.campaign(25, 1000).report(null);
    assertThat(report.error()).isLessThan(0.05);
    assertThat(report.decision()).isEqualTo(Decision.RUN_SIMULATIONS);
    assertThat(warning(report, Code.OTHER_POOL).message()).contains("far more variance");
  }

  @ParameterizedTest
  @CsvSource({"1000, more", "0.001, less"})
  void shouldNeverStopOnAKnownCovarianceInOtherUnits(double factor, String word) {
    Arrays.stream(data.truth()).forEach(row -> scale(row, factor));
    Settings settings = Settings.NONE.with(Setting.SURROGATE_COVARIANCE, new Table(data.truth()));
    Report report = data.campaign(25, 25, settings).report(null);
    assertThat(report.decision()).isEqualTo(Decision.RUN_SIMULATIONS);
    assertThat(warning(report, Code.OTHER_POOL).message())
        .startsWith("--surrogate-covariance has far " + word);
  }

  @Test
  void shouldNoticeTablesThatAreOffByOneSeed() {
    double[][] shifted = Arrays.copyOfRange(data.surrogates(), 1, 400);
    Dataset off = new Dataset(data.simulations(), shifted, data.truth(), data.derivatives());
    assertThat(codes(off.campaign(19, 300).report(null))).isEmpty();
    assertThat(warning(off.campaign(20, 300).report(null), Code.UNCORRELATED).message())
        .contains("--first-seed");
  }

  @Test
  void shouldCountASimulationOnlyOnceItsSurrogateHasCome() {
    Campaign campaign = data.campaign(12, 10);
    Report report = campaign.report(null);
    assertThat(report.pairs()).isEqualTo(10);
    assertThat(report.waitingSimulations()).isEqualTo(2);
    assertThat(warning(report, Code.WAITING).seeds()).containsExactly("10", "11");
    data.runs(0, 12).forEach(campaign::add);
    assertThat(campaign.report(null).pairs()).isEqualTo(12);
    assertThat(campaign.report(null).warnings()).isEmpty();
  }

  @Test
  void shouldWarnOfXValuesThatDifferByOverHalfABin() {
    Campaign campaign = new Campaign("trial");
    double[] values = {5, 6, 7, 8};
    campaign.add(new Run(Role.SIMULATION, "1", values, new double[] {1, 2, 3, 4}, null));
    campaign.add(new Run(Role.SURROGATE, "1", values, new double[] {1.4, 2.6, 3, 3.4}, null));
    assertThat(warning(campaign.report(null), Code.OTHER_BINS).bins()).containsExactly(1, 3);
    assertThat(campaign.results().vectors().get("x")).containsExactly(1, 2, 3, 4);
  }

  @Test
  void shouldLeaveUnusedATableThatDoesNotFitTheRuns() {
    Settings settings =
        Settings.NONE.with(Setting.SURROGATE_COVARIANCE, new Table(new double[][] {{1}}));
    Report report = data.campaign(30, 100, settings).report(null);
    assertThat(warning(report, Code.SETTINGS).message())
        .contains("--surrogate-covariance is 1 x 1, but the runs have 16 bins");
    Checks.assertSameDecision(report, data.campaign(30, 100).report(null));
  }

  private static void scale(double[] values, double factor) {
    Arrays.setAll(values, bin -> factor * values[bin]);
  }
}
