package io.carpool.cli.commands;

import io.carpool.campaign.Warning;
import io.carpool.cli.common.AnalysisProgress;
import io.carpool.cli.common.Terminal;
import io.carpool.client.Client;
import io.carpool.client.Connection;
import io.carpool.client.Failure;
import io.carpool.client.Reply;
import io.carpool.client.Snapshots;
import io.carpool.diagnose.Decision;
import java.time.Duration;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Decides for {@code wait} whether all of some campaigns are done at the same time.
 *
 * <p>A campaign is done if its live report says so. A target on the inverse or on the parameters is
 * met only by an analysis, and the analysis is always behind while runs keep arriving. Such a
 * campaign is done if the analysis of a snapshot says so, and nothing since then speaks against it.
 */
final class StopCheck implements AutoCloseable {
  /** An answer that has grown older than this, while others were awaited, is asked for again. */
  private static final Duration FRESH = Duration.ofMillis(500);

  /** With several campaigns that always answer slowly, no round would find all answers fresh. */
  private static final int MOST_ROUNDS = 4;

  /** What is known of one campaign, or of all. */
  sealed interface Answer {}

  record Done(List<Reply> reports) implements Answer {}

  record NotDone(String why) implements Answer {}

  /** Nothing speaks against the stop, but this campaign's analysis is still to come. */
  record Analysing(String campaign) implements Answer {}

  private final List<String> names;
  private final boolean untilConverged;
  private final Terminal terminal;
  private final Map<String, Snapshots> snapshots = new HashMap<>();
  private @Nullable AnalysisProgress progress;
  private String lastNotDone = "";

  StopCheck(List<String> names, boolean untilConverged, Terminal terminal) {
    this.names = names;
    this.untilConverged = untilConverged;
    this.terminal = terminal;
  }

  /** Asks about every campaign. It does not wait for an analysis: call it again for that. */
  Answer ask(Client client) {
    Map<String, Reply> reports = new HashMap<>();
    Map<String, Long> answeredAt = new HashMap<>();
    // The one that was not done comes first, so that the others are not analysed for nothing.
    List<String> toAsk =
        names.stream().sorted(Comparator.comparing(name -> !name.equals(lastNotDone))).toList();
    for (int round = 0; round < MOST_ROUNDS && !toAsk.isEmpty(); round++) {
      Answer analysing = null;
      for (String name : toAsk) {
        Answer answer = askOne(name, client);
        if (answer instanceof Done done) {
          reports.put(name, done.reports().get(0));
          answeredAt.put(name, System.nanoTime());
        } else if (answer instanceof Analysing) {
          analysing = answer;
        } else {
          lastNotDone = name;
          close();
          return answer;
        }
      }
      if (analysing != null) {
        return analysing;
      }
      // The first round is always confirmed, since each answer in it is older than the next.
      long oldest = System.nanoTime() - FRESH.toNanos();
      toAsk =
          round == 0 && names.size() > 1
              ? names
              : names.stream()
                  .filter(name -> answeredAt.getOrDefault(name, 0L) - oldest < 0)
                  .toList();
    }
    close();
    return new Done(names.stream().map(reports::get).toList());
  }

  /** Forgets the snapshots, so that the next ones hold the runs that have come since. */
  @Override
  public void close() {
    snapshots.clear();
    if (progress != null) {
      progress.close();
      progress = null;
    }
  }

  private Answer askOne(String name, Client client) {
    try {
      Reply live = client.get(Connection.pathOf(name));
      if (!awaitsAnalysis(live)) {
        return answerOf(name, live);
      }
      Reply analysed = snapshots.computeIfAbsent(name, this::newSnapshots).poll(client);
      if (!analysed.is("analysed")) {
        return new Analysing(name);
      }
      if (!warningsOf(analysed).containsAll(warningsOf(live))) {
        // A run that came after the snapshot has raised a warning, which may forbid the stop.
        snapshots.remove(name);
        return new Analysing(name);
      }
      return answerOf(name, analysed);
    } catch (Client.NotFound e) {
      return new NotDone("there is no campaign " + name + " yet");
    } catch (Failure e) {
      if (!e.isPassing()) {
        throw e;
      }
      return new NotDone(String.valueOf(e.getMessage()));
    }
  }

  private Snapshots newSnapshots(String name) {
    if (progress == null) {
      progress = new AnalysisProgress(terminal);
    }
    return new Snapshots(name, progress::show);
  }

  private Answer answerOf(String name, Reply report) {
    String decision = report.text("decision");
    if (report.is("rebuilding")) {
      return new NotDone(name + " is adding up its runs again");
    }
    boolean done =
        decision.equals(Decision.CONVERGED.name())
            || (!untilConverged && decision.equals(Decision.RUN_SURROGATES.name()));
    return done ? new Done(List.of(report)) : new NotDone(name + " is at " + decision);
  }

  /** Whether the report may say "go on" only because its analysis is behind. */
  private static boolean awaitsAnalysis(Reply live) {
    return Stream.of("targetInflation", "targetParameterError")
            .anyMatch(target -> !live.get("settings").text(target).isEmpty())
        && live.text("decision").equals(Decision.RUN_SIMULATIONS.name())
        && live.text("simulationsNeeded").isEmpty()
        && !live.is("analysed")
        && !live.is("rebuilding");
  }

  /** The codes of the warnings, and each seed that is an outlier. */
  private static Set<String> warningsOf(Reply report) {
    Set<String> found = new HashSet<>();
    for (Reply warning : report.get("warnings").items()) {
      String code = warning.text("code");
      found.add(code);
      if (code.equals(Warning.Code.OUTLIER.name())) {
        warning.get("seeds").items().forEach(seed -> found.add(code + " " + seed.text()));
      }
    }
    // This is advice that comes with any "go on", and says nothing against the runs.
    found.remove(Warning.Code.NO_UNPAIRED_SURROGATES.name());
    return found;
  }
}
