package io.carpool.transfer;

import io.carpool.linalg.Dense;
import io.carpool.linalg.Eigen;
import io.carpool.linalg.Vectors;
import io.carpool.linalg.Workers;
import io.carpool.moments.Folds;
import io.carpool.moments.PairSecondMoments;
import io.carpool.moments.SecondMoments;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One fit of y = B c + r, in the runs' own units.
 *
 * @param covariance B P Bᵀ + R
 * @param transfer B
 * @param explained B P Bᵀ
 */
record FoldFit(Dense covariance, Dense transfer, Dense explained) {
  /** How often {@link #of} calls {@link Task#stepDone}, at about even distances. */
  static final int STEPS = 4;

  /**
   * What all five fits share.
   *
   * @param bins those of the moments that are fitted
   * @param known the surrogates' covariance, where it stands in for the pool
   */
  record Task(
      int[] bins, @Nullable Dense known, PoolGuess guess, Workers workers, Runnable stepDone) {}

  /** P with unit variances, and the units that give it those. */
  private record Pool(Dense correlation, Scale scale) {}

  /** The fit to all the runs of these folds. */
  static FoldFit of(Folds folds, Task task) {
    Pool pool = pool(folds, task);
    Eigen spectrum = spectrum(pool.correlation);
    task.stepDone.run();

    int pairs = folds.folds().stream().mapToInt(fold -> fold.pairs().count()).sum();
    PairSecondMoments merged = folds.mergedPairs();
    Scale scale = Units.ofSimulations(merged, pool.scale);
    PairScatter all = scale.of(PairScatter.of(merged), pool.scale);
    ShapedTransfer shaped = ShapedTransfer.of(all, pairs - 1, spectrum);
    task.stepDone.run();

    Ridge ridge = Ridge.of(all, shaped, pairs - 1, spectrum, task.workers);
    task.stepDone.run();

    Shrinkage shrinkage = new Shrinkage(shaped.residual());
    List<double[]> measured =
        task.workers.map(
            folds.withPairs(),
            fold -> {
              PairSecondMoments seen = folds.without(fold).mergedPairs();
              PairScatter training = scale.of(PairScatter.of(seen), pool.scale);
              Dense transfer = ridge.transfer(training);
              PairScatter heldOut = PairScatter.heldOut(folds.folds().get(fold).pairs(), seen);
              return shrinkage.measure(
                  training.residual(transfer), scale.of(heldOut, pool.scale).residual(transfer));
            });
    Dense transfer = ridge.transfer(all);
    double count = pairs * (1 - shaped.freedom() / task.bins.length / (pairs - 1));
    Dense explained = transfer.around(pool.correlation);
    Dense covariance =
        shrinkage.covariance(all.residual(transfer), measured, count).add(1, explained);
    covariance.addToDiagonal(Vectors.map(covariance.diagonal(), v -> Roots.FLOOR * v));
    task.stepDone.run();

    return new FoldFit(
        covariance.scaled(scale.units(), scale.units()),
        transfer.scaled(scale.units(), pool.scale.inverseUnits()),
        explained.scaled(scale.units(), scale.units()));
  }

  /** A bin in which the surrogates are constant has a row of zeros. */
  private static Pool pool(Folds folds, Task task) {
    Dense known = task.known;
    if (known != null) {
      Scale scale = scaleOf(known.diagonal(), task.bins);
      return new Pool(scale.of(known), scale);
    }
    PoolCovariance pool = PoolCovariance.of(folds);
    SecondMoments all = pool.merged();
    Scale varying = PoolCovariance.varying(all.variances(), task.bins);
    Dense shrunk = pool.shrunk(all, varying, task.guess, task.workers);
    int[] places =
        Arrays.stream(varying.bins()).map(b -> Arrays.binarySearch(task.bins, b)).toArray();
    return new Pool(shrunk.spreadTo(places, task.bins.length), scaleOf(all.variances(), task.bins));
  }

  private static Scale scaleOf(double[] variances, int[] bins) {
    return new Scale(
        bins, Vectors.map(Vectors.select(variances, bins), v -> v > 0 ? Math.sqrt(v) : 1));
  }

  /** The eigenvalues, kept off zero, as if each constant bin varied on its own. */
  private static Eigen spectrum(Dense correlation) {
    double[] constant = Vectors.map(correlation.diagonal(), variance -> variance > 0 ? 0 : 1);
    Eigen eigen = Eigen.of(correlation.copy().addToDiagonal(constant));
    return new Eigen(Vectors.map(eigen.values(), v -> Math.max(v, Roots.FLOOR)), eigen.vectors());
  }
}
