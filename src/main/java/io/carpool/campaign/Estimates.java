package io.carpool.campaign;

import io.carpool.diagnose.Assessment;
import io.carpool.estimate.Cholesky;
import io.carpool.estimate.CovarianceEstimate;
import io.carpool.estimate.NotComputable;
import io.carpool.estimate.Regularised;
import io.carpool.estimate.Training;
import io.carpool.moments.Folds;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** The three covariance estimates of one set of runs, over the bins in use, and their tests. */
final class Estimates {
  final Training runs;
  final Attempt<double[][]> sample;
  final Attempt<CovarianceEstimate> paper;
  final Attempt<Regularised> regularised;
  final @Nullable Cholesky sampleFactor;
  private final Method method;

  /** Needs at least one bin in use. */
  Estimates(Method method, Folds folds, Attempt<CovarianceEstimate> paper) {
    this.method = method;
    this.paper = paper;
    runs = Training.of(folds, method.knownCovariance());
    int pairs = runs.pairs().count();
    sample =
        pairs < 2
            ? Attempt.failed("needs at least 2 pairs, and has " + pairs)
            : Attempt.of(runs.pairs().simulations()::covariance);
    Training training = runs;
    regularised = Attempt.of(() -> Regularised.of(training));
    double[][] covariance = sample.value();
    sampleFactor = covariance != null && pairs > covariance.length ? Cholesky.of(covariance) : null;
  }

  /**
   * The factor of the paper's estimate. With no extra surrogates it is the sample covariance, whose
   * rank is known without trusting a rounded pivot.
   */
  static @Nullable Cholesky factorOf(CovarianceEstimate paper, Method method, int pairs, int pool) {
    boolean isSample = method.poolSize(pairs, pool) == pairs && pool == pairs;
    return isSample && pairs <= paper.covariance().length ? null : Cholesky.of(paper.covariance());
  }

  /** (N − p − 2)/(N − 1), where that is positive (Hartlap, Simon and Schneider 2007). */
  @Nullable Double hartlapFactor() {
    int pairs = runs.pairs().count();
    int spare = pairs - runs.pairs().bins() - 2;
    return spare > 0 ? spare / (pairs - 1.0) : null;
  }

  Tests tests(Assessment.@Nullable Reference reference, @Nullable Assessment ofReference) {
    int pairs = runs.pairs().count();
    int surrogates = runs.all().surrogates().count();
    CovarianceEstimate ofPaper = paper.value();
    return new Tests(
        pairs,
        surrogates,
        ofPaper == null ? null : spread(ofPaper.varianceReduction()),
        hartlapFactor(),
        sample.then(matrix -> assess(matrix, sampleFactor, reference)).value(),
        paper
            .then(e -> assess(e.covariance(), factorOf(e, method, pairs, surrogates), reference))
            .value(),
        regularised
            .then(e -> assess(e.covariance(), Cholesky.of(e.covariance()), reference))
            .value(),
        ofReference);
  }

  private Assessment assess(
      double[][] estimate, @Nullable Cholesky factor, Assessment.@Nullable Reference reference)
      throws NotComputable {
    return Assessment.of(estimate, factor, reference, method.derivatives());
  }

  /** Over the distinct elements. */
  private static Tests.@Nullable Spread spread(double[][] symmetric) {
    double[] values = new double[symmetric.length * (symmetric.length + 1) / 2];
    int count = 0;
    for (int i = 0; i < symmetric.length; i++) {
      for (int j = 0; j <= i; j++) {
        if (!Double.isNaN(symmetric[i][j])) {
          values[count++] = symmetric[i][j];
        }
      }
    }
    if (count == 0) {
      return null;
    }
    Arrays.sort(values, 0, count);
    double median = (values[(count - 1) / 2] + values[count / 2]) / 2;
    return new Tests.Spread(values[0], median, values[count - 1]);
  }
}
