package io.carpool.diagnose;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The cheapest way to the targets: the N′ ≥ N and L′ ≥ L of least cost with A (1 + 10/N′)²/N′ +
 * B/L′ ≤ target² for each. The margin offsets stopping on an estimate of A that is low by luck.
 *
 * @param simulationsNeeded null while unknown, or past {@link #HORIZON}
 * @param surrogatesNeeded likewise; it includes the surrogates of the simulations needed
 */
public record Plan(
    Decision decision, @Nullable Long simulationsNeeded, @Nullable Long surrogatesNeeded) {

  /** No decision is made on fewer pairs. */
  public static final int FEWEST_PAIRS = 20;

  /** No campaign of this many pairs is planned. */
  public static final int HORIZON = 1_000_000;

  /** Which surrogates the L of a target counts. */
  public enum Pool {
    ALL,
    UNPAIRED,
    /** The surrogate's moments are known: L is infinite. */
    KNOWN
  }

  /** An error of the form √(A/N + B/L), and the most that it may be. */
  public record Target(double simulationTerm, double poolTerm, Pool pool, double error) {
    private double room(int pairs) {
      double margin = 1 + 10.0 / pairs;
      return error * error - simulationTerm * margin * margin / pairs;
    }

    /** Surrogates in all, paired ones too, that fit the pool's term into this room. */
    private double surrogates(int pairs, double room) {
      return switch (pool) {
        case ALL -> Math.ceil(poolTerm / room);
        case UNPAIRED -> pairs + Math.max(2, Math.ceil(poolTerm / room));
        case KNOWN -> 0;
      };
    }
  }

  /** A decision with no forecast. */
  public static Plan unknown(Decision decision) {
    return new Plan(decision, null, null);
  }

  /** Plans from the counts so far; {@code costRatio} is a simulation's cost in surrogates. */
  public static Plan of(List<Target> targets, int pairs, int surrogates, double costRatio) {
    if (pairs < FEWEST_PAIRS) {
      return unknown(Decision.WARMING_UP);
    }
    int bestPairs = -1;
    double bestSurrogates = 0;
    double bestCost = Double.POSITIVE_INFINITY;
    for (int n = firstFeasible(targets, pairs); n < Math.max(HORIZON, pairs + 1); n++) {
      double needed = Math.max(surrogates, n);
      double fewestEver = needed;
      for (Target target : targets) {
        needed = Math.max(needed, target.surrogates(n, target.room(n)));
        fewestEver = Math.max(fewestEver, target.surrogates(n, target.error * target.error));
      }
      if (costRatio * n + fewestEver >= bestCost) {
        break;
      }
      if (costRatio * n + needed < bestCost) {
        bestCost = costRatio * n + needed;
        bestPairs = n;
        bestSurrogates = needed;
      }
    }
    if (bestPairs < 0) {
      return unknown(Decision.RUN_SIMULATIONS);
    }
    long moreSimulations = (long) bestPairs - pairs;
    long moreSurrogates = (long) bestSurrogates - surrogates;
    Decision decision =
        moreSimulations > 0
            ? Decision.RUN_SIMULATIONS
            : moreSurrogates > 0 ? Decision.RUN_SURROGATES : Decision.CONVERGED;
    return new Plan(decision, moreSimulations, moreSurrogates);
  }

  /** By bisection, since the room left for the pool grows with the pairs. */
  private static int firstFeasible(List<Target> targets, int pairs) {
    int low = pairs;
    int high = Math.max(HORIZON, pairs + 1);
    while (low < high) {
      int middle = (low + high) >>> 1;
      if (targets.stream().allMatch(target -> target.room(middle) > 0)) {
        high = middle;
      } else {
        low = middle + 1;
      }
    }
    return low;
  }
}
