package io.carpool.format;

/** How much one input may hold. Every declared size is checked here before it is allocated. */
record Limits(int bytes, int numbers) {
  static final Limits FILE = new Limits(1 << 30, 50_000_000);
  static final Limits UPLOAD = new Limits(32 << 20, 1_000_000);
  static final int COLUMNS = 1_000_000;
  static final int ARRAYS = 10_000;

  void checkBytes(long size, String what) {
    if (size < 0 || size > bytes) {
      throw new FormatException(
          what
              + " is over the limit of "
              + (bytes >> 20)
              + " MiB. Split it, or save the statistic alone.");
    }
  }

  /** The number of elements of an array of this shape. */
  int checkNumbers(long... shape) {
    long count = 1;
    for (long size : shape) {
      if (size < 0 || size > numbers || count * size > numbers) {
        throw new FormatException(
            "it holds more than the limit of "
                + numbers
                + " numbers. Split it, or save the statistic alone.");
      }
      count *= size;
    }
    return (int) count;
  }

  static void checkCount(long count, int limit, String what) {
    if (count > limit) {
      throw new FormatException(
          "it has more than the limit of " + limit + " " + what + ". Split it.");
    }
  }
}
