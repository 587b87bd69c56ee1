package io.carpool.campaign;

import org.jspecify.annotations.Nullable;

/** What the runs of one role say besides their values: x, cost and pace. */
final class Arrivals {
  private static final int RECENT = 50;

  private final long[] recentTimes = new long[RECENT];
  private int count;
  private double costSum;
  private int costs;
  private @Nullable Run lowestWithX;

  void add(Run run, long time) {
    recentTimes[count++ % RECENT] = time;
    Double cost = run.cost();
    if (cost != null) {
      costSum += cost;
      costs++;
    }
    if (run.x() != null
        && (lowestWithX == null || Names.SEED_ORDER.compare(run.seed(), lowestWithX.seed()) < 0)) {
      lowestWithX = run;
    }
  }

  /** The x values of the lowest seed that has them, so that the order of arrival plays no part. */
  double @Nullable [] x() {
    return lowestWithX == null ? null : lowestWithX.x();
  }

  /**
   * The cost that is set, else the mean of those reported, else the default; and the pace of the
   * last 50 runs, unless they came in one go, as from a table.
   */
  Report.Runs summary(@Nullable Double setCost, double defaultCost) {
    int recent = Math.min(count, RECENT);
    long last = recent == 0 ? 0 : recentTimes[(count - 1) % RECENT];
    long span = last - recentTimes[(count - recent) % RECENT];
    return new Report.Runs(
        setCost != null ? setCost : costs > 0 ? costSum / costs : defaultCost,
        recent >= 3 && span >= 500 ? 3.6e6 * (recent - 1) / span : null,
        last > 0 ? last : null);
  }
}
