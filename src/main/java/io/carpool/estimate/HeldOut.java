package io.carpool.estimate;

import io.carpool.moments.Folds;
import io.carpool.moments.PairSecondMoments;
import io.carpool.moments.SecondMoments;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Measures the simulations' variance along directions that were chosen without the runs measured,
 * with the surrogates as control variate.
 *
 * <p>For each fold, a = √(n/(n + 1)) (y − ȳ)·d and b likewise of the surrogate along slopes∘d,
 * where ȳ, n, the slopes and d all come from the other folds. Over all folds, with s = Σab / Σb²,
 * the variance is (Σa² − s Σab)/N + s² · (mean of b² over the pool).
 */
public record HeldOut(double[] variances, double[] squaredCorrelations) {
  /** A variance under this share of that of the bins which it combines is only rounding. */
  static final double ROUNDING = 1e-13;

  /** Chooses directions from training runs: one or more sets of them, one direction to a row. */
  public interface Chooser {
    List<double[][]> directions(Training training) throws NotComputable;
  }

  /** One result for each set of directions that the chooser gives. */
  public static List<HeldOut> measure(Training runs, Chooser chooser) throws NotComputable {
    List<Sums> sums = new ArrayList<>();
    List<Folds.Fold> folds = runs.folds().folds();
    for (int k = 0; k < folds.size(); k++) {
      if (folds.get(k).pairs().count() == 0) {
        continue;
      }
      Training training = runs.without(k);
      List<double[][]> sets = chooser.directions(training);
      Scatter scatter = Scatter.of(folds.get(k), training);
      for (int set = 0; set < sets.size(); set++) {
        if (set == sums.size()) {
          sums.add(new Sums(sets.get(set).length));
        }
        sums.get(set).add(sets.get(set), scatter);
      }
    }
    return sums.stream().map(sum -> sum.result(runs.pairs().count())).toList();
  }

  /** Sums of outer products of one fold's runs about the other folds' means, c as slopes∘c. */
  private record Scatter(
      QuadraticForm yy, QuadraticForm yc, QuadraticForm cc, QuadraticForm pool, int poolSize) {

    static Scatter of(Folds.Fold fold, Training training) {
      PairSecondMoments test = fold.pairs();
      PairSecondMoments seen = training.pairs();
      double[] y = gap(test.simulations(), seen.simulations());
      double[] c = gap(test.surrogates(), seen.surrogates());
      double @Nullable [][] known = training.knownCovariance();
      int poolSize = known == null ? fold.surrogates().count() : test.count();
      double[][] pool;
      if (known == null) {
        SecondMoments seenPool = training.all().surrogates();
        double[] u = gap(fold.surrogates(), seenPool);
        pool = recentred(fold.surrogates().matrix(1), u, u, poolSize, seenPool.count());
      } else {
        pool = new double[known.length][known.length];
        for (int i = 0; i < pool.length; i++) {
          Matrices.addScaled(pool[i], poolSize, known[i]);
        }
      }
      double[] slopes = seen.slopes();
      double[][] yy = recentred(test.simulations().matrix(1), y, y, test.count(), seen.count());
      double[][] yc = recentred(test.crossMatrix(), y, c, test.count(), seen.count());
      double[][] cc = recentred(test.surrogates().matrix(1), c, c, test.count(), seen.count());
      return new Scatter(
          new QuadraticForm(yy),
          new QuadraticForm(Matrices.scaledColumns(yc, slopes)),
          new QuadraticForm(Matrices.scaled(slopes, cc, slopes)),
          new QuadraticForm(Matrices.scaled(slopes, pool, slopes)),
          poolSize);
    }

    private static double[] gap(SecondMoments test, SecondMoments seen) {
      double[] gap = test.mean();
      Matrices.addScaled(gap, -1, seen.mean());
      return gap;
    }

    private static double[][] recentred(
        double[][] sums, double[] left, double[] right, int tested, int seen) {
      double shrink = seen / (seen + 1.0);
      for (int i = 0; i < sums.length; i++) {
        double[] row = sums[i];
        double factor = tested * left[i];
        for (int j = 0; j < row.length; j++) {
          row[j] = shrink * (row[j] + factor * right[j]);
        }
      }
      return sums;
    }
  }

  private static final class Sums {
    private final double[] yy;
    private final double[] yc;
    private final double[] cc;
    private final double[] pool;
    private final double[] uncorrelatedCc;
    private int poolSize;

    Sums(int directions) {
      yy = new double[directions];
      yc = new double[directions];
      cc = new double[directions];
      pool = new double[directions];
      uncorrelatedCc = new double[directions];
    }

    void add(double[][] directions, Scatter scatter) {
      Matrices.addScaled(yy, 1, scatter.yy().at(directions));
      Matrices.addScaled(yc, 1, scatter.yc().at(directions));
      Matrices.addScaled(cc, 1, scatter.cc().at(directions));
      Matrices.addScaled(pool, 1, scatter.pool().at(directions));
      poolSize += scatter.poolSize();
      for (int k = 0; k < directions.length; k++) {
        uncorrelatedCc[k] += scatter.cc().ofDiagonalAt(directions[k]);
      }
    }

    HeldOut result(int pairs) {
      double[] variances = new double[yy.length];
      double[] squaredCorrelations = new double[yy.length];
      for (int k = 0; k < yy.length; k++) {
        double slope = cc[k] > ROUNDING * uncorrelatedCc[k] ? yc[k] / cc[k] : 0;
        variances[k] =
            Math.max(0, yy[k] - slope * yc[k]) / pairs + slope * slope * pool[k] / poolSize;
        squaredCorrelations[k] = Math.min(1, slope * yc[k] / yy[k]);
      }
      return new HeldOut(variances, squaredCorrelations);
    }
  }
}
