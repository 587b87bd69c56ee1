package io.carpool.campaign;

import io.carpool.Internal;
import org.jspecify.annotations.Nullable;

/**
 * One finished simulation or surrogate.
 *
 * <p>The arrays are kept and not copied, so leave them unchanged. With that, any number of threads
 * may share a run.
 *
 * @param role whether it is the costly simulation or the cheap surrogate
 * @param seed the text that pairs the two. It is trimmed, and loses its leading zeros if it is all
 *     digits
 * @param values one for each bin; NaN or an infinity marks an empty bin
 * @param x where the bins lie, for plots and to check that all runs have the same bins; or null
 * @param cost what the run took, in any one unit; or null
 */
public record Run(
    Role role, String seed, double[] values, double @Nullable [] x, @Nullable Double cost) {

  public static final int MOST_BINS = 5000;

  /** Fourth powers of larger values would overflow. */
  @Internal public static final double LARGEST_VALUE = 1e70;

  /**
   * Creates a run.
   *
   * @throws BadInput if the seed is empty, too long or not printable; if there are no values or
   *     over 5,000, none is finite, or one is over 1e70; if x has another length; or if the cost is
   *     not positive
   */
  public Run {
    seed = Names.seed(seed);
    if (values.length == 0 || values.length > MOST_BINS) {
      throw new BadInput(
          "it has "
              + values.length
              + " bins, and a run needs 1 to "
              + MOST_BINS
              + ". Choose them with --column or --x-range");
    }
    boolean anyFinite = false;
    for (int bin = 0; bin < values.length; bin++) {
      if (Double.isFinite(values[bin]) && Math.abs(values[bin]) > LARGEST_VALUE) {
        throw new BadInput(
            "bin "
                + bin
                + " is "
                + values[bin]
                + ", over 1e70. Check the run, or change its units");
      }
      anyFinite |= Double.isFinite(values[bin]);
    }
    if (!anyFinite) {
      throw new BadInput("every bin is NaN or infinite. Check the job that wrote it");
    }
    if (x != null && x.length != values.length) {
      throw new BadInput(
          "it has " + x.length + " x values for " + values.length + " bins. Give one for each");
    }
    if (cost != null && !(cost > 0 && cost < LARGEST_VALUE)) {
      throw new BadInput("its cost is " + cost + ". Give a positive number, or none");
    }
  }

  /** A run with no x values or cost. */
  public Run(Role role, String seed, double[] values) {
    this(role, seed, values, null, null);
  }

  /**
   * 64 bits that tell runs with other values apart. They are stored for retracted runs, so the
   * recipe must never change.
   */
  public long fingerprint() {
    long hash = values.length;
    for (double value : values) {
      // Adding zero turns -0.0 into 0.0; the mixing is SplitMix64's.
      hash += 0x9e3779b97f4a7c15L + Double.doubleToLongBits(value + 0.0);
      hash = (hash ^ (hash >>> 30)) * 0xbf58476d1ce4e5b9L;
      hash = (hash ^ (hash >>> 27)) * 0x94d049bb133111ebL;
      hash ^= hash >>> 31;
    }
    return hash;
  }
}
