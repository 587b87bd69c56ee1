package io.carpool.transfer;

import io.carpool.linalg.Dense;
import io.carpool.linalg.Vectors;
import io.carpool.linalg.Workers;
import io.carpool.moments.Folds;
import io.carpool.moments.SecondMoments;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.stream.IntStream;

/**
 * P, the surrogates' covariance, from the pool: its sample covariance, shrunk toward a guess.
 *
 * @param folds of the surrogates, none of them empty
 */
record PoolCovariance(List<SecondMoments> folds) {
  /** With fewer runs for each bin than this, only the plain guess can be made. */
  private static final double FEWEST_RUNS_PER_BIN = 1.2;

  static PoolCovariance of(Folds folds) {
    return new PoolCovariance(
        folds.folds().stream().map(Folds.Fold::surrogates).filter(f -> f.count() > 0).toList());
  }

  /** All the surrogates as one. */
  SecondMoments merged() {
    SecondMoments all = folds.get(0).copy();
    folds.subList(1, folds.size()).forEach(all::merge);
    return all;
  }

  /** Those of these bins in which the surrogates vary, each in units of its scatter. */
  static Scale varying(double[] variances, int[] bins) {
    int[] varying = Arrays.stream(bins).filter(bin -> variances[bin] > 0).toArray();
    return new Scale(varying, Vectors.map(Vectors.select(variances, varying), Math::sqrt));
  }

  /** The guess that best predicts the first fold from the others. */
  PoolGuess bestGuess(int[] bins, Workers workers) {
    Scale scale = varying(merged().variances(), bins);
    PoolCovariance rest = without(0);
    SecondMoments seen = rest.merged();
    if (seen.count() <= FEWEST_RUNS_PER_BIN * scale.bins().length) {
      return PoolGuess.PLAIN;
    }
    Dense heldOut =
        scale
            .of(PairScatter.heldOut(folds.get(0), seen))
            .scaled((seen.count() + 1.0) / seen.count() / folds.get(0).count());
    List<PoolGuess> guesses = List.of(PoolGuess.values());
    List<Double> misfits =
        workers.map(
            guesses, guess -> Roots.of(rest.shrunk(seen, scale, guess, workers)).misfit(heldOut));
    return guesses.get(misfits.indexOf(Collections.min(misfits)));
  }

  /** The estimate in these units; {@code all} is what {@link #merged} gave. */
  Dense shrunk(SecondMoments all, Scale scale, PoolGuess guess, Workers workers) {
    Dense scatter = scale.of(Dense.of(all.matrix(1)));
    Shrinkage shrinkage =
        new Shrinkage(Roots.of(guess.from(scatter.scaled(1.0 / (all.count() - 1)), all.count())));
    List<double[]> measured =
        workers.map(
            IntStream.range(0, folds.size()).boxed().toList(),
            fold -> {
              SecondMoments seen = without(fold).merged();
              return shrinkage.measure(
                  scale.of(Dense.of(seen.matrix(1))),
                  scale.of(PairScatter.heldOut(folds.get(fold), seen)));
            });
    return shrinkage.covariance(scatter, measured, all.count());
  }

  private PoolCovariance without(int fold) {
    List<SecondMoments> rest = new ArrayList<>(folds);
    rest.remove(fold);
    return new PoolCovariance(rest);
  }
}
