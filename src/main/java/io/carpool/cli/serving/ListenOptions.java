package io.carpool.cli.serving;

import io.carpool.Internal;
import io.carpool.campaign.BadInput;
import io.carpool.cli.common.Environment;
import io.carpool.client.Pem;
import io.carpool.web.Server;
import java.net.InetAddress;
import java.net.UnknownHostException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** Where the service listens for HTTP, and by what names it goes. */
@Internal
public final class ListenOptions {
  @Option(
      names = "--host",
      paramLabel = "H",
      description = "Default: 127.0.0.1. Any other, such as 0.0.0.0, needs CARPOOL_TOKEN.")
  String host = "127.0.0.1";

  @Option(names = "--port", paramLabel = "P", description = "Default: 8080; 0 takes any free one.")
  public int port = 8080;

  @Option(
      names = "--allow-host",
      paramLabel = "NAME",
      split = ",",
      description = "Other names by which clients reach this machine.")
  private List<String> otherNames = new ArrayList<>();

  @Option(
      names = "--advertised-host",
      paramLabel = "H",
      description = "Where other instances reach this one. Default: --host, or the machine's name.")
  private @Nullable String advertised;

  @Option(names = "--tls-cert", paramLabel = "FILE", description = "PEM certificate, for https.")
  private @Nullable Path certificate;

  @Option(names = "--tls-key", paramLabel = "FILE", description = "Its PEM private key.")
  private @Nullable Path key;

  static void checkPort(String flag, int port) {
    if (port < 0 || port > 65535) {
      throw new BadInput(flag + " must be from 0 to 65535");
    }
  }

  static String machineName() {
    try {
      return InetAddress.getLocalHost().getHostName();
    } catch (UnknownHostException unresolved) {
      // The message starts with the name that could not be looked up.
      return String.valueOf(unresolved.getMessage()).split(":", -1)[0];
    }
  }

  /** Checks the flags, and reads the certificate. */
  Server.Options serverOptions(BooleanSupplier diskHasRoom) {
    checkPort("--port", port);
    String token = Environment.token();
    if (!address().isLoopbackAddress() && token == null) {
      throw new BadInput(
          "--host "
              + host
              + " lets other machines in, so it needs a token. First run: export"
              + " CARPOOL_TOKEN=$(openssl rand -hex 16)");
    }
    if ((certificate == null) != (key == null)) {
      throw new BadInput("--tls-cert and --tls-key go together");
    }
    Set<String> names = new HashSet<>(otherNames);
    names.addAll(List.of(host, reachedAt()));
    if (!address().isLoopbackAddress()) {
      String machine = machineName();
      names.addAll(List.of(machine, machine.split("\\.", -1)[0], fullName()));
    }
    String trusted = Environment.variable("CARPOOL_CA_CERT");
    return new Server.Options(
        host,
        port,
        names,
        token,
        certificate == null || key == null ? null : Pem.serving(certificate, key),
        certificate == null ? null : Pem.trusting(trusted == null ? certificate : Path.of(trusted)),
        diskHasRoom);
  }

  /** The host as it stands in a URL. */
  String reachedAt() {
    String name =
        advertised != null ? advertised : address().isAnyLocalAddress() ? machineName() : host;
    return name.contains(":") && !name.startsWith("[") ? "[" + name + "]" : name;
  }

  @SuppressWarnings("AddressSelection") // The server binds to this same first address.
  private InetAddress address() {
    try {
      return InetAddress.getByName(host);
    } catch (UnknownHostException e) {
      throw new BadInput("--host " + host + " is no name or address that this machine knows");
    }
  }

  private static String fullName() {
    try {
      return InetAddress.getLocalHost().getCanonicalHostName();
    } catch (UnknownHostException unresolved) {
      return machineName();
    }
  }
}
