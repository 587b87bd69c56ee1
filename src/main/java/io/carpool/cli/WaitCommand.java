package io.carpool.cli;

import io.carpool.campaign.Names;
import io.carpool.client.Client;
import io.carpool.client.Connection;
import io.carpool.client.Failure;
import io.carpool.client.Reply;
import io.carpool.diagnose.Decision;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    description = {
      "Block until no more simulations are needed.",
      "For: carpool wait pk bk && scancel -n nbody. It rides out restarts of the service, and"
          + " never exits 0 when in doubt."
    })
final class WaitCommand extends Subcommand {
  private static final Duration POLL = Duration.ofMillis(500);

  /** Even the last request is given this long, so that --timeout 0 asks once. */
  private static final long LEAST_PATIENCE_MILLIS = 2000;

  private static final long MOST_PATIENCE_MILLIS = 30_000;

  enum Until {
    STOP,
    CONVERGED
  }

  @Parameters(paramLabel = "NAME", arity = "1..*", description = "All of them must be done.")
  private List<String> names;

  @Option(
      names = "--until",
      paramLabel = "stop|converged",
      description = "converged also waits for the last surrogates. Default: stop.")
  private Until until = Until.STOP;

  @Option(names = "--timeout", paramLabel = "SECONDS", description = "Exit 3 after this long.")
  private double timeout = Double.POSITIVE_INFINITY;

  @Mixin private ServiceOptions service;

  private String lastNotice = "";

  @Override
  public Integer call() {
    names.forEach(Names::campaign);
    long limit = Seconds.of("--timeout", timeout).toMillis();
    Client client = service.client(terminal).retryingFor(Duration.ZERO);
    long start = System.nanoTime();
    for (long left = limit; ; ) {
      if (allDone(client, Math.max(LEAST_PATIENCE_MILLIS, left))) {
        return Main.DONE;
      }
      left = limit - (System.nanoTime() - start) / 1_000_000;
      if (left <= 0) {
        terminal.error("timed out: " + lastNotice);
        return Main.TIMED_OUT;
      }
      Client.pause(Duration.ofMillis(Math.min(POLL.toMillis(), left)));
    }
  }

  private boolean allDone(Client client, long millisLeft) {
    List<Reply> reports = new ArrayList<>();
    for (String name : names) {
      Reply report;
      try {
        report = reportOf(name, client, millisLeft);
      } catch (Client.NotFound e) {
        return notice("there is no campaign " + name + " yet");
      } catch (Failure e) {
        if (!e.isPassing()) {
          throw e;
        }
        return notice(String.valueOf(e.getMessage()));
      }
      String decision = report.text("decision");
      boolean stops = until == Until.STOP && decision.equals(Decision.RUN_SURROGATES.name());
      if (!stops && !decision.equals(Decision.CONVERGED.name())) {
        return notice(name + " is at " + decision);
      }
      reports.add(report);
    }
    for (Reply report : reports) {
      terminal
          .out()
          .println(
              report.text("campaign")
                  + ": "
                  + report.text("decision")
                  + ". "
                  + report.text("summary"));
      StatusCommand.warn(report, terminal, code -> true);
    }
    return true;
  }

  /**
   * A parameter target is met only by an analysis of the very runs reported. While runs come faster
   * than that, no live report has one, so this asks for the report of a snapshot taken now.
   */
  private static Reply reportOf(String name, Client client, long millisLeft) {
    String path = Connection.pathOf(name);
    Reply live =
        client
            .withPatience(Duration.ofMillis(Math.min(MOST_PATIENCE_MILLIS, millisLeft)))
            .get(path);
    boolean awaitsAnalysis =
        !live.get("settings").text("targetParameterError").isEmpty()
            && live.text("decision").equals(Decision.RUN_SIMULATIONS.name())
            && live.text("simulationsNeeded").isEmpty()
            && live.text("analysed").equals("false");
    Duration patience =
        Duration.ofMillis(Math.min(ExportCommand.LONGEST_WAIT.toMillis(), millisLeft));
    return awaitsAnalysis ? client.withPatience(patience).get(path + "/files/report.json") : live;
  }

  /** Says why the wait goes on, when that changes. Always false. */
  private boolean notice(String why) {
    if (!why.equals(lastNotice)) {
      terminal.err().println("Waiting: " + why + ".");
      lastNotice = why;
    }
    return false;
  }
}
