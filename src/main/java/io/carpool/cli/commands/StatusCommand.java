package io.carpool.cli.commands;

import io.carpool.Internal;
import io.carpool.campaign.BadInput;
import io.carpool.campaign.Names;
import io.carpool.cli.common.ExitCodes;
import io.carpool.cli.common.ServiceOptions;
import io.carpool.cli.common.Subcommand;
import io.carpool.cli.common.Terminal;
import io.carpool.client.Connection;
import io.carpool.client.Reply;
import java.time.Duration;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(description = "Show one campaign in a few sentences, or a table of all.")
@Internal
public final class StatusCommand extends Subcommand {
  @Parameters(paramLabel = "NAME", arity = "0..1", description = "The campaign.")
  private @Nullable String name;

  @Option(names = "--json", description = "As in report.json.")
  private boolean json;

  @Option(
      names = "--health",
      description = "Only ask whether the service is ready; exit 1 at once if it is not.")
  private boolean health;

  @Mixin private ServiceOptions service;

  /** Prints the report's warnings of these codes. */
  static void warn(Reply report, Terminal terminal, Predicate<String> codes) {
    for (Reply warning : report.get("warnings").items()) {
      if (codes.test(warning.text("code"))) {
        terminal.err().println("Warning " + warning.text("code") + ": " + warning.text("message"));
      }
    }
  }

  @Override
  public Integer call() {
    if (health) {
      if (name != null) {
        throw new BadInput("--health is about the whole service. Leave the campaign's name out");
      }
      service.client(terminal).retryingFor(Duration.ZERO).get("/health");
      terminal.out().println(json ? "{\"ready\":true}" : "The service is ready.");
      return ExitCodes.DONE;
    }
    String path = name == null ? "/api/campaigns" : Connection.pathOf(Names.campaign(name));
    String query = "?analysed=true" + (json ? "" : "&format=text");
    terminal
        .out()
        .writeBytes(
            service
                .client(terminal)
                .request("GET", path + query, null, (s, body) -> body.readAllBytes()));
    return ExitCodes.DONE;
  }
}
