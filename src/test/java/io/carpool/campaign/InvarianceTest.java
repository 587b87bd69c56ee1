package io.carpool.campaign;

import static io.carpool.campaign.Checks.assertSameDecision;
import static io.carpool.campaign.Checks.assertSameEstimates;
import static io.carpool.campaign.Checks.campaignOf;
import static io.carpool.campaign.Checks.distance;
import static org.assertj.core.api.Assertions.assertThat;

import io.carpool.bench.Dataset;
import io.carpool.estimate.Matrices;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.function.ToDoubleBiFunction;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.CsvSource;

/** Every number is a function of the live runs and the settings alone. */
@ParameterizedClass
@CsvSource({"pk, 1, all", "pk, 5, separate", "xi, 3, all", "pdf, 1, separate"})
class InvarianceTest {
  private static final int PAIRS = 80;
  private static final int POOL = 300;

  private final Random random = new Random(21);
  private final Dataset data;
  private final Settings settings;
  private final Results plain;

  InvarianceTest(String statistic, int neighbours, String pool) {
    data = Dataset.read(statistic).everyFifthBin();
    settings = Settings.NONE.with(Setting.NEIGHBOURS, neighbours).with(Setting.POOL, pool);
    plain = data.campaign(PAIRS, POOL, settings).results();
  }

  @Test
  void shouldNotDependOnTheOrderOfArrival() {
    for (int trial = 0; trial < 10; trial++) {
      assertSameEstimates(play(data.runs(PAIRS, POOL)).results(), plain);
    }
  }

  @Test
  void shouldIgnoreDuplicates() {
    List<Run> runs = data.runs(PAIRS, POOL);
    random.ints(500, 0, runs.size()).forEach(k -> runs.add(runs.get(k)));
    assertSameEstimates(play(runs).results(), plain);
  }

  @Test
  void shouldForgetRetractedRunsEvenOfTenToTheThirty() {
    List<Run> runs = data.runs(PAIRS + 10, POOL + 10);
    double[] huge = new double[data.truth().length];
    Arrays.setAll(huge, bin -> 1e30 * random.nextGaussian());
    runs.add(new Run(Role.SIMULATION, "bad", huge));
    runs.add(new Run(Role.SURROGATE, "bad", huge));
    Campaign campaign = play(runs);
    for (int k = 0; k < 10; k++) {
      campaign.retract(Role.SIMULATION, Integer.toString(PAIRS + k));
      campaign.retract(Role.SURROGATE, Integer.toString(POOL + k));
      assertThat(campaign.report(null).pairs()).isEqualTo(PAIRS + 10 - k);
    }
    campaign.retract(Role.SIMULATION, "bad");
    campaign.retract(Role.SURROGATE, "bad");
    assertSameEstimates(campaign.results(), plain);
  }

  @Test
  void shouldTakeSettingsThatChangeMidCampaign() {
    List<Run> runs = data.runs(PAIRS, POOL);
    Collections.shuffle(runs, random);
    Campaign campaign = campaignOf(runs.subList(0, 250), Settings.NONE.with(Setting.NEIGHBOURS, 7));
    Results early = campaign.results();
    campaign.configure(settings);
    runs.forEach(campaign::add);
    assertThat(campaign.stillApplies(early)).isFalse();
    assertSameEstimates(campaign.analysis(early).run(), plain);
  }

  /** Adding the offset rounds each value by 1e-10 σ, so the truth is what is left of them. */
  @Test
  void shouldLoseNothingButTheInputsRoundingToAnOffsetOfAMillionSigma() {
    double[] offsets = Arrays.stream(sigmas()).map(sigma -> 1e6 * sigma).toArray();
    Results far = changed((value, bin) -> value + offsets[bin]);
    Results rounded = changed((value, bin) -> (value + offsets[bin]) - offsets[bin]);
    double[][] unit = plain.matrices().get("covariance-sample");
    for (String name : List.of("covariance", "covariance-error", "covariance-regularised")) {
      double[][] got = far.matrices().get(name);
      assertThat(distance(got, rounded.matrices().get(name), unit)).as(name).isLessThan(1e-9);
      assertThat(distance(got, plain.matrices().get(name), unit)).as(name).isLessThan(1e-8);
    }
    assertSameDecision(far.report(), plain.report());
    Checks.assertSameInverse(far.report(), plain.report());
  }

  @Test
  void shouldNotDependOnTheUnitsOfTheBins() {
    int bins = data.truth().length;
    double[] mixed = new double[bins];
    Arrays.setAll(mixed, bin -> Math.pow(10, bin % 2 == 0 ? -13 : random.nextInt(14)));
    for (double[] units : List.of(mixed, filled(bins, 1e-13), filled(bins, 1e13))) {
      Results scaled = changed((value, bin) -> value * units[bin]);
      double[] back = Arrays.stream(units).map(unit -> 1 / unit).toArray();
      double[][] unit = plain.matrices().get("covariance-sample");
      for (String name : List.of("covariance", "covariance-error", "covariance-regularised")) {
        double[][] got = Matrices.scaled(back, scaled.matrices().get(name), back);
        assertThat(distance(got, plain.matrices().get(name), unit)).as(name).isLessThan(1e-9);
      }
      assertSameDecision(scaled.report(), plain.report());
      Checks.assertSameInverse(scaled.report(), plain.report());
      assertThat(Checks.codes(scaled.report())).isEqualTo(Checks.codes(plain.report()));
    }
  }

  @Test
  void shouldResumeFromAnyCheckpointAsIfUninterrupted() {
    List<Run> runs = data.runs(PAIRS, POOL);
    Collections.shuffle(runs, random);
    for (int cut : List.of(1, 40, 250, runs.size())) {
      Campaign first = campaignOf(runs.subList(0, cut), settings);
      Checkpoint checkpoint = first.checkpoint();
      runs.forEach(first::add);
      List<Entry> stored = first.entries();
      Collections.shuffle(stored, random);
      Campaign second = new Campaign("trial", first.version(), first.settings(), stored);
      assertThat(second.resume(checkpoint)).isTrue();
      assertThat(second.checkpoint().moments()).isEqualTo(first.checkpoint().moments());
      assertThat(second.history()).isEqualTo(first.history());
      assertSameEstimates(second.results(), plain);
    }
  }

  /** In a random order, with the status read now and then, as a service does. */
  private Campaign play(List<Run> runs) {
    List<Run> order = new ArrayList<>(runs);
    Collections.shuffle(order, random);
    Campaign campaign = campaignOf(List.of(), settings);
    for (Run run : order) {
      campaign.add(run);
      if (random.nextInt(20) == 0) {
        assertThat(campaign.report(null).rejected()).isZero();
      }
    }
    return campaign;
  }

  private Results changed(ToDoubleBiFunction<Double, Integer> change) {
    Stream<Run> runs =
        data.runs(PAIRS, POOL).stream()
            .map(
                run -> {
                  double[] values = new double[run.values().length];
                  Arrays.setAll(values, bin -> change.applyAsDouble(run.values()[bin], bin));
                  return new Run(run.role(), run.seed(), values);
                });
    return campaignOf(runs.toList(), settings).results();
  }

  private double[] sigmas() {
    return Arrays.stream(Matrices.diagonal(data.truth())).map(Math::sqrt).toArray();
  }

  private static double[] filled(int bins, double value) {
    double[] values = new double[bins];
    Arrays.fill(values, value);
    return values;
  }
}
