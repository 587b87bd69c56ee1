package io.carpool.cli.serving;

import io.carpool.Internal;
import io.carpool.cli.common.ExitCodes;
import io.carpool.cli.common.Installation;
import io.carpool.cli.common.ServiceOptions;
import io.carpool.cli.common.Subcommand;
import io.carpool.client.Client;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(description = "Play an example campaign through the service, and stop when it says so.")
@Internal
public final class DemoCommand extends Subcommand {
  @Option(names = "--port", paramLabel = "P", description = "Default: 8080, or any free one.")
  private @Nullable Integer port;

  @Option(names = "--exit", description = "End after the result, and take the dashboard down.")
  private boolean exit;

  @Override
  public Integer call() throws InterruptedException {
    Demo demo = new Demo(Installation.example());
    ListenOptions listen = new ListenOptions();
    listen.port = port != null ? port : isFree(listen.port) ? listen.port : 0;

    try (Service service = new Service(terminal)) {

      Runnable announce =
          () -> {
            terminal.out().println("Dashboard: " + service.dashboard("#/" + Demo.CAMPAIGN));
            terminal.err().println("Starting the Kafka broker...");
          };
      service.startOnScratch(listen, announce);
      Client client = ServiceOptions.client(service.url(), null, terminal);
      demo.play(client, terminal);
      if (!exit) {
        terminal
            .out()
            .println(
                "\nThe dashboard stays up until you press Ctrl-C: "
                    + service.dashboard("#/" + Demo.CAMPAIGN));
        throw service.serve();
      }
    }
    return ExitCodes.DONE;
  }

  private static boolean isFree(int port) {
    try (ServerSocket probe = new ServerSocket(port, 1, InetAddress.getLoopbackAddress())) {
      return probe.isBound();
    } catch (IOException taken) {
      return false;
    }
  }
}
