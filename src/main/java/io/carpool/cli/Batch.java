package io.carpool.cli;

import io.carpool.campaign.BadInput;
import io.carpool.campaign.Names;
import io.carpool.campaign.Run;
import io.carpool.campaign.Words;
import io.carpool.client.Uploads.Unreadable;
import io.carpool.format.FormatException;
import io.carpool.format.Inputs;
import io.carpool.format.Reading;
import io.carpool.format.SeedPattern;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/** Runs that were read from files, and those that could not be. One bad file stops no other. */
final class Batch {
  /** A fault that many files share is shown for the first few. */
  static final int MOST_SHOWN = 10;

  final List<Run> runs = new ArrayList<>();

  /** The file of each run. */
  final List<String> files = new ArrayList<>();

  final List<Unreadable> unreadable = new ArrayList<>();

  private final Terminal terminal;
  private final int mostShown;
  private final Map<String, String> tableOfSeed = new HashMap<>();
  private int faults;
  private int badFiles;

  Batch(Terminal terminal, int mostShown) {
    this.terminal = terminal;
    this.mostShown = mostShown;
  }

  /** Reads every source, and says what was read. A source that is bad as a whole throws. */
  static Batch read(List<Source> sources, Terminal terminal) {
    Batch batch = new Batch(terminal, MOST_SHOWN);
    for (Source source : sources) {
      if (source.isPattern()) {
        batch.readPattern(source);
      } else if (source.seed() != null) {
        batch.say(source, "", batch.readFile(source, source.seed(), Path.of(source.path())));
      } else {
        batch.readTable(source);
      }
    }
    if (batch.faults > MOST_SHOWN) {
      terminal.error((batch.faults - MOST_SHOWN) + " more were refused");
    }
    return batch;
  }

  /** How many runs were refused, for any reason. */
  int faults() {
    return faults;
  }

  /** Whether a file could not be read at all, as against holding values that cannot be used. */
  boolean hasBadFiles() {
    return badFiles > 0;
  }

  /** False if the run is refused. */
  boolean add(Source source, String seed, Reading.Row row, String file) {
    try {
      runs.add(source.runOf(seed, row));
      files.add(file);
      return true;
    } catch (BadInput e) {
      refuse(source, seed, file + " (seed " + Names.printable(seed, 60) + "): " + e.getMessage());
      return false;
    }
  }

  void refuse(Source source, String seed, String reason) {
    if (faults++ < mostShown) {
      terminal.error(reason);
    }
    unreadable.add(new Unreadable(source.role(), seed, reason));
  }

  private void readPattern(Source source) {
    List<SeedPattern.Match> matches = new SeedPattern(source.path()).scan();
    if (matches.isEmpty()) {
      throw new BadInput("no file matches " + source.path() + ". Check the folder and the name");
    }
    String first = "";
    int done = 0;
    for (SeedPattern.Match match : matches) {
      String description = readFile(source, match.seed(), match.file());
      first = first.isEmpty() ? description : first;
      if (++done % 200 == 0 || done == matches.size()) {
        terminal.progress("Reading", done, matches.size());
      }
    }
    say(source, Words.count(matches.size(), "file") + ", the first with ", first);
  }

  /** What was read; empty if nothing was. */
  private String readFile(Source source, String seed, Path file) {
    try {
      Reading reading = Inputs.run(file, source.selection());
      add(source, seed, reading.runs().get(0), file.toString());
      return reading.description();
    } catch (FormatException e) {
      badFiles++;
      refuse(source, seed, String.valueOf(e.getMessage()));
      return "";
    }
  }

  private void readTable(Source source) {
    Path file = Path.of(source.path());
    if (source.path().contains("*") && !Files.exists(file)) {
      throw new BadInput(
          source.path()
              + ": a pattern needs {seed} where the seed is, as in 'runs/{seed}/Pk*.txt'");
    }
    Reading reading = Inputs.table(file, source.selection());
    say(source, "", reading.description());
    int start = runs.size();
    for (Reading.Row row : reading.runs()) {
      add(source, Objects.requireNonNull(row.seed()), row, source.path());
    }
    for (Run run : runs.subList(start, runs.size())) {
      String other = tableOfSeed.put(run.role().word() + run.seed(), source.path());
      if (other != null && !other.equals(source.path())) {
        throw new BadInput(
            other
                + " and "
                + source.path()
                + " both have the "
                + run.role().word()
                + " of seed "
                + run.seed()
                + ". Give each table a seed column, or publish them apart with --first-seed");
      }
    }
  }

  private void say(Source source, String lead, String description) {
    if (!description.isEmpty()) {
      terminal
          .err()
          .println(
              "Read " + source.role().word() + "s " + source.path() + ": " + lead + description);
    }
  }
}
