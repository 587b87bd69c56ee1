package io.carpool.transfer;

import io.carpool.Internal;
import io.carpool.linalg.Dense;
import io.carpool.linalg.Vectors;
import io.carpool.moments.PairSecondMoments;
import io.carpool.moments.SecondMoments;

/** Sums over some pairs of the outer products of their deviations: y yᵀ, y cᵀ and c cᵀ. */
@Internal
public record PairScatter(Dense yy, Dense yc, Dense cc) {

  /** About the pairs' own means. */
  static PairScatter of(PairSecondMoments pairs) {
    return new PairScatter(
        Dense.of(pairs.simulations().matrix(1)),
        Dense.of(pairs.crossMatrix()),
        Dense.of(pairs.surrogates().matrix(1)));
  }

  /**
   * Of held-out pairs about the means of n others, times n/(n + 1) so that each pair's share is an
   * unbiased estimate of the covariance.
   */
  public static PairScatter heldOut(PairSecondMoments test, PairSecondMoments seen) {
    return new PairScatter(
        heldOut(test.simulations(), seen.simulations()),
        recentred(
            test.crossMatrix(),
            gap(test.simulations(), seen.simulations()),
            gap(test.surrogates(), seen.surrogates()),
            test.count(),
            seen.count()),
        heldOut(test.surrogates(), seen.surrogates()));
  }

  /** The same for runs of one kind. */
  public static Dense heldOut(SecondMoments test, SecondMoments seen) {
    double[] gap = gap(test, seen);
    return recentred(test.matrix(1), gap, gap, test.count(), seen.count());
  }

  /** The scatter of y − B c, lifted a little so that an exact surrogate leaves it invertible. */
  Dense residual(Dense transfer) {
    // With Z = yc − B cc/2, it is yy − Z Bᵀ − B Zᵀ.
    Dense half = yc.copy().add(-0.5, transfer.times(cc)).times(transfer.transposed());
    return yy.copy()
        .add(-1, half)
        .add(-1, half.transposed())
        .mirrored()
        .addToDiagonal(Roots.FLOOR * (yy.trace() + cc.trace()) / (2 * yy.height()));
  }

  /** Σ (y − B c) cᵀ: what the surrogates could still explain of the residual. */
  Dense unexplained(Dense transfer) {
    return yc.copy().add(-1, transfer.times(cc));
  }

  private static double[] gap(SecondMoments test, SecondMoments seen) {
    double[] gap = test.mean();
    Vectors.addScaled(gap, -1, seen.mean());
    return gap;
  }

  private static Dense recentred(
      double[][] sums, double[] left, double[] right, int tested, int seen) {
    return Dense.of(sums).addOuter(tested, left, right).scaled(seen / (seen + 1.0));
  }
}
