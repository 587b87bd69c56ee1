package io.carpool.transfer;

import io.carpool.Internal;
import io.carpool.linalg.Dense;
import io.carpool.linalg.Workers;
import io.carpool.moments.Folds;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.DoubleConsumer;
import org.jspecify.annotations.Nullable;

/** For each fold that holds a pair, the fit that never saw it. Their mean is the estimate. */
@Internal
public final class FoldFits {
  /** Choosing the pool's guess takes about as long as this many steps of a fit. */
  private static final int STEPS_OF_GUESS = 2;

  final List<Integer> folds;
  final List<FoldFit> fits;
  final int[] bins;
  final boolean poolIsKnown;

  /**
   * Makes the fits. Without any one fold, at least two others must hold pairs, and some bin must
   * vary in both codes.
   *
   * @param bins those of the moments that are fitted, in rising order
   * @param known the surrogates' covariance, where it stands in for the pool
   * @param progress is told the share that is done, from any of the workers
   */
  public FoldFits(
      Folds runs, int[] bins, @Nullable Dense known, Workers workers, DoubleConsumer progress) {
    this.bins = bins;
    folds = runs.withPairs();
    poolIsKnown = known != null;
    PoolGuess guess =
        poolIsKnown ? PoolGuess.PLAIN : PoolCovariance.of(runs).bestGuess(bins, workers);
    AtomicInteger done = new AtomicInteger(STEPS_OF_GUESS);
    double steps = STEPS_OF_GUESS + FoldFit.STEPS * folds.size();
    progress.accept(done.get() / steps);
    FoldFit.Task task =
        new FoldFit.Task(
            bins, known, guess, workers, () -> progress.accept(done.incrementAndGet() / steps));
    fits = workers.map(folds, fold -> FoldFit.of(runs.without(fold), task));
  }

  /** The mean of the fits' covariances. */
  public Dense covariance() {
    Dense mean = Dense.zeros(bins.length, bins.length);
    fits.forEach(fit -> mean.add(1.0 / fits.size(), fit.covariance()));
    return mean.mirrored();
  }

  /** Each fit's own covariance, in the order of the folds that were left out. */
  public List<Dense> covariances() {
    return fits.stream().map(FoldFit::covariance).toList();
  }
}
