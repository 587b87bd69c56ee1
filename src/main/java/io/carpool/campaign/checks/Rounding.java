package io.carpool.campaign.checks;

/**
 * How finely a run's values were written, judged from the values themselves: as float32, with a
 * number of significant digits, or with a number of decimals.
 *
 * @param digits the most significant digits that any value has
 * @param lastPlace the power of ten of the finest digit that any value has
 * @param relative the error of the binary format, with room for a few operations in it
 * @param counts whether the values are whole numbers, some of them small, and so probably exact
 */
record Rounding(int digits, int lastPlace, double relative, boolean counts) {
  /** Values with more digits than this were never rounded to decimal. */
  private static final int MOST_DIGITS = 12;

  private static final double FLOAT32 = 4 * 0x1p-24;
  private static final double FLOAT64 = 1e-14;

  static Rounding of(double[] values, int[] bins) {
    int digits = 2;
    int lastPlace = Integer.MAX_VALUE;
    boolean float32 = true;
    boolean whole = true;
    boolean small = false;
    for (int bin : bins) {
      double size = Math.abs(values[bin]);
      float32 &= (float) size == size;
      whole &= size == Math.rint(size);
      small |= size < 100;
      if (size > 0 && digits <= MOST_DIGITS) {
        int own = digitsOf(size);
        digits = Math.max(digits, own);
        lastPlace = Math.min(lastPlace, exponentOf(size) - own + 1);
      }
    }
    // The shortest text of a float32 has up to nine digits.
    return new Rounding(
        digits,
        Math.min(lastPlace, 100),
        float32 || digits <= 9 ? FLOAT32 : FLOAT64,
        whole && small);
  }

  /** The most by which rounding can have moved this value. */
  double error(double value) {
    double size = Math.abs(value);
    if (digits > MOST_DIGITS) {
      return relative * size;
    }
    int place = size == 0 ? lastPlace : Math.max(lastPlace, exponentOf(size) - digits + 1);
    return 0.5 * Math.pow(10, place) + relative * size;
  }

  private static int exponentOf(double size) {
    return (int) Math.floor(Math.log10(size));
  }

  /** Short text that was then stored as float32 still counts as short. */
  private static int digitsOf(double size) {
    double scaled = size / Math.pow(10, exponentOf(size));
    int digits = 1;
    while (digits <= MOST_DIGITS
        && Math.abs(scaled - Math.rint(scaled))
            > scaled * (digits <= 6 && (float) size == size ? 0x1p-24 : FLOAT64)) {
      scaled *= 10;
      digits++;
    }
    return digits;
  }
}
