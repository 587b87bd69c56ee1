package io.carpool.cli;

import io.carpool.campaign.BadInput;
import io.carpool.campaign.Names;
import io.carpool.campaign.Outcome;
import io.carpool.campaign.Run;
import io.carpool.campaign.Shape;
import io.carpool.client.Client;
import io.carpool.client.Connection;
import io.carpool.client.Failure;
import io.carpool.client.Reply;
import io.carpool.client.Uploads;
import io.carpool.format.FormatException;
import io.carpool.format.Inputs;
import io.carpool.format.Reading;
import io.carpool.format.SeedPattern;
import io.carpool.format.SeedPattern.Match;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Polls patterns and sends each file once it is whole. It polls because NFS and Lustre give no file
 * events, and it compares a file only with its own earlier state, because their clocks may differ.
 */
final class Watcher {
  /** A file that looks unfinished is believed once it has not changed for this long. */
  static final Duration SETTLE = Duration.ofSeconds(60);

  /** How often the service is asked what it has, in case it has lost or forgotten something. */
  private static final Duration AUDIT = Duration.ofSeconds(30);

  private static final int FILES_PER_SEND = 2000;

  /** A file as the last poll saw it. */
  private static final class Sighting {
    final long size;
    final long modified;
    final Duration since;
    boolean looksUnfinished;
    boolean reported;

    Sighting(Match match, Duration since) {
      size = match.size();
      modified = match.modifiedMillis();
      this.since = since;
    }
  }

  private final List<Source> sources;
  private final Uploads uploads;
  private final boolean replace;
  private final Terminal terminal;
  private final Journal journal;
  private final Set<String> seedsIn = new HashSet<>();
  private final Set<Source> described = new HashSet<>();
  private final Set<String> scanFaults = new HashSet<>();
  private Map<String, Sighting> sightings = new HashMap<>();
  private Duration nextAudit = Duration.ZERO;
  private int usualBins;

  Watcher(List<Source> sources, Uploads uploads, boolean replace, Terminal terminal, Path cache) {
    this.sources = sources;
    this.uploads = uploads;
    this.replace = replace;
    this.terminal = terminal;
    Path here = Path.of("").toAbsolutePath();
    journal = new Journal(cache, uploads.campaign() + " " + replace + " " + here + " " + sources);
  }

  /** Until the process ends. */
  void watch(Duration interval) {
    long start = System.nanoTime();
    for (Source source : sources) {
      int files = new SeedPattern(source.path()).scan().size();
      terminal.err().println("Watching " + source.path() + ": " + files + " files so far.");
    }
    while (true) {
      long before = System.nanoTime();
      poll(Duration.ofNanos(before - start));
      // A shared file system's metadata server is spared: a slow scan is followed by a long rest.
      Duration rest = Duration.ofNanos(Math.min(System.nanoTime() - before, 30_000_000_000L));
      Client.pause(rest.compareTo(interval) > 0 ? rest : interval);
    }
  }

  /** Sends the files that are new, and as they were at the last poll. */
  void poll(Duration now) {
    if (now.compareTo(nextAudit) >= 0) {
      audit();
      nextAudit = now.plus(AUDIT);
    }
    Map<String, Sighting> seen = new HashMap<>();
    for (Source source : sources) {
      Round round = new Round(source);
      for (Match match : scan(source)) {
        String key = keyOf(source, match);
        Sighting last = sightings.get(key);
        if (last == null || last.size != match.size() || last.modified != match.modifiedMillis()) {
          seen.put(key, new Sighting(match, now));
          continue;
        }
        seen.put(key, last);
        boolean settled = now.minus(last.since).compareTo(SETTLE) >= 0;
        if (!last.reported && (settled || !last.looksUnfinished) && !isIn(source, key, match)) {
          round.read(match, last, settled);
        }
        if (round.files.size() >= FILES_PER_SEND) {
          round.send();
          round = new Round(source);
        }
      }
      round.send();
    }
    sightings = seen;
  }

  /** A file system that is away for a moment must not end the watch. */
  private List<Match> scan(Source source) {
    try {
      return new SeedPattern(source.path()).scan();
    } catch (FormatException e) {
      if (scanFaults.add(String.valueOf(e.getMessage()))) {
        terminal.error(String.valueOf(e.getMessage()));
      }
      return List.of();
    }
  }

  private boolean isIn(Source source, String key, Match match) {
    Journal.Sent sent = journal.get(key);
    return sent != null
        && sent.size() == match.size()
        && sent.modified() == match.modifiedMillis()
        && seedsIn.contains(source.role().word() + "s " + Names.seed(match.seed()));
  }

  private void audit() {
    seedsIn.clear();
    try {
      Reply seeds = uploads.client().get(Connection.pathOf(uploads.campaign()) + "/seeds");
      seeds
          .fields()
          .forEach((role, list) -> list.items().forEach(s -> seedsIn.add(role + " " + s.text())));
    } catch (Client.NotFound noRunsYet) {
      // Everything is to be sent.
    }
  }

  /** The files of one source that go out together. */
  private final class Round {
    final Source source;
    final Batch batch = new Batch(terminal, Integer.MAX_VALUE);

    /** The file of each run of the batch. */
    final List<Match> files = new ArrayList<>();

    Round(Source source) {
      this.source = source;
    }

    void read(Match match, Sighting sighting, boolean settled) {
      try {
        Reading reading = Inputs.run(match.file(), source.selection());
        Reading.Row row = reading.runs().get(0);
        sighting.looksUnfinished = !reading.endsCleanly() || row.values().length < usualBins;
        if (sighting.looksUnfinished && !settled) {
          return;
        }
        if (described.add(source)) {
          terminal.err().println("Read " + match.file() + ": " + reading.description());
        }
        if (batch.add(source, match.seed(), row, match.file().toString())) {
          files.add(match);
        } else {
          sighting.reported = true;
        }
      } catch (FormatException e) {
        sighting.looksUnfinished = e.incomplete();
        if (settled || !e.incomplete()) {
          sighting.reported = true;
          batch.refuse(source, match.seed(), String.valueOf(e.getMessage()));
        }
      }
    }

    void send() {
      if (files.isEmpty() && batch.faults() == 0) {
        return;
      }
      Uploads.Sent sent;
      try {
        sent = mendGrown(uploads.send(batch.runs, replace, done -> {}));
      } catch (Failure | BadInput e) {
        terminal.error(
            e.getMessage() + ". The files are sent again in " + AUDIT.toSeconds() + " s");
        Client.pause(AUDIT);
        return;
      }
      uploads.mention(batch.unreadable);
      usualBins = sent.shape() == null ? usualBins : sent.shape().bins();
      Map<String, Journal.Sent> entries = new HashMap<>();
      for (int i = 0; i < files.size(); i++) {
        Run run = batch.runs.get(i);
        Match file = files.get(i);
        Outcome outcome = sent.outcomes().get(i);
        boolean isLive = outcome != Outcome.CONFLICT && outcome != Outcome.STILL_RETRACTED;
        int liveBins = isLive ? run.values().length : 0;
        entries.put(
            keyOf(source, file),
            new Journal.Sent(file.size(), file.modifiedMillis(), liveBins, run.fingerprint()));
        seedsIn.add(run.role().word() + "s " + run.seed());
      }
      journal.putAll(entries);
      Tally tally = Tally.of(batch.runs, batch.files, sent, terminal, Integer.MAX_VALUE);
      terminal.out().println(tally.withRefused(batch.faults()).line(uploads.campaign()));
    }

    /** A file that conflicts only with its own start, which was sent too early, replaces that. */
    private Uploads.Sent mendGrown(Uploads.Sent sent) {
      List<Outcome> outcomes = new ArrayList<>(sent.outcomes());
      Shape shape = sent.shape();
      for (int i = 0; i < outcomes.size(); i++) {
        Run run = batch.runs.get(i);
        if (outcomes.get(i) == Outcome.CONFLICT
            && hasGrown(run, journal.get(keyOf(source, files.get(i))))) {
          Uploads.Sent again = uploads.send(List.of(run), true, done -> {});
          outcomes.set(i, again.outcomes().get(0));
          shape = again.shape();
        }
      }
      return new Uploads.Sent(outcomes, shape);
    }
  }

  private static String keyOf(Source source, Match match) {
    return source.role().word() + " " + match.file();
  }

  private static boolean hasGrown(Run run, Journal.@Nullable Sent before) {
    if (before == null || before.liveBins() >= run.values().length) {
      return false;
    }
    double[] start = Arrays.copyOf(run.values(), before.liveBins());
    return Arrays.stream(start).anyMatch(Double::isFinite)
        && before.fingerprint() == new Run(run.role(), run.seed(), start).fingerprint();
  }
}
