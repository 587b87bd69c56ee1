package io.carpool.campaign;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.carpool.bench.Dataset;
import java.util.Collection;
import java.util.List;

/** What the tests of campaigns share. */
final class Checks {
  private Checks() {}

  /** P(k) in 16 bins: a fresh copy. */
  static Dataset small() {
    return Dataset.read("pk").everyFifthBin();
  }

  static Campaign campaignOf(Collection<Run> runs, Settings settings) {
    Campaign campaign = new Campaign("trial");
    campaign.configure(settings);
    runs.forEach(campaign::add);
    return campaign;
  }

  static List<Warning.Code> codes(Report report) {
    return report.warnings().stream().map(Warning::code).toList();
  }

  static Warning warning(Report report, Warning.Code code) {
    assertThat(codes(report)).containsOnlyOnce(code);
    return report.warnings().get(codes(report).indexOf(code));
  }

  /** The largest difference in units of √(Σᵢᵢ Σⱼⱼ); NaN if any is. */
  static double distance(double[][] got, double[][] wanted, double[][] covariance) {
    assertThat(got).hasDimensions(wanted.length, wanted.length);
    double largest = 0;
    for (int i = 0; i < got.length; i++) {
      for (int j = 0; j < got.length; j++) {
        double unit = Math.sqrt(covariance[i][i] * covariance[j][j]);
        largest = Math.max(largest, Math.abs(got[i][j] - wanted[i][j]) / unit);
      }
    }
    return largest;
  }

  /** The largest difference in units of σ. */
  static double distance(double[] got, double[] wanted, double[][] covariance) {
    assertThat(got).hasSameSizeAs(wanted);
    double largest = 0;
    for (int i = 0; i < got.length; i++) {
      largest = Math.max(largest, Math.abs(got[i] - wanted[i]) / Math.sqrt(covariance[i][i]));
    }
    return largest;
  }

  /** The same estimates to 1e-9 of √(Σᵢᵢ Σⱼⱼ), and the same decision. */
  static void assertSameEstimates(Results got, Results wanted) {
    double[][] unit = wanted.matrices().get("covariance-sample");
    for (String name :
        List.of("covariance", "covariance-error", "covariance-sample", "covariance-regularised")) {
      assertThat(distance(got.matrices().get(name), wanted.matrices().get(name), unit))
          .as(name)
          .isLessThan(1e-9);
    }
    for (String name : List.of("mean", "mean-error")) {
      assertThat(distance(got.vectors().get(name), wanted.vectors().get(name), unit))
          .as(name)
          .isLessThan(1e-9);
    }
    assertSameDecision(got.report(), wanted.report());
    assertSameInverse(got.report(), wanted.report());
  }

  static void assertSameInverse(Report got, Report wanted) {
    assertThat(got.inverse())
        .usingRecursiveComparison()
        .withEqualsForType(Checks::closeOrBothUnknown, Double.class)
        .isEqualTo(wanted.inverse());
  }

  static void assertSameDecision(Report got, Report wanted) {
    assertThat(got.error()).isCloseTo(wanted.error(), withinPercentage(1e-6));
    assertThat(got)
        .usingRecursiveComparison()
        .comparingOnlyFields(
            "pairs",
            "surrogates",
            "decision",
            "simulationsNeeded",
            "surrogatesNeeded",
            "positiveDefinite")
        .isEqualTo(wanted);
  }

  private static boolean closeOrBothUnknown(Double got, Double wanted) {
    if (got == null || wanted == null) {
      return got == null && wanted == null;
    }
    return Math.abs(got - wanted) <= 1e-7 * Math.abs(wanted) + 1e-9;
  }
}
