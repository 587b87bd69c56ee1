package io.carpool.transfer;

import io.carpool.linalg.Dense;
import io.carpool.linalg.Eigen;
import io.carpool.linalg.Factor;
import io.carpool.linalg.Vectors;
import io.carpool.linalg.Workers;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A ridge regression for what the shapes missed in the transfer B₀: B = B₀ + (yc − B₀ cc)(cc +
 * Λ)⁻¹. The prior covariance Λ⁻¹ is a multiple of a power of the pool's covariance, and the
 * marginal likelihood chooses both.
 *
 * @param penalty Λ; null where the runs show that nothing was missed
 */
record Ridge(Dense shaped, @Nullable Dense penalty) {
  private static final List<Double> POWERS = List.of(0.0, 0.5, 1.0);

  /** Prior variances are tried from 10⁻⁵ to 1, three to a decade. */
  private static final int VARIANCES = 16;

  private record Prior(double power, double variance, double misfit) {}

  static Ridge of(
      PairScatter pairs, ShapedTransfer shaped, double freedom, Eigen pool, Workers workers) {
    Dense cc = pool.vectors().around(pairs.cc());
    Dense missed = shaped.residual().whitening().times(pairs.unexplained(shaped.transfer()));
    Dense alongPool = pool.vectors().times(missed.transposed());
    double total = shaped.residual().whitenedTrace(pairs.residual(shaped.transfer()));
    Prior best =
        Collections.min(
            workers.map(POWERS, power -> likeliest(power, pool, cc, alongPool, total, freedom)),
            Comparator.comparingDouble(Prior::misfit));
    if (best.variance == 0) {
      return new Ridge(shaped.transfer(), null);
    }
    double[] penalties = Vectors.map(widths(pool, best.power), w -> 1 / (best.variance * w * w));
    return new Ridge(shaped.transfer(), pool.vectors().sumOfOuters(penalties));
  }

  /** B, from these pairs. */
  Dense transfer(PairScatter pairs) {
    if (penalty == null) {
      return shaped;
    }
    Dense whitening = new Factor(pairs.cc().copy().add(1, penalty), 0, 1e-15).whitening();
    return pairs.unexplained(shaped).times(whitening.transposed()).times(whitening).add(1, shaped);
  }

  /**
   * The variance v that minimises Σ ln(1 + v sₖ) + (N − 1) ln(what is left of the total), where sₖ
   * are the eigenvalues of the paired surrogates' scatter under the prior.
   */
  private static Prior likeliest(
      double power, Eigen pool, Dense cc, Dense missed, double total, double freedom) {
    double[] widths = widths(pool, power);
    Eigen eigen = Eigen.of(cc.scaled(widths, widths));
    Dense along = eigen.vectors().scaledColumns(widths).times(missed);
    double[] found = along.rowDots(along);
    Prior best = new Prior(power, 0, freedom * Math.log(total));
    for (int step = 0; step < VARIANCES; step++) {
      double variance = Math.pow(10, -5 + step / 3.0);
      double volume = 0;
      double left = total;
      for (int k = 0; k < found.length; k++) {
        double size = Math.max(0, eigen.values()[k]);
        volume += Math.log1p(variance * size);
        left -= found[k] * variance / (1 + variance * size);
      }
      double misfit = volume + freedom * Math.log(Math.max(left, 1e-9 * total));
      best = misfit < best.misfit ? new Prior(power, variance, misfit) : best;
    }
    return best;
  }

  /** The prior's standard deviation along each of the pool's eigenvectors, for a variance of 1. */
  private static double[] widths(Eigen pool, double power) {
    double mean = Vectors.mean(Vectors.map(pool.values(), size -> Math.pow(size, power)));
    return Vectors.map(pool.values(), size -> Math.sqrt(Math.pow(size, power - 1) / mean));
  }
}
