package io.carpool.campaign;

import static io.carpool.campaign.Checks.codes;
import static io.carpool.campaign.Checks.distance;
import static io.carpool.campaign.Checks.warning;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.carpool.bench.Dataset;
import io.carpool.bench.Lognormal;
import io.carpool.bench.Scores;
import io.carpool.campaign.Warning.Code;
import io.carpool.diagnose.Decision;
import io.carpool.estimate.Cholesky;
import io.carpool.linalg.Dense;
import io.carpool.moments.Folds;
import java.util.Arrays;
import java.util.Random;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Data on which the transfer estimate, or the measure of its inverse, could go wrong. */
class HardInversesTest {
  private static final Settings LOOSE = Settings.NONE.with(Setting.TARGET_INFLATION, 1);

  private final Dataset data = Checks.small();

  @Test
  void shouldNotStopOnTheInverseWhileABinHasRareCounts() {
    changeRuns(data, run -> run[4] = 0);
    IntStream.range(0, 10).forEach(k -> data.simulations()[7 * k][4] = 1 + k % 2);
    IntStream.range(0, 80).forEach(k -> data.surrogates()[7 * k][4] = 1 + k % 2);
    Report nine = assertFactors(data.campaign(63, 600, LOOSE).results());
    assertThat(warning(nine, Code.RARE_BIN).bins()).containsExactly(4);
    assertThat(nine.decision()).isEqualTo(Decision.RUN_SIMULATIONS);
    assertThat(nine.summary()).contains("RARE_BIN");
    Report ten = data.campaign(64, 600, LOOSE).results().report();
    assertThat(codes(ten)).doesNotContain(Code.RARE_BIN);
    assertThat(ten.decision()).isEqualTo(Decision.CONVERGED);
    Settings elements = Settings.NONE.with(Setting.TARGET_ERROR, 1);
    assertThat(data.campaign(63, 600, elements).results().report().decision())
        .isEqualTo(Decision.CONVERGED);
  }

  /** The last bins are empty in most runs, and often in all those of a fit. */
  @Test
  void shouldFactorForCounts() {
    Random random = new Random(3);
    for (int trial = 0; trial < 30; trial++) {
      Dataset counts = new Lognormal(14, 0.95).draw(40, 20 + 10 * trial, random);
      changeRuns(
          counts, run -> Arrays.setAll(run, i -> Math.floor(run[i] * 20 * Math.pow(0.76, i))));
      assertFactors(counts.campaign(20 + Math.min(trial, 20), 20 + 10 * trial).results());
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {20, 100})
  void shouldFitTheOtherBinsAndFillInOneThatFollowsFromThem(int pairs) {
    Dataset others = Dataset.read("pdf").withBins(IntStream.range(0, 20).toArray());
    Dataset histogram = Dataset.read("pdf").withBins(IntStream.range(0, 21).toArray());
    // In single precision, as a file would hold it.
    changeRuns(histogram, run -> run[20] = (float) (1 - Arrays.stream(run, 0, 20).sum()));
    Results results = histogram.campaign(pairs, 1000).results();
    Report report = assertFactors(results);
    assertThat(warning(report, Code.DEPENDENT_BINS).bins()).contains(20);

    Dense covariance = Dense.of(results.matrix(ResultArray.COVARIANCE_REGULARISED));
    double ofSum = Arrays.stream(covariance.rows()).flatMapToDouble(Arrays::stream).sum();
    assertThat(ofSum / covariance.trace()).isCloseTo(0, within(1e-6));
    int[] first = IntStream.range(0, 20).toArray();
    double[][] without =
        others.campaign(pairs, 1000).results().matrix(ResultArray.COVARIANCE_REGULARISED);
    assertThat(Scores.divergence(covariance.select(first, first).rows(), others.truth()))
        .isLessThan(1.5 * Scores.divergence(without, others.truth()));
  }

  @Test
  void shouldGiveARepeatedBinTheEstimateOfItsTwin() {
    Results twice = data.withBins(0, 3, 7, 12, 3).campaign(40, 600).results();
    Results once = data.withBins(0, 3, 7, 12).campaign(40, 600).results();
    int[] same = {0, 1, 2, 3, 1};
    double[][] wanted =
        Dense.of(once.matrix(ResultArray.COVARIANCE_REGULARISED)).select(same, same).rows();
    assertThat(distance(twice.matrix(ResultArray.COVARIANCE_REGULARISED), wanted, wanted))
        .isLessThan(1e-8);
    Checks.assertSameInverse(twice.report(), once.report());
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 3})
  void shouldFactorWithASurrogateOfLowRankAndNotBlameTheSimulations(int rank) {
    for (double[] run : data.surrogates()) {
      double[] modes = run.clone();
      Arrays.setAll(run, i -> modes[15 - i % rank] * (1 + i) + modes[15]);
    }
    for (int pairs : new int[] {20, 200}) {
      Results results = data.campaign(pairs, 1000).results();
      assertThat(codes(assertFactors(results))).doesNotContain(Code.DEPENDENT_BINS);
      assertThat(
              Scores.divergence(results.matrix(ResultArray.COVARIANCE_REGULARISED), data.truth()))
          .isLessThan(100.0 / pairs);
    }
  }

  @Test
  void shouldFactorForOneBinAUselessSurrogateAndFewerSurrogatesThanBins() {
    assertFactors(data.withBins(5).campaign(20, 20).results());
    assertFactors(data.withBins(5, 9).campaign(20, 30).results());
    assertFactors(data.mismatched().campaign(20, 600).results());
    assertFactors(Dataset.read("pk").campaign(20, 20).results());
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2})
  void shouldSayWhyThereIsNoEstimateWhenTheSeedsShareFolds(int folds) {
    Campaign campaign = new Campaign("trial");
    campaign.configure(LOOSE);
    data.runs(200, 600).stream()
        .filter(run -> Folds.indexOf(run.seed()) < folds || run.role() == Role.SURROGATE)
        .forEach(campaign::add);
    Report report = campaign.results().report();
    assertThat(report.missing().get("precision")).contains("nearly all seeds fall into one");
    assertThat(report.decision()).isEqualTo(Decision.RUN_SIMULATIONS);
    assertThat(report.summary()).contains("cannot be checked", "nearly all seeds");
  }

  @ParameterizedTest
  @ValueSource(doubles = {1e3, 1e12, 1e30, 1e65})
  void shouldNeitherFailNorStopOnAGrossOutlier(double factor) {
    for (Role role : Role.values()) {
      Campaign campaign = data.campaign(60, 600, Settings.NONE.with(Setting.TARGET_INFLATION, 0.2));
      double[] wild = data.simulations()[5].clone();
      Arrays.setAll(wild, bin -> wild[bin] * (bin % 3 == 0 ? factor / 1e4 + 30 : 1));
      campaign.add(new Run(role, "5", wild), true, 0);
      Report report = campaign.results().report();
      assertThat(codes(report)).contains(Code.OUTLIER);
      assertThat(report.decision()).isEqualTo(Decision.RUN_SIMULATIONS);
    }
  }

  private static void changeRuns(Dataset data, Consumer<double[]> change) {
    Stream.of(data.simulations(), data.surrogates()).flatMap(Arrays::stream).forEach(change);
  }

  private static Report assertFactors(Results results) {
    double[] used = results.vector(ResultArray.BINS_USED);
    int[] bins = IntStream.range(0, used.length).filter(bin -> used[bin] == 1).toArray();
    Dense covariance = Dense.of(results.matrix(ResultArray.COVARIANCE_REGULARISED));
    assertThat(Cholesky.of(covariance.select(bins, bins).rows())).isNotNull();
    assertThat(results.report().inverse().bound()).isPositive().isFinite();
    return results.report();
  }
}
