package io.carpool.cli;

import io.carpool.cli.common.ExitCodes;
import io.carpool.cli.common.Installation;
import io.carpool.cli.common.Subcommand;
import io.carpool.cli.common.Terminal;
import io.carpool.cli.serving.ListenOptions;
import io.carpool.cli.serving.Service;
import io.carpool.client.Failure;
import java.io.ByteArrayOutputStream;
import java.io.PrintStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import picocli.CommandLine.Command;

/**
 * Runs each common command once, while the launcher has Java archive the classes that they load.
 */
@Command(
    description = "Make every command start faster with this Java. Run it once, after installing.")
final class TuneCommand extends Subcommand {
  @Override
  public Integer call() throws InterruptedException {
    Path lib = Installation.folder("lib");
    if (!Files.isWritable(lib)) {
      throw new Failure("cannot write " + lib + ". Run it as the owner of the installation");
    }
    ListenOptions listen = new ListenOptions();
    listen.port = 0;
    try (Service service = new Service(terminal)) {
      Path scratch = service.startOnScratch(listen, () -> {});
      Path example = Installation.example();
      String url = "--url=" + service.url();
      String simulations = "--simulations=" + example.resolve("simulations.npy");
      String surrogates = "--surrogates=" + example.resolve("surrogates.npy");
      // A few bins load the same classes as all of them, in less time.
      String bins = "--column=1,2,3,4,5,6,7,8,9,10";
      String out = "--out=" + scratch.resolve("results");
      for (List<String> command :
          List.of(
              List.of("publish", "pk", simulations, surrogates, bins, url),
              List.of("publish", "x", "--surrogates=" + example.resolve("x.txt"), "--seed=0", url),
              List.of("configure", "pk", "--target-error=0.1", url),
              List.of("status", url),
              List.of("wait", "pk", "--timeout=60", url),
              List.of("export", "pk", out, url),
              List.of("estimate", simulations, surrogates, bins, out))) {
        rehearse(command);
      }
    }
    terminal.out().println("Tuned for Java " + Runtime.version() + ".");
    return ExitCodes.DONE;
  }

  private static void rehearse(List<String> command) {
    ByteArrayOutputStream printed = new ByteArrayOutputStream();
    PrintStream kept = new PrintStream(printed, true, Terminal.ENCODING);
    if (Main.run(new Terminal(kept, kept, false), command.toArray(String[]::new))
        != ExitCodes.DONE) {
      throw new Failure(command.get(0) + " failed: " + printed.toString(Terminal.ENCODING).strip());
    }
  }
}
