package io.carpool.campaign;

import static io.carpool.campaign.Checks.assertSameDecision;
import static io.carpool.campaign.Checks.assertSameEstimates;
import static io.carpool.campaign.Checks.codes;
import static io.carpool.campaign.Checks.distance;
import static io.carpool.campaign.Checks.warning;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.carpool.bench.Dataset;
import io.carpool.bench.Lognormal;
import io.carpool.campaign.Warning.Code;
import io.carpool.diagnose.Decision;
import io.carpool.estimate.Cholesky;
import io.carpool.estimate.Matrices;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Numbers that have broken other tools, and degenerate ones. */
class HardNumbersTest {
  private final Dataset data = Checks.small();

  @Test
  void shouldKeepVarianceAndBetaUnderAnOffsetOfABillion() {
    Results far = fourPairs(1e9);
    assertThat(far.matrices().get("covariance-sample")[0][0]).isEqualTo(30);
    assertThat(far.matrices().get("covariance")[0][0]).isCloseTo(30, within(1e-12));
    assertThat(far.matrices().get("beta")[0][0])
        .isNotZero()
        .isEqualTo(fourPairs(0).matrices().get("beta")[0][0]);
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 3})
  void shouldGiveBetaZeroAndAWarningWhereTheSurrogateIsConstant(int q) {
    Arrays.stream(data.surrogates()).forEach(run -> run[3] = 0.667);
    Results results = data.campaign(50, 300, Settings.NONE.with(Setting.NEIGHBOURS, q)).results();
    assertThat(results.matrices().get("beta")[3]).containsOnly(0);
    assertThat(warning(results.report(), Code.CONSTANT_BIN).bins()).containsExactly(3);
    assertAllFinite(results);
  }

  @Test
  void shouldGiveTheSampleCovarianceWhereEverySurrogateIsTheSame() {
    Arrays.stream(data.surrogates()).forEach(run -> Arrays.fill(run, 0.667));
    Results results = data.campaign(50, 300).results();
    double[][] sample = results.matrices().get("covariance-sample");
    assertThat(distance(results.matrices().get("covariance"), sample, sample)).isLessThan(1e-12);
    assertThat(results.report().decision()).isEqualTo(Decision.RUN_SIMULATIONS);
    assertThat(codes(results.report()))
        .containsExactly(Code.UNCORRELATED, Code.CONSTANT_BIN, Code.REPEATED_RUN);
    assertThat(results.report().missing().get("precision")).contains("surrogates are constant");
    assertThat(results.report().inverse()).isNull();
    assertAllFinite(results);
  }

  /** Its products are then constant, and their scatter is rounding alone. */
  @Test
  void shouldGainNothingFromASurrogateThatTakesTwoValuesEquallyOften() {
    Dataset one = data.withBins(0);
    for (int pairs = 20; pairs < 120; pairs += 2) {
      for (int seed = 0; seed < 300; seed++) {
        one.surrogates()[seed][0] = seed % 2 == 0 ? 0.1 : 0.01 * pairs;
      }
      Results results = one.campaign(pairs, 300).results();
      assertThat(results.matrices().get("beta")[0][0]).isZero();
      Report.Budget budget = results.report().budget();
      assertThat(budget.poolTerm()).isLessThan(1e-9);
      assertThat(budget.simulationTerm()).isGreaterThan(budget.plainTerm());
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 3})
  void shouldGiveThePoolsCovarianceWithAnExactSurrogate(int q) {
    double[][] runs = data.simulations();
    Dataset exact = new Dataset(runs, runs, data.truth(), data.derivatives());
    Results results = exact.campaign(40, 2000, Settings.NONE.with(Setting.NEIGHBOURS, q)).results();
    double[][] ofAll = exact.campaign(2000, 2000).results().matrices().get("covariance-sample");
    assertThat(distance(results.matrices().get("covariance"), ofAll, ofAll)).isLessThan(1e-9);
    assertThat(results.report().equivalentSimulations()).isCloseTo(2000, withinPercentage(1e-3));
    assertThat(results.report().decision()).isEqualTo(Decision.RUN_SIMULATIONS);
    assertThat(codes(results.report())).containsExactly(Code.COPIED_SURROGATE);
    assertAllFinite(results);
  }

  @Test
  void shouldGainNothingAndSaySoWithAUselessSurrogate() {
    Report report = data.mismatched().campaign(200, 3000).results().report();
    assertThat(report.equivalentSimulations()).isBetween(180.0, 210.0);
    assertThat(report.decision()).isEqualTo(Decision.RUN_SIMULATIONS);
    assertThat(codes(report)).containsExactly(Code.UNCORRELATED);
  }

  @Test
  void shouldNotLetRoundingPickTheDirectionsThatNoRunSpans() {
    Dataset wide = Dataset.read("xi").mismatched();
    List<Run> runs = wide.runs(20, 100);
    Results results = Checks.campaignOf(runs, Settings.NONE).results();
    Collections.reverse(runs);
    assertSameEstimates(Checks.campaignOf(runs, Settings.NONE).results(), results);
  }

  @Test
  void shouldBeTheSampleCovarianceWithNoExtraSurrogates() {
    Results results = data.campaign(50, 50).results();
    double[][] sample = results.matrices().get("covariance-sample");
    assertThat(distance(results.matrices().get("covariance"), sample, sample)).isLessThan(1e-12);
  }

  @Test
  void shouldMaskABinThatIsEmptyInEveryRun() {
    Results without = data.withBins(IntStream.range(1, 16).toArray()).campaign(50, 300).results();
    Stream.of(data.simulations(), data.surrogates())
        .flatMap(Arrays::stream)
        .forEach(run -> run[0] = Double.NaN);
    Results masked = data.campaign(50, 300).results();
    assertThat(warning(masked.report(), Code.MASKED_BIN).bins()).containsExactly(0);
    assertSameDecision(masked.report(), without.report());
    assertThat(masked.vectors().get("mean")[0]).isNaN();
    without
        .matrices()
        .forEach(
            (name, wanted) -> {
              double[][] got = masked.matrices().get(name);
              assertThat(got).hasDimensions(16, 16);
              assertThat(Arrays.stream(got[0])).allMatch(value -> value.isNaN());
              assertThat(got[5][0]).isNaN();
              assertThat(Arrays.copyOfRange(got[5], 1, 16)).as(name).isEqualTo(wanted[4]);
            });
  }

  @Test
  void shouldLeaveOutAConstantBinUntilItVaries() {
    Results without = data.withBins(IntStream.range(1, 16).toArray()).campaign(50, 300).results();
    IntStream.range(0, 50).forEach(seed -> data.simulations()[seed][0] = 0.667);
    Campaign campaign = data.campaign(50, 300);
    Results constant = campaign.results();
    assertThat(warning(constant.report(), Code.CONSTANT_BIN).bins()).containsExactly(0);
    assertSameDecision(constant.report(), without.report());
    assertThat(constant.vectors().get("mean")[0]).isEqualTo(0.667);
    assertThat(constant.matrices().get("precision")[0]).containsOnly(0);
    data.runs(90, 300).forEach(campaign::add);
    assertSameEstimates(campaign.results(), data.campaign(90, 300).results());
  }

  @Test
  void shouldSetAsideARunWithANanOrAnotherLengthEvenTheFirst() {
    double[] holed = data.simulations()[70].clone();
    holed[2] = Double.NaN;
    Campaign campaign = new Campaign("trial");
    campaign.add(new Run(Role.SIMULATION, "70", holed));
    assertThat(campaign.report(null).rejected()).isZero();
    campaign.add(new Run(Role.SURROGATE, "short", new double[] {1, 2}));
    data.runs(50, 300).forEach(campaign::add);
    Results results = campaign.results();
    assertSameEstimates(results, data.campaign(50, 300).results());
    assertThat(warning(results.report(), Code.OTHER_SHAPE).seeds()).containsExactly("70", "short");
    assertThat(results.report().refusals().get(0).reason()).contains("NaN or infinity in bin 2");
    assertThat(results.report().refusals().get(1).reason())
        .contains("2 bins where most runs have 16");
  }

  @Test
  void shouldOfferAnInverseFromThirtyPairsOfNinetyFiveBins() {
    Results results =
        new Lognormal(95, 0.98).draw(30, 400, new Random(3)).campaign(30, 400).results();
    assertThat(results.report().positiveDefinite()).isFalse();
    assertInvertible(results, 1e-9);
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 1, 2, 3, 4, 16, 17, 18, 19})
  void shouldGiveAReasonForAllThatFewPairsLeaveUndefined(int pairs) {
    for (String pool : List.of("all", "separate")) {
      for (int surrogates : List.of(pairs, pairs + 1, 100)) {
        Settings settings = Settings.NONE.with(Setting.POOL, pool);
        Results results = data.campaign(pairs, surrogates, settings).results();
        Report report = results.report();
        for (String name : Results.ARRAYS) {
          boolean present =
              results.vectors().containsKey(name) || results.matrices().containsKey(name);
          assertThat(report.missing().getOrDefault(name, "").isEmpty()).as(name).isEqualTo(present);
        }
        assertAllFinite(results);
        assertThat(report.decision()).isEqualTo(Decision.WARMING_UP);
        assertThat(report.simulationsNeeded()).isNull();
        boolean defined = pairs >= 4 && (pool.equals("all") || surrogates == 100);
        assertThat(report.error() != null && report.error() > 0).isEqualTo(defined);
        assertThat(results.matrices().containsKey("covariance")).isEqualTo(defined);
        assertThat(results.matrices().containsKey("covariance-sample")).isEqualTo(pairs >= 2);
        assertThat(report.tests() == null ? null : report.tests().hartlapFactor())
            .isEqualTo(pairs == 19 ? Double.valueOf(1.0 / 18) : null);
        if (defined && surrogates == pairs) {
          assertThat(report.positiveDefinite()).isEqualTo(pairs > 16);
        }
      }
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 3, 9})
  void shouldFactorAndWarnWhereABinIsGivenTwice(int q) {
    Dataset twice = data.withBins(0, 3, 3, 7, 12);
    Settings settings =
        Settings.NONE.with(Setting.NEIGHBOURS, q).with(Setting.DERIVATIVES, twice.derivatives());
    Results results = twice.campaign(200, 1000, settings).results();
    assertAllFinite(results);
    assertThat(results.report().tests().sample().positiveDefinite()).isFalse();
    assertThat(warning(results.report(), Code.DEPENDENT_BINS).bins()).containsExactly(1, 2);
    assertInvertible(results, 1e-5);
    Dataset once = data.withBins(0, 3, 7, 12);
    Report plain =
        once.campaign(200, 1000, Settings.NONE.with(Setting.DERIVATIVES, once.derivatives()))
            .results()
            .report();
    for (int k = 0; k < 3; k++) {
      assertThat(results.report().parameters().get(k).validatedSigma())
          .isCloseTo(plain.parameters().get(k).validatedSigma(), withinPercentage(5));
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {20, 200})
  void shouldNotLetRoundingDecideAnythingWhereBinsAreDependent(int pairs) {
    Dataset histogram = Dataset.read("pdf").everyFifthBin();
    Stream.of(histogram.simulations(), histogram.surrogates())
        .flatMap(Arrays::stream)
        .forEach(run -> run[0] = 1 - Arrays.stream(run, 1, run.length).sum());
    for (Dataset dependent : List.of(histogram, data.withBins(0, 1, 2, 3, 3, 7, 12, 14))) {
      List<Run> runs = dependent.runs(pairs, 500);
      Results results = Checks.campaignOf(runs, Settings.NONE).results();
      assertThat(codes(results.report())).contains(Code.DEPENDENT_BINS);
      assertInvertible(results, 1e-5);
      Collections.reverse(runs);
      Results reversed = Checks.campaignOf(runs, Settings.NONE).results();
      double[][] estimate = results.matrices().get("covariance-regularised");
      assertThat(distance(reversed.matrices().get("covariance-regularised"), estimate, estimate))
          .isLessThan(1e-6);
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 9})
  void shouldEstimateASingleBin(int q) {
    Dataset one = data.withBins(10);
    Results results = one.campaign(500, 3000, Settings.NONE.with(Setting.NEIGHBOURS, q)).results();
    assertAllFinite(results);
    for (String name : List.of("covariance", "covariance-regularised")) {
      assertThat(distance(results.matrices().get(name), one.truth(), one.truth()))
          .isLessThan(3 * results.report().error());
    }
    assertInvertible(results, 1e-12);
  }

  @Test
  void shouldNeverStopWhileAllSimulationsAreTheSame() {
    Arrays.fill(data.simulations(), data.simulations()[0]);
    Report report = data.campaign(50, 300).results().report();
    assertThat(report.decision()).isEqualTo(Decision.WARMING_UP);
    assertThat(report.summary()).contains("all simulations have the same values");
    assertThat(report.error()).isNull();
  }

  private static Results fourPairs(double offset) {
    double[][] y = {{offset + 4}, {offset + 7}, {offset + 13}, {offset + 16}};
    double[][] c = {{offset + 1}, {offset + 3}, {offset + 4}, {offset + 9}};
    return new Dataset(y, c, new double[0][], null).campaign(4, 4).results();
  }

  private static void assertInvertible(Results results, double tolerance) {
    double[][] covariance = results.matrices().get("covariance-regularised");
    assertThat(Cholesky.of(covariance)).isNotNull();
    double[][] product = Matrices.times(covariance, results.matrices().get("precision"));
    for (int i = 0; i < product.length; i++) {
      for (int j = 0; j < product.length; j++) {
        assertThat(product[i][j] * Math.sqrt(covariance[j][j] / covariance[i][i]))
            .isCloseTo(i == j ? 1 : 0, within(tolerance));
      }
    }
  }

  private static void assertAllFinite(Results results) {
    results
        .vectors()
        .forEach(
            (name, values) ->
                assertThat(Arrays.stream(values)).as(name).allMatch(Double::isFinite));
    results
        .matrices()
        .forEach(
            (name, rows) ->
                assertThat(Arrays.stream(rows).flatMapToDouble(Arrays::stream))
                    .as(name)
                    .allMatch(Double::isFinite));
  }
}
