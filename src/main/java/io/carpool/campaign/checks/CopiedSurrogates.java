package io.carpool.campaign.checks;

import io.carpool.campaign.Names;
import io.carpool.diagnose.OutlierScan.Point;
import io.carpool.diagnose.Plan;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/**
 * Finds the simulations that equal their surrogates, or a multiple of them, up to rounding. Such
 * pairs make the surrogate look perfect, so the error looks tiny.
 *
 * <p>Counts and coarsely rounded values can also agree by chance. How coarse a bin is shows in f,
 * the frequency with which two runs have the same value in it: Gaussian values of scatter σ on a
 * grid of step q have f = q / (2√π σ). Two values that differ by about sσ then agree within three
 * steps with a chance of about 10 f / s. The product over the bins says how much a match proves.
 */
final class CopiedSurrogates {
  /** The pairs from which f is measured. */
  private static final int SAMPLE = 256;

  /** The s of a very good surrogate, for which ρ² is 0.999. */
  private static final double CLOSE = 0.03;

  /** The factors by which a surrogate can be multiplied to give its simulation. */
  private record Factors(double low, double high) {
    static final Factors ANY = new Factors(Double.NEGATIVE_INFINITY, Double.POSITIVE_INFINITY);
  }

  private final List<Point> pairs;
  private final int[] bins;
  private final Set<String> matching = new TreeSet<>(Names.SEED_ORDER);
  private Factors common = Factors.ANY;
  private boolean allEqual = true;
  private int seen;
  private double[] tieRates = {};
  private int sampled;

  /** The list of pairs may grow between calls; each pair is examined once. */
  CopiedSurrogates(List<Point> pairs, int[] bins) {
    this.pairs = pairs;
    this.bins = bins;
  }

  /** The seeds whose match cannot be put down to chance. */
  Collection<String> seeds() {
    for (; seen < pairs.size() && bins.length > 0; seen++) {
      Point pair = pairs.get(seen);
      Factors factors = factorsOf(pair);
      if (factors != null) {
        matching.add(pair.seed());
        common =
            new Factors(
                Math.max(common.low(), factors.low()), Math.min(common.high(), factors.high()));
        allEqual = allEqual && Arrays.equals(pair.y(), pair.c());
      }
    }
    return !matching.isEmpty() && isBeyondChance() ? matching : List.of();
  }

  /** The larger the share of the pairs that match, the less each has to prove. */
  private boolean isBeyondChance() {
    measureTies();
    // The factor can be chosen to make one bin agree, so the finest bin is left out.
    if (chance(CLOSE, 1) < 1e-9
        || (matching.size() > Math.max(2, seen / 2) && chance(1, 1) < 1e-6)) {
      return true;
    }
    return matching.size() == seen
        && seen >= Plan.FEWEST_PAIRS
        && (allEqual || (common.low() <= common.high() && chance(1, 0) < 0.5));
  }

  private double chance(double s, int finestLeftOut) {
    double chance = 1;
    for (int k = finestLeftOut; k < tieRates.length; k++) {
      chance *= Math.min(1, 10 * tieRates[k] / s);
    }
    return chance;
  }

  /** Sets f for each bin, in rising order. One tie is added over all bins, so that no f is 0. */
  private void measureTies() {
    int size = Math.min(seen, SAMPLE);
    if (size == sampled) {
      return;
    }
    sampled = size;
    tieRates = new double[bins.length];
    double[] y = new double[size];
    double[] c = new double[size];
    for (int k = 0; k < bins.length; k++) {
      for (int i = 0; i < size; i++) {
        y[i] = pairs.get(i).y()[bins[k]];
        c[i] = pairs.get(i).c()[bins[k]];
      }
      tieRates[k] = (Math.max(ties(y), ties(c)) + 1.0 / bins.length) / (size * (size - 1) / 2.0);
    }
    Arrays.sort(tieRates);
  }

  private static int ties(double[] values) {
    Arrays.sort(values);
    int ties = 0;
    for (int i = 1, equal = 0; i < values.length; i++) {
      equal = values[i] == values[i - 1] ? equal + 1 : 0;
      ties += equal;
    }
    return ties;
  }

  /** Null if no factor makes all bins agree. */
  private @Nullable Factors factorsOf(Point pair) {
    Rounding ofY = Rounding.of(pair.y(), bins);
    Rounding ofC = Rounding.of(pair.c(), bins);
    boolean exact = ofY.counts() && ofC.counts();
    double low = Double.NEGATIVE_INFINITY;
    double high = Double.POSITIVE_INFINITY;
    double least = 0;
    for (int bin : bins) {
      double y = pair.y()[bin];
      double c = pair.c()[bin];
      double errorY = exact ? 1e-14 * Math.abs(y) : ofY.error(y);
      double errorC = exact ? 0 : ofC.error(c);
      if (Math.abs(c) > errorC) {
        double margin = (errorY + Math.abs(y / c) * errorC) / (Math.abs(c) - errorC);
        low = Math.max(low, y / c - margin);
        high = Math.min(high, y / c + margin);
      } else if (Math.abs(y) > errorY) {
        // The surrogate was rounded to 0, which only a large factor can explain.
        least = Math.max(least, (Math.abs(y) - errorY) / errorC);
      }
      if (low > high) {
        return null;
      }
    }
    boolean onlyZero = low <= 0 && high >= 0 && Double.isFinite(high);
    return onlyZero || (least > 0 && least >= Math.max(-low, high)) ? null : new Factors(low, high);
  }
}
