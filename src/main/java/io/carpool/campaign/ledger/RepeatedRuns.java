package io.carpool.campaign.ledger;

import io.carpool.Internal;
import io.carpool.campaign.Names;
import io.carpool.campaign.Run;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;

/**
 * Finds the runs of one role that have the same values under several seeds, as when a job script
 * forgets to pass its seed on. They would count as independent runs, and shrink the error.
 *
 * <p>Runs of counts also repeat by chance, but then their values recur in other runs as well. A
 * value that none of n other runs has comes up with a chance of about 1/n at most. So among N runs,
 * m copies with k such values are expected about N^m / n^(k(m − 1)) times.
 */
@Internal
public final class RepeatedRuns {
  /** How many different runs a repeated one is compared with. */
  private static final int SAMPLE = 256;

  /** More unshared values than this are never needed. */
  private static final int ENOUGH_VALUES = 8;

  /** The seeds that have one set of values. */
  private static final class Group {
    final Run first;
    final List<String> seeds = new ArrayList<>();
    int unsharedValues;
    int comparedWith;

    Group(Run first) {
      this.first = first;
      seeds.add(first.seed());
    }
  }

  private final List<Run> runs;
  private final Map<Long, Run> firstByFingerprint = new HashMap<>();
  private final Map<Long, Group> groups = new HashMap<>();
  private final List<Run> sample = new ArrayList<>();
  private int seen;

  /** The list of runs may grow between calls; each run is examined once. */
  RepeatedRuns(List<Run> runs) {
    this.runs = runs;
  }

  /** The seeds whose values are repeated beyond chance. */
  public Collection<String> seeds() {
    for (; seen < runs.size(); seen++) {
      Run run = runs.get(seen);
      Long fingerprint = run.fingerprint();
      Run first = firstByFingerprint.putIfAbsent(fingerprint, run);
      if (first != null) {
        groups.computeIfAbsent(fingerprint, unused -> new Group(first)).seeds.add(run.seed());
      } else if (sample.size() < SAMPLE) {
        sample.add(run);
      }
    }
    Collection<String> seeds = new TreeSet<>(Names.SEED_ORDER);
    for (Group group : groups.values()) {
      if (isImprobable(group) || isOnlyRepeat(group)) {
        seeds.addAll(group.seeds);
      }
    }
    return seeds;
  }

  private boolean isImprobable(Group group) {
    if (group.comparedWith < sample.size()) {
      group.comparedWith = sample.size();
      group.unsharedValues = unsharedValues(group.first);
    }
    double needed = seen <= SAMPLE ? 4 : 2 + 2 * Math.log(seen) / Math.log(SAMPLE);
    return group.unsharedValues >= 3 && group.unsharedValues * (group.seeds.size() - 1.0) >= needed;
  }

  /** With one or two bins, chance would have repeated other runs too. */
  private boolean isOnlyRepeat(Group group) {
    return groups.size() == 1
        && group.seeds.size() >= 10
        && group.unsharedValues > 0
        && Arrays.stream(group.first.values()).anyMatch(value -> Math.abs(value % 1) > 0);
  }

  /** How many different values, 0 apart, the run has in bins where no other run has them. */
  private int unsharedValues(Run run) {
    Set<Double> unshared = new HashSet<>();
    double[] values = run.values();
    for (int bin = 0; bin < values.length && unshared.size() < ENOUGH_VALUES; bin++) {
      boolean shared = values[bin] == 0 || !Double.isFinite(values[bin]);
      for (int i = 0; i < sample.size() && !shared; i++) {
        shared =
            sample.get(i).values()[bin] == values[bin] && !sample.get(i).seed().equals(run.seed());
      }
      if (!shared) {
        unshared.add(values[bin]);
      }
    }
    return unshared.size();
  }
}
