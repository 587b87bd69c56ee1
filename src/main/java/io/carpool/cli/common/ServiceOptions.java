package io.carpool.cli.common;

import io.carpool.Internal;
import io.carpool.campaign.BadInput;
import io.carpool.campaign.Names;
import io.carpool.client.Client;
import io.carpool.client.Connection;
import io.carpool.client.Pem;
import java.net.URI;
import java.net.URISyntaxException;
import java.nio.file.Path;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** How a command reaches the service. */
@Internal
public final class ServiceOptions {
  @Option(
      names = "--url",
      paramLabel = "URL",
      description = "The service. Default: CARPOOL_URL, else http://127.0.0.1:8080.")
  private @Nullable String url = Environment.variable("CARPOOL_URL");

  @Option(
      names = "--ca-cert",
      paramLabel = "FILE",
      description = "PEM certificate to trust for an https URL. Default: CARPOOL_CA_CERT.")
  private @Nullable String certificate = Environment.variable("CARPOOL_CA_CERT");

  public static Client client(String url, @Nullable String certificate, Terminal terminal) {
    String token = Environment.token();
    return Client.of(
        new Connection(
            url,
            token == null ? Map.of() : Map.of("Authorization", "Bearer " + token),
            certificate == null ? null : Pem.trusting(Path.of(certificate))),
        terminal.err());
  }

  public Client client(Terminal terminal) {
    return client(url == null ? "http://127.0.0.1:8080" : base(url), certificate, terminal);
  }

  /** Takes HOST:PORT too, and the dashboard's address as copied from a browser. */
  private static String base(String written) {
    try {
      URI uri = new URI(written.contains("://") ? written : "http://" + written);
      if (uri.getRawAuthority() != null
          && uri.getPort() <= 65535
          && ("http".equals(uri.getScheme()) || "https".equals(uri.getScheme()))) {
        String path = uri.getRawPath();
        return uri.getScheme()
            + "://"
            + uri.getRawAuthority()
            + (path.endsWith("/") ? path.substring(0, path.length() - 1) : path);
      }
    } catch (URISyntaxException e) {
      // Refused below.
    }
    throw new BadInput(Names.quoted(written) + " is no address. Give --url as http://HOST:PORT");
  }
}
