package io.carpool.campaign;

import io.carpool.estimate.MeanEstimate;
import io.carpool.estimate.NotComputable;
import io.carpool.linalg.Vectors;
import java.util.Arrays;
import java.util.Objects;

/** Makes each array of the results, over all bins, from the estimates over the bins in use. */
final class ArrayBuilder {
  private final Method method;
  private final Layout layout;
  private final Estimates estimates;
  private final Attempt<MeanEstimate> mean;

  ArrayBuilder(Snapshot snapshot, Estimates estimates) {
    this.estimates = estimates;
    method = snapshot.method();
    layout = method.layout();
    boolean dense = Boolean.TRUE.equals(method.settings().get(Setting.DENSE_MEAN));
    int neighbours = dense ? 2 * layout.used().length - 1 : method.settings().neighbours();
    mean =
        snapshot
            .poolMean()
            .then(p -> MeanEstimate.of(estimates.runs.pairs(), neighbours, p.mean(), p.size()));
  }

  /** The array's rows; a vector is one row. */
  double[][] rowsOf(ResultArray array) throws NotComputable {
    return switch (array) {
      case X -> throw new IllegalArgumentException("x comes from the runs, not from an estimate");
      case MEAN -> row(layout.expandMean(mean.get().mean()));
      case MEAN_ERROR -> row(layout.expand(mean.get().standardError(), 0));
      case MEAN_LOWER -> row(layout.expandMean(mean.get().bound(-1)));
      case MEAN_UPPER -> row(layout.expandMean(mean.get().bound(1)));
      case COVARIANCE -> layout.expand(estimates.paper.get().covariance(), 0);
      case COVARIANCE_ERROR -> layout.expand(estimates.paper.get().standardError(), 0);
      case VARIANCE_REDUCTION ->
          layout.expand(estimates.paper.get().varianceReduction(), Double.NaN);
      case BETA -> layout.expand(estimates.paper.get().beta(), 0);
      case COVARIANCE_SAMPLE -> layout.expand(estimates.sample.get(), 0);
      case PRECISION_SAMPLE -> layout.expand(estimates.samplePrecision(), 0);
      case COVARIANCE_REGULARISED -> layout.expand(estimates.regularised.get().covariance(), 0);
      case PRECISION -> layout.expand(estimates.regularised.get().precision(), 0);
      case FISHER -> fisher();
      case BINS_USED ->
          row(
              Vectors.of(
                  layout.shape().bins(), i -> Arrays.binarySearch(layout.used(), i) < 0 ? 0 : 1));
    };
  }

  /** It is left out unless it gives the parameters' errors. */
  private double[][] fisher() throws NotComputable {
    double[][] precision = estimates.parameters.and(estimates.regularised).get().precision();
    return Objects.requireNonNull(method.derivatives()).fisher(precision);
  }

  private static double[][] row(double[] vector) {
    return new double[][] {vector};
  }
}
