package io.carpool.format.table;

import io.carpool.Internal;

/** How much one input may hold. Every declared size is checked here before it is allocated. */
@Internal
public record Limits(int bytes, int numbers) {
  public static final Limits FILE = new Limits(1 << 30, 50_000_000);
  public static final Limits UPLOAD = new Limits(32 << 20, 1_000_000);
  public static final int COLUMNS = 1_000_000;
  public static final int ARRAYS = 10_000;

  public void checkBytes(long size, String what) {
    if (size < 0 || size > bytes) {
      throw new BadFile(
          what
              + " is over the limit of "
              + (bytes >> 20)
              + " MiB. Split it, or save the statistic alone.");
    }
  }

  /** The number of elements of an array of this shape. */
  public int checkNumbers(long... shape) {
    long count = 1;
    for (long size : shape) {
      if (size < 0 || size > numbers || count * size > numbers) {
        throw new BadFile(
            "it holds more than the limit of "
                + numbers
                + " numbers. Split it, or save the statistic alone.");
      }
      count *= size;
    }
    return (int) count;
  }

  public static void checkCount(long count, int limit, String what) {
    if (count > limit) {
      throw new BadFile("it has more than the limit of " + limit + " " + what + ". Split it.");
    }
  }
}
