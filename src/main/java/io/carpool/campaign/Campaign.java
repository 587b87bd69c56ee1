package io.carpool.campaign;

import io.carpool.diagnose.ErrorBudget;
import io.carpool.estimate.Matrices;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * One statistic's runs and settings. Every estimate is a function of the live runs and the settings
 * alone, whatever the order that they came in.
 *
 * <p>Changes are noted at once, in O(p); the moments catch up when they are next read. A run is
 * never subtracted: a retraction or a new setting rebuilds the moments. Not thread-safe.
 */
public final class Campaign {
  /**
   * How far a campaign has come.
   *
   * @param sequence the number of changes so far
   * @param revisedAt the last change that did more than add a run; what is older is void
   */
  public record Version(long sequence, long revisedAt) {
    /** Whether the campaign has only grown since it had this many changes. */
    boolean grewFrom(long earlier) {
      return revisedAt <= earlier && earlier <= sequence;
    }
  }

  private final String name;
  private final Ledger ledger = new Ledger();
  private Settings settings = Settings.NONE;
  private long sequence;
  private long revisedAt;

  // The last change to any estimate, and the last such change that did more than add a run.
  private long estimatesChangedAt;
  private long estimatesRevisedAt;

  private @Nullable Pairing pairing;
  private @Nullable Derived derived;
  private @Nullable String heldBecause;

  /** A campaign with no runs and the default settings. */
  public Campaign(String name) {
    this.name = Names.campaign(name);
  }

  /** A campaign as it was stored. */
  public Campaign(String name, Version version, Settings settings, Iterable<Entry> entries) {
    this(name);
    this.settings = settings;
    entries.forEach(ledger::put);
    sequence = version.sequence();
    revisedAt = version.revisedAt();
    estimatesChangedAt = sequence;
    estimatesRevisedAt = revisedAt;
  }

  /** Adds a run, unless its seed already has one in that role. */
  public Outcome add(Run run) {
    return add(run, false, 0);
  }

  /**
   * Adds a run.
   *
   * @param replace whether it overrides other values and a retraction
   * @param time when it came, in milliseconds since 1970
   */
  public Outcome add(Run run, boolean replace, long time) {
    Entry old = ledger.get(run.role(), run.seed());
    Run live = old.run();
    boolean mendsX =
        replace && live != null && run.x() != null && !Arrays.equals(live.x(), run.x());
    if (live != null && live.fingerprint() == run.fingerprint() && !mendsX) {
      if (replace) {
        note(old, null);
      }
      return Outcome.DUPLICATE;
    }
    List<Long> retracted = old.retracted();
    if (!retracted.isEmpty() && retracted.contains(run.fingerprint())) {
      if (!replace) {
        return Outcome.STILL_RETRACTED;
      }
      retracted = retracted.stream().filter(other -> other != run.fingerprint()).toList();
    }
    if (live != null && !replace) {
      note(old, Rejections.CONFLICT);
      return Outcome.CONFLICT;
    }
    put(new Entry(run.role(), run.seed(), run, sequence + 1, time, retracted, null), live != null);
    return live == null ? Outcome.ACCEPTED : Outcome.REPLACED;
  }

  /**
   * Takes a run out of every estimate, and keeps it out should the same values come again. It also
   * clears a refusal.
   *
   * @return whether anything was ever known of this run
   */
  public boolean retract(Role role, String seed) {
    Entry old = ledger.get(role, Names.seed(seed));
    Run live = old.run();
    if (live != null) {
      retractValues(role, seed, live.fingerprint());
    } else {
      note(old, null);
    }
    return live != null || old.refusal() != null || !old.retracted().isEmpty();
  }

  /** Retracts the values of this {@link Run#fingerprint}, whether or not they have come. */
  public void retractValues(Role role, String seed, long fingerprint) {
    Entry old = ledger.get(role, Names.seed(seed));
    if (old.retracted().contains(fingerprint)) {
      return;
    }
    List<Long> retracted = new ArrayList<>(old.retracted());
    retracted.add(fingerprint);
    Run live = old.run();
    if (live != null && live.fingerprint() == fingerprint) {
      put(new Entry(role, old.seed(), null, 0, 0, retracted, null), true);
    } else {
      ledger.put(
          new Entry(role, old.seed(), live, old.sequence(), old.time(), retracted, old.refusal()));
      sequence++;
    }
  }

  /** Notes that a run came and could not be read, until a good one comes for the seed. */
  public void refuse(Role role, String seed, String reason) {
    Entry old = ledger.get(role, Names.seed(seed));
    if (old.run() == null) {
      note(old, Names.printable(reason, 500));
    }
  }

  /** Changes the settings that {@code change} names. */
  public void configure(Settings change) {
    Settings changed = settings.changedBy(change);
    if (changed.equals(settings)) {
      return;
    }
    // Results carry their decision, so even a new target means that they no longer apply.
    revisedAt = ++sequence;
    if (!changed.hasEstimatesOf(settings)) {
      estimatesChangedAt = sequence;
      estimatesRevisedAt = sequence;
    }
    if (derived != null && changed.hasMomentsOf(settings)) {
      derived.use(changed);
    } else {
      derived = null;
    }
    settings = changed;
  }

  /** The error of the paper's estimate, in O(p²); null while there are too few runs. */
  public @Nullable Double error() {
    Derived now = caughtUp();
    ErrorBudget budget = now == null ? null : Attempt.of(now.moments::budget).value();
    return now == null || budget == null || now.moments.poolSize() < 2
        ? null
        : budget.error(now.moments.pairs.count(), now.moments.poolSize());
  }

  /** The status as far as O(p²) work can tell. It never meets a target that needs the inverse. */
  public Report report() {
    return report(null);
  }

  /** The counts and the settings alone, with no decision, for while the moments are rebuilt. */
  public Report reportWhileRebuilding() {
    return Standing.rebuilding(this, pairing(), Rejections.of(ledger, pairing)).report(null);
  }

  /** The status, with what the results of an earlier {@link #analysis} add to it. */
  public Report report(@Nullable Results latest) {
    return standing().report(latest == null ? null : latest.findings);
  }

  /** The status and every array, in O(p³). */
  public Results results() {
    return analysis(null).run();
  }

  /** The work of {@link #results} on a snapshot, for another thread to do. */
  public Analysis analysis(@Nullable Results earlier) {
    Standing standing = standing();
    Derived now = caughtUp();
    if (now == null) {
      return new Analysis(standing, Attempt.failed(standing.whyNoBudget()), xValues(), null);
    }
    // Results with no tests were made with no moments, as while the campaign was held.
    boolean usable =
        earlier != null && earlier.sequence() <= sequence && earlier.findings.tests() != null;
    if (earlier == null || !usable || earlier.sequence() < estimatesRevisedAt) {
      return new Analysis(standing, now.snapshot(), xValues(), null);
    }
    return earlier.sequence() >= estimatesChangedAt
        ? new Analysis(standing, earlier)
        : new Analysis(standing, now.snapshot(), xValues(), earlier.findings);
  }

  /** Whether the campaign has only grown since these results. */
  public boolean stillApplies(Results results) {
    return version().grewFrom(results.sequence());
  }

  /** The error against the number of pairs. */
  public List<History.Point> history() {
    Derived now = caughtUp();
    return now == null ? List.of() : now.moments.historyToNow();
  }

  /** Works on the moments until {@code deadline}, by {@link System#nanoTime}; true once done. */
  public boolean catchUp(long deadline) {
    Derived now = derived();
    while (now != null && now.moments.advance()) {
      if (System.nanoTime() - deadline > 0) {
        return false;
      }
    }
    return true;
  }

  /** Frees the moments and reports why there are none; null ends that. The runs stay. */
  public void hold(@Nullable String reason) {
    heldBecause = reason;
    derived = reason == null ? derived : null;
  }

  /** The moments as they stand; null where there are none. */
  public @Nullable Checkpoint checkpoint() {
    Derived now = caughtUp();
    return now == null ? null : now.checkpoint(sequence);
  }

  /** Takes the moments from a checkpoint, to spare their rebuild. False if it is void. */
  public boolean resume(Checkpoint checkpoint) {
    if (!version().grewFrom(checkpoint.sequence())) {
      return false;
    }
    derived = null;
    Derived fresh = derived();
    boolean resumed = fresh != null && fresh.resume(checkpoint);
    derived = resumed ? fresh : null;
    return resumed;
  }

  public String name() {
    return name;
  }

  public Version version() {
    return new Version(sequence, revisedAt);
  }

  public Settings settings() {
    return settings;
  }

  /** The shape of most live runs; null with none. */
  public @Nullable Shape shape() {
    return ledger.commonShape();
  }

  public Entry entry(Role role, String seed) {
    return ledger.get(role, seed);
  }

  public List<Entry> entries() {
    return ledger.entries();
  }

  /** The heap that the runs need; see {@link Footprint}. */
  public long bytesOfRuns() {
    return Footprint.ofRuns(ledger.size(), ledger.values());
  }

  private void note(Entry old, @Nullable String refusal) {
    if (!Objects.equals(old.refusal(), refusal)) {
      ledger.put(old.refused(refusal));
      sequence++;
    }
  }

  private void put(Entry entry, boolean removesRun) {
    Shape before = ledger.commonShape();
    ledger.put(entry);
    estimatesChangedAt = ++sequence;
    Run run = entry.run();
    if (removesRun || run == null || !Objects.equals(before, ledger.commonShape())) {
      revisedAt = sequence;
      estimatesRevisedAt = sequence;
      pairing = null;
      derived = null;
    } else if (pairing != null) {
      pairing.add(entry, run);
    }
  }

  private @Nullable Pairing pairing() {
    Shape shape = pairing == null ? ledger.commonShape() : null;
    if (shape != null) {
      pairing = new Pairing(shape);
      for (Entry entry : ledger.entries()) {
        if (entry.run() != null) {
          pairing.add(entry, entry.run());
        }
      }
    }
    return pairing;
  }

  private @Nullable Derived derived() {
    Pairing runs = pairing();
    if (runs == null || heldBecause != null) {
      return null;
    }
    if (derived == null || !derived.moments.method.layout().sameBins(runs.layout())) {
      derived = null; // Frees the old moments before the new ones are made.
      derived = new Derived(name, runs, settings);
    }
    return derived;
  }

  private @Nullable Derived caughtUp() {
    Derived now = derived();
    while (now != null && now.moments.advance()) {}
    return now;
  }

  private double @Nullable [] xValues() {
    Pairing runs = pairing();
    if (runs == null) {
      return null;
    }
    Table given = settings.get(Setting.X_VALUES);
    if (given != null && given.rows().length == runs.shape.bins()) {
      return Matrices.transposed(given.rows())[0];
    }
    double[] x = runs.simulationArrivals.x();
    return x == null ? runs.surrogateArrivals.x() : x;
  }

  private Standing standing() {
    Derived now = caughtUp();
    return Standing.of(this, pairing(), now, Rejections.of(ledger, pairing), heldBecause);
  }
}
