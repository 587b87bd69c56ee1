package io.carpool.diagnose;

import io.carpool.Internal;
import io.carpool.moments.PairSecondMoments;
import io.carpool.moments.SecondMoments;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Finds the runs whose residual y − b∘c lies far from the other runs' in some bin.
 *
 * <p>With d a run's residual about the mean, S the sum of all d² and g = n/(n − 1), the others have
 * the variance (S − g d²)/(n − 2) and lie g d away. So the run is over Tσ from them where d² > S T²
 * / (g²(n − 2) + g T²), a form that does not cancel for a huge d.
 *
 * <p>The answer is that of checking every run against today's fit, but the work per run is bounded:
 * runs well inside the limit of an earlier fit are looked at again only once the fit has drifted
 * far enough to matter.
 */
@Internal
public final class OutlierScan {
  /** Runs within this share of the limit are set aside as ordinary. */
  private static final double ORDINARY = 0.7;

  /** One run: a pair, or a surrogate given as both sides. */
  public record Point(String seed, double[] y, double[] c) {}

  /** A run, and the position among the bins in use where it lies farthest out. */
  public record Outlier(Point run, int position) {}

  /** Per bin: the line through the runs, and how far from it a run may lie. */
  public record Fit(double[] meanY, double[] meanC, double[] slopes, double[] limits) {
    /** For pairs: 8σ, which good pairs rarely pass and a swapped seed nearly always does. */
    public static Fit ofPairs(PairSecondMoments pairs) {
      double[] slopes = pairs.slopes();
      double[] limits = new double[slopes.length];
      for (int i = 0; i < limits.length; i++) {
        double total = pairs.simulations().sum(i, i);
        // Where the surrogate is exact, this floor keeps rounding errors from being outliers.
        double scatter = Math.max(total - slopes[i] * pairs.cross(i, i), 1e-12 * total);
        limits[i] = limit(8, scatter, pairs.count());
      }
      return new Fit(pairs.simulations().mean(), pairs.surrogates().mean(), slopes, limits);
    }

    /** For surrogates alone: 20σ, as nothing cancels their heavy tails. */
    public static Fit ofSurrogates(SecondMoments surrogates) {
      double[] limits = new double[surrogates.bins()];
      for (int i = 0; i < limits.length; i++) {
        limits[i] = limit(20, surrogates.sum(i, i), surrogates.count());
      }
      return new Fit(surrogates.mean(), surrogates.mean(), new double[limits.length], limits);
    }

    private static double limit(double sigmas, double scatter, int runs) {
      double g = runs / (runs - 1.0);
      double t2 = sigmas * sigmas;
      return Math.sqrt(scatter * t2 / (g * g * (runs - 2) + g * t2));
    }

    private double residual(int position, double y, double c) {
      return Math.abs((y - meanY[position]) - slopes[position] * (c - meanC[position]));
    }
  }

  private final int[] bins;
  private final int fewestRuns;
  private final List<Point> suspects = new ArrayList<>();
  private @Nullable Fit earlier;
  private int seen;

  /** The farthest that an ordinary run's c lies from the earlier mean. */
  private final double[] reach;

  /**
   * Scans these bins, which the fits number from 0. With under {@code fewestRuns} it finds none.
   */
  public OutlierScan(int[] bins, int fewestRuns) {
    this.fewestRuns = fewestRuns;
    this.bins = bins;
    reach = new double[bins.length];
  }

  /** The outliers among {@code runs}, a list that has only grown since the last call. */
  public List<Outlier> find(List<Point> runs, Fit fit) {
    if (runs.size() < fewestRuns) {
      return List.of();
    }
    Fit base = earlier;
    if (base != null) {
      sort(runs, base);
    }
    if (base == null || !stillOrdinary(base, fit)) {
      earlier = fit;
      seen = 0;
      suspects.clear();
      Arrays.fill(reach, 0);
      sort(runs, fit);
    }
    List<Outlier> outliers = new ArrayList<>();
    for (Point suspect : suspects) {
      int position = farthestBeyond(suspect, fit, 1);
      if (position >= 0) {
        outliers.add(new Outlier(suspect, position));
      }
    }
    return outliers;
  }

  private void sort(List<Point> runs, Fit base) {
    for (; seen < runs.size(); seen++) {
      Point run = runs.get(seen);
      if (farthestBeyond(run, base, ORDINARY) >= 0) {
        suspects.add(run);
        continue;
      }
      for (int k = 0; k < bins.length; k++) {
        double distance = Math.abs(run.c()[bins[k]] - base.meanC()[k]);
        if (distance > reach[k]) {
          reach[k] = distance;
        }
      }
    }
  }

  /** By the triangle inequality, whether no ordinary run can have passed the new limit. */
  private boolean stillOrdinary(Fit base, Fit fit) {
    for (int k = 0; k < bins.length; k++) {
      double drift =
          fit.residual(k, base.meanY()[k], base.meanC()[k])
              + Math.abs(fit.slopes()[k] - base.slopes()[k]) * reach[k];
      if (ORDINARY * base.limits()[k] + drift > fit.limits()[k]) {
        return false;
      }
    }
    return true;
  }

  private int farthestBeyond(Point run, Fit fit, double share) {
    int farthest = -1;
    double worst = share;
    for (int k = 0; k < bins.length; k++) {
      double residual = fit.residual(k, run.y()[bins[k]], run.c()[bins[k]]);
      if (residual > worst * fit.limits()[k]) {
        worst = residual / fit.limits()[k];
        farthest = k;
      }
    }
    return farthest;
  }
}
