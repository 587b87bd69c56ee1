package io.carpool.campaign;

import static io.carpool.campaign.Checks.assertSameEstimates;
import static io.carpool.campaign.Checks.warning;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.carpool.bench.Dataset;
import io.carpool.campaign.Warning.Code;
import io.carpool.diagnose.Decision;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CancellationException;
import org.junit.jupiter.api.Test;

/** Which runs count. */
class CampaignTest {
  private final Dataset data = Checks.small();
  private final Campaign campaign = data.campaign(40, 100);
  private final Run other = new Run(Role.SIMULATION, "7", data.simulations()[500]);

  @Test
  void shouldPairSeedsWhateverTheirLeadingZeros() {
    campaign.add(new Run(Role.SIMULATION, " 0050", data.simulations()[50]));
    assertThat(campaign.report(null).pairs()).isEqualTo(41);
    assertThat(campaign.retract(Role.SIMULATION, "050")).isTrue();
    assertThat(campaign.report(null).pairs()).isEqualTo(40);
  }

  @Test
  void shouldChangeNothingForADuplicate() {
    Campaign.Version before = campaign.version();
    assertThat(campaign.add(data.simulation(7))).isEqualTo(Outcome.DUPLICATE);
    assertThat(campaign.add(data.simulation(7), true, 5)).isEqualTo(Outcome.DUPLICATE);
    assertThat(campaign.version()).isEqualTo(before);
  }

  @Test
  void shouldKeepTheFirstValuesOfAConflictUntilTheyAreReplaced() {
    Results before = campaign.results();
    assertThat(campaign.add(other)).isEqualTo(Outcome.CONFLICT);
    assertThat(campaign.add(other)).isEqualTo(Outcome.CONFLICT);
    assertThat(warning(campaign.report(null), Code.CONFLICT).seeds()).containsExactly("7");
    assertThat(campaign.report(null).rejected()).isEqualTo(1);
    assertSameEstimates(campaign.results(), before);

    assertThat(campaign.add(other, true, 0)).isEqualTo(Outcome.REPLACED);
    assertThat(campaign.report(null).rejected()).isZero();
    data.simulations()[7] = other.values();
    assertSameEstimates(campaign.results(), data.campaign(40, 100).results());
  }

  @Test
  void shouldSettleAConflictByReplacingWithTheFirstValues() {
    campaign.add(other);
    campaign.add(data.simulation(7), true, 0);
    assertThat(campaign.report(null).rejected()).isZero();
  }

  @Test
  void shouldKeepRetractedValuesOutUnlessTheyReplace() {
    assertThat(campaign.retract(Role.SIMULATION, "7")).isTrue();
    assertThat(campaign.add(data.simulation(7))).isEqualTo(Outcome.STILL_RETRACTED);
    assertThat(campaign.report(null).pairs()).isEqualTo(39);
    assertThat(campaign.add(other)).isEqualTo(Outcome.ACCEPTED);
    assertThat(campaign.add(data.simulation(7))).isEqualTo(Outcome.STILL_RETRACTED);
    assertThat(campaign.add(data.simulation(7), true, 0)).isEqualTo(Outcome.REPLACED);
    assertSameEstimates(campaign.results(), data.campaign(40, 100).results());
    assertThat(campaign.retract(Role.SIMULATION, "never")).isFalse();
  }

  @Test
  void shouldRetractValuesThatHaveNotComeAndLeaveOthersIn() {
    campaign.retractValues(Role.SIMULATION, "50", data.simulation(50).fingerprint());
    campaign.retractValues(Role.SIMULATION, "7", other.fingerprint());
    assertThat(campaign.add(data.simulation(50))).isEqualTo(Outcome.STILL_RETRACTED);
    assertThat(campaign.report(null).pairs()).isEqualTo(40);
  }

  @Test
  void shouldLetASimulationWaitAgainWhenItsSurrogateIsRetracted() {
    campaign.retract(Role.SURROGATE, "7");
    Report report = campaign.report(null);
    assertThat(List.of(report.pairs(), report.surrogates(), report.waitingSimulations()))
        .containsExactly(39, 99, 1);
  }

  @Test
  void shouldReportARefusalUntilAGoodRunComes() {
    campaign.refuse(Role.SIMULATION, "50", "line 3 is cut");
    campaign.refuse(Role.SIMULATION, "7", "a good run is in already");
    assertThat(campaign.report(null).refusals())
        .containsExactly(new Report.Refusal("simulation", "50", "line 3 is cut"));
    campaign.add(data.simulation(50));
    assertThat(campaign.report(null).rejected()).isZero();
  }

  @Test
  void shouldBringRunsBackWhenTheirShapeBecomesTheMajority() {
    Dataset narrow = data.withBins(0, 1, 2);
    Campaign mixed = new Campaign("trial");
    for (int seed = 0; seed < 100; seed++) {
      mixed.add(new Run(Role.SURROGATE, "wide" + seed, data.surrogates()[seed]));
    }
    narrow.runs(30, 70).forEach(mixed::add);
    assertThat(mixed.report(null).bins()).as("a tie goes to more bins").isEqualTo(16);
    assertThat(mixed.report(null).rejected()).isEqualTo(100);
    mixed.add(narrow.surrogate(70));
    assertSameEstimates(mixed.results(), narrow.campaign(30, 71).results());
    assertThat(warning(mixed.report(null), Code.OTHER_SHAPE).seeds())
        .hasSize(100)
        .contains("wide0");
    mixed.retract(Role.SURROGATE, "70");
    assertThat(mixed.report(null).bins()).isEqualTo(16);
  }

  @Test
  void shouldRefuseRunsThatNoCampaignCouldUse() {
    for (double[] values : List.of(new double[0], new double[] {Double.NaN}, new double[] {1e71})) {
      assertThatThrownBy(() -> new Run(Role.SIMULATION, "1", values)).isInstanceOf(BadInput.class);
    }
    assertThatThrownBy(() -> new Run(Role.SIMULATION, "a\nb", new double[] {1}))
        .hasMessageContaining("cannot be a seed");
  }

  @Test
  void shouldRefuseSettingsByTheirFlag() {
    assertThatThrownBy(() -> Settings.NONE.with(Setting.NEIGHBOURS, 2))
        .hasMessageStartingWith("--neighbours must be 1, 3, 5, 7 or 9");
    assertThatThrownBy(() -> Settings.NONE.with(Setting.TARGET_ERROR, Double.NaN))
        .hasMessageStartingWith("--target-error must be above 0");
    Table lopsided = new Table(new double[][] {{1, 0.5}, {0.2, 1}});
    assertThatThrownBy(() -> Settings.NONE.with(Setting.REFERENCE_COVARIANCE, lopsided))
        .hasMessageContaining("symmetric");
  }

  /** Retractions store these, so they must never change. */
  @Test
  void shouldFingerprintValuesByAFixedRecipe() {
    assertThat(new Run(Role.SIMULATION, "1", new double[] {1.5, -0.0, Double.NaN}).fingerprint())
        .isEqualTo(0x3df0bce36bfc72efL);
  }

  @Test
  void shouldPassOverACheckpointThatIsNotOfItsRuns() {
    Checkpoint checkpoint = campaign.checkpoint();
    assertThat(data.campaign(30, 100).resume(checkpoint)).as("from the future").isFalse();
    assertThat(data.withBins(0, 1).campaign(40, 100).resume(checkpoint)).as("bins").isFalse();
    Campaign others = data.campaign(30, 110);
    assertThat(others.resume(checkpoint)).as("other runs").isFalse();
    assertSameEstimates(others.results(), data.campaign(30, 110).results());
    Checkpoint otherLayout =
        new Checkpoint(0, 140, checkpoint.used(), checkpoint.moments(), checkpoint.history());
    assertThat(campaign.resume(otherLayout)).isFalse();
    campaign.add(other, true, 0);
    assertThat(campaign.resume(checkpoint)).as("before a revision").isFalse();
  }

  @Test
  void shouldResumeRightlyAfterTheMomentsWereRead() {
    Checkpoint checkpoint = campaign.checkpoint();
    data.runs(60, 100).forEach(campaign::add);
    Results before = campaign.results();
    assertThat(campaign.resume(checkpoint)).isTrue();
    assertSameEstimates(campaign.results(), before);
    assertThat(campaign.history()).hasSameSizeAs(before.history().points());
  }

  @Test
  void shouldKnowTheSizeOfItsMomentsBeforehand() {
    Dataset pk = Dataset.read("pk");
    for (int q : List.of(1, 9)) {
      Settings settings = Settings.NONE.with(Setting.NEIGHBOURS, q);
      long size = pk.campaign(5, 5, settings).checkpoint().moments().length;
      assertThat(Footprint.ofMoments(79, q)).isBetween(size * 97 / 100, size);
    }
  }

  @Test
  void shouldCatchUpInSlices() {
    int slices = 1;
    while (!campaign.catchUp(System.nanoTime() - 1)) {
      slices++;
    }
    assertThat(slices).isGreaterThan(1);
    assertSameEstimates(campaign.results(), data.campaign(40, 100).results());
  }

  @Test
  void shouldCountRunsButNeverStopWhileHeldForMemory() {
    campaign.configure(Settings.NONE.with(Setting.TARGET_ERROR, 1));
    campaign.hold("needs 9 GB");
    campaign.add(data.simulation(40));
    Report held = campaign.results().report();
    assertThat(held.pairs()).isEqualTo(41);
    assertThat(held.decision()).isEqualTo(Decision.WARMING_UP);
    assertThat(warning(held, Code.OUT_OF_MEMORY).message()).isEqualTo("needs 9 GB");
    campaign.hold(null);
    assertThat(campaign.report(null).decision()).isEqualTo(Decision.CONVERGED);
  }

  @Test
  void shouldAnalyseASnapshotThatLaterRunsLeaveAlone() {
    Results wanted = campaign.results();
    Analysis analysis = campaign.analysis(null);
    data.runs(90, 200).forEach(campaign::add);
    assertThat(campaign.error()).isLessThan(wanted.report().error());
    assertSameEstimates(analysis.run(), wanted);
  }

  @Test
  void shouldGiveUpAnAnalysisWhenInterrupted() {
    Analysis analysis = campaign.analysis(null);
    Thread.currentThread().interrupt();
    try {
      assertThatThrownBy(analysis::run).isInstanceOf(CancellationException.class);
    } finally {
      assertThat(Thread.interrupted()).isTrue();
    }
  }

  @Test
  void shouldTestAgainstTheCovarianceOfReferenceSimulations() {
    Table runs = new Table(Arrays.copyOf(data.simulations(), 40));
    campaign.configure(Settings.NONE.with(Setting.REFERENCE_SIMULATIONS, runs));
    assertThat(Arrays.stream(campaign.results().report().tests().sample().eigenvalueRatios()))
        .allMatch(ratio -> Math.abs(ratio - 1) < 1e-8);
  }
}
