package io.carpool.bench;

import io.carpool.estimate.CovarianceEstimate;
import io.carpool.estimate.MeanEstimate;
import io.carpool.estimate.NotComputable;
import io.carpool.moments.PairMoments;
import io.carpool.moments.SecondMoments;
import java.util.Arrays;

/** The paper's estimates alone, for trials too many to afford a campaign's whole analysis. */
record PaperEstimate(CovarianceEstimate covariance, MeanEstimate mean) {

  static PaperEstimate of(Dataset data, int pairs, int pool) {
    PairMoments moments = new PairMoments(data.truth().length, 1);
    moments.addAll(
        Arrays.asList(data.simulations()).subList(0, pairs),
        Arrays.asList(data.surrogates()).subList(0, pairs));
    SecondMoments all = Baselines.momentsOf(data.surrogates(), pool);
    try {
      return new PaperEstimate(
          CovarianceEstimate.of(moments, all.covariance(), pool),
          MeanEstimate.of(moments.second(), 1, all.mean(), pool));
    } catch (NotComputable e) {
      throw new IllegalArgumentException(e);
    }
  }
}
