package io.carpool.results;

import static io.carpool.results.FiguresData.campaign;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.carpool.campaign.Campaign;
import io.carpool.campaign.Results;
import io.carpool.campaign.Setting;
import io.carpool.campaign.Settings;
import io.carpool.campaign.Table;
import java.util.Arrays;
import org.hipparchus.linear.MatrixUtils;
import org.junit.jupiter.api.Test;

class FiguresTest {
  private static final double HALF_A_THOUSANDTH = 5.0001e-4;

  @Test
  void shouldInvertThePapersEstimateOverTheBinsInUse() {
    Results results =
        campaign(
                6,
                100,
                400,
                values -> {
                  values[0] *= 1e-13;
                  values[1] = Double.NaN;
                  values[4] = 0.667;
                })
            .results();
    int[] used = {0, 2, 3, 5};
    double[][] covariance = results.matrices().get("covariance");
    double[][] correlation = new double[4][4];
    for (int i = 0; i < 4; i++) {
      int bin = used[i];
      Arrays.setAll(correlation[i], j -> normalised(covariance, bin, used[j]));
    }
    double[][] inverse = MatrixUtils.inverse(MatrixUtils.createRealMatrix(correlation)).getData();

    double[][] drawn = Figures.of(results).maps().precision().get("paper");

    for (int i = 0; i < 4; i++) {
      for (int j = 0; j <= i; j++) {
        assertThat(drawn[used[i]][used[j]])
            .isCloseTo(normalised(inverse, i, j), within(HALF_A_THOUSANDTH));
      }
    }
    assertThat(drawn[1]).containsOnly(Double.NaN);
    assertThat(drawn[4]).containsOnly(Double.NaN);
  }

  @Test
  void shouldDrawNoPrecisionOfAnEstimateWithoutAnInverse() {
    FiguresMaps maps = Figures.of(campaign(40, 20, 100).results()).maps();

    assertThat(maps.correlation()).containsOnlyKeys("sample", "paper", "regularised");
    assertThat(maps.precision()).containsOnlyKeys("regularised");
  }

  @Test
  void shouldShowTrueElementsOfALargeMatrix() {
    Results results = campaign(241, 10, 20).results();
    double[][] covariance = results.matrices().get("covariance-sample");

    FiguresMaps maps = Figures.of(results).maps();

    assertThat(maps.stride()).isEqualTo(3);
    assertThat(maps.correlation().get("sample").length).isEqualTo(81);
    assertThat(maps.correlation().get("sample")[80][79])
        .isCloseTo(normalised(covariance, 240, 237), within(HALF_A_THOUSANDTH));
    assertThat(maps.varianceReduction()[80][7])
        .isCloseTo(results.matrices().get("variance-reduction")[240][21], withinPercentage(0.05));
  }

  @Test
  void shouldKeepAMeanWhoseSpreadIsInItsLastDigits() {
    Results results = campaign(3, 30, 60, values -> values[0] += 1e9).results();

    Figures.Mean mean = Figures.of(results).mean();

    assertThat(mean.values()).isEqualTo(results.vectors().get("mean"));
    assertThat(mean.halfWidths()[0])
        .isCloseTo(
            mean.values()[0] - results.vectors().get("mean-lower")[0], withinPercentage(0.05));
  }

  @Test
  void shouldDrawTheEllipsesOfSixParametersAndGiveTheErrorsOfAll() {
    Campaign campaign = campaign(10, 40, 100);
    double[][] derivatives =
        MatrixUtils.createRealIdentityMatrix(10).getSubMatrix(0, 9, 0, 7).getData();
    campaign.configure(Settings.NONE.with(Setting.DERIVATIVES, new Table(derivatives)));

    Figures.Estimate estimate = Figures.of(campaign.results()).estimates().get("regularised");

    assertThat(estimate.ellipses()).hasSize(15);
    assertThat(estimate.sigma()).hasSize(8);
  }

  @Test
  void shouldSayWhyACampaignWithoutRunsHasNoFigures() {
    Figures figures = Figures.of(new Campaign("pk").results());

    assertThat(figures.arrays()).isEmpty();
    assertThat(figures.maps().correlation()).isEmpty();
    assertThat(figures.missing()).containsEntry("covariance", "there are no runs yet");
  }

  private static double normalised(double[][] matrix, int i, int j) {
    return matrix[i][j] / Math.sqrt(matrix[i][i] * matrix[j][j]);
  }
}
