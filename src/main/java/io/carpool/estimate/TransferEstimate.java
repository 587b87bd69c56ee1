package io.carpool.estimate;

import io.carpool.Internal;
import io.carpool.linalg.Dense;
import io.carpool.linalg.Factor;
import io.carpool.linalg.Vectors;
import io.carpool.linalg.Workers;
import io.carpool.moments.Folds;
import io.carpool.moments.PairSecondMoments;
import io.carpool.transfer.FoldFits;
import io.carpool.transfer.FoldRuns;
import io.carpool.transfer.Inflation;
import io.carpool.transfer.InflationGauge;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.function.DoubleConsumer;

/**
 * The five fits of the transfer estimate to one set of runs, and all that follows from them. A bin
 * that follows exactly from others is left out of the fits and filled in afterwards.
 */
@Internal
public final class TransferEstimate {
  /** Each fit needs this many pairs, in two folds or more, to test itself on. */
  private static final int FEWEST_PAIRS_OF_FIT = 5;

  /** Turns Σ⁻¹ times some vectors into the directions to measure along. */
  public interface Directions {
    double[][] from(double[][] solved) throws NotComputable;
  }

  private final Training runs;
  private final Workers workers;
  private final Dependence dependence;
  private final FoldFits fits;

  TransferEstimate(Training runs, Workers workers, DoubleConsumer progress) throws NotComputable {
    this.runs = runs;
    this.workers = workers;
    dependence = Dependence.of(runs);
    requireFittable(runs.folds(), dependence.free());
    double[][] known = runs.knownCovariance();
    try {
      fits =
          new FoldFits(
              runs.folds(),
              dependence.free(),
              known == null ? null : Dense.of(known),
              workers,
              progress);
    } catch (ArithmeticException e) {
      throw new NotComputable("the fit did not converge: look for outliers");
    }
  }

  /** The estimate on the default number of threads. */
  public static TransferEstimate of(Training runs) throws NotComputable {
    return of(runs, new Workers(Workers.defaultThreads()), share -> {});
  }

  /** The estimate; {@code progress} is told the share that is done, from any of the workers. */
  public static TransferEstimate of(Training runs, Workers workers, DoubleConsumer progress)
      throws NotComputable {
    int pairs = runs.pairs().count();
    if (pairs < Regularised.FEWEST_PAIRS) {
      throw new NotComputable(
          "needs at least " + Regularised.FEWEST_PAIRS + " pairs, and has " + pairs);
    }
    return new TransferEstimate(runs, workers, progress);
  }

  /** The covariance and its inverse. */
  public Regularised regularised() throws NotComputable {
    double[][] covariance = dependence.filledIn(fits.covariance()).rows();
    Cholesky factor = Cholesky.of(covariance);
    if (factor == null) {
      throw new NotComputable(
          runs.knownCovariance() == null
              ? "the fit is singular: look for outliers"
              : "--surrogate-covariance has negative eigenvalues; mend the file");
    }
    return new Regularised(covariance, factor.inverse());
  }

  public Dependence dependence() {
    return dependence;
  }

  /** The number of bins that were fitted. */
  public int fittedBins() {
    return dependence.free().length;
  }

  /** The error of the inverse, from the runs of each of the five folds. */
  public Inflation inflation(List<FoldRuns> byFold) throws NotComputable {
    Inflation found = InflationGauge.measure(fits, byFold, workers);
    if (!Double.isFinite(found.value() + found.standardError())) {
      throw new NotComputable("the held-out runs lie too far from the estimate: look for outliers");
    }
    return found;
  }

  /**
   * The simulations' variance along directions that each fit chooses, measured on the fold that it
   * never saw.
   *
   * @param vectors one to a row; each fit's covariance is solved for them
   */
  public HeldOut heldOut(double[][] vectors, Directions directions) throws NotComputable {
    Iterator<Dense> covariances = fits.covariances().iterator();
    HeldOut.Chooser chooser =
        unused -> List.<double[][]>of(directions.from(solved(covariances.next(), vectors)));
    return HeldOut.measure(runs, chooser).get(0);
  }

  /** A dependent bin says nothing that the others do not, and gets no weight. */
  private double[][] solved(Dense covariance, double[][] vectors) {
    Factor factor = new Factor(covariance, 0, 1e-15);
    int[] free = dependence.free();
    double[][] solved = new double[vectors.length][vectors[0].length];
    for (int v = 0; v < solved.length; v++) {
      double[] weights = factor.solve(Vectors.select(vectors[v], free));
      for (int k = 0; k < free.length; k++) {
        solved[v][free[k]] = weights[k];
      }
    }
    return solved;
  }

  private static void requireFittable(Folds folds, int[] bins) throws NotComputable {
    for (int fold : folds.withPairs()) {
      Folds rest = folds.without(fold);
      int pairs = rest.folds().stream().mapToInt(other -> other.pairs().count()).sum();
      if (pairs < FEWEST_PAIRS_OF_FIT || rest.withPairs().size() < 2) {
        throw new NotComputable(Training.ONE_FOLD);
      }
      PairSecondMoments seen = rest.mergedPairs();
      if (Arrays.stream(bins)
          .noneMatch(i -> seen.simulations().sum(i, i) > 0 && seen.surrogates().sum(i, i) > 0)) {
        throw new NotComputable(
            "the paired surrogates are constant, or nearly so, in every bin in which the"
                + " simulations vary; check the surrogate code");
      }
    }
  }
}
