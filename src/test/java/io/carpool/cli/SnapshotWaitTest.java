package io.carpool.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.sun.net.httpserver.HttpServer;
import io.carpool.Program;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.Test;

/** {@code wait} against scripted reports, for moments that a real service does not hold still. */
class SnapshotWaitTest {
  private static final String BEHIND =
      """
      {"campaign": "pk", "decision": "RUN_SIMULATIONS", "analysed": false, "analysisProgress": 0.4,
       "settings": {"targetInflation": 0.05}, "warnings": [%s]}\
      """;
  private static final String MET =
      """
      {"campaign": "pk", "decision": "CONVERGED", "analysed": true, "warnings": [%s]}\
      """;
  private static final String OUTLIER = "{\"code\": \"OUTLIER\", \"seeds\": [\"%d\"]}";

  private final List<String> marks = new CopyOnWriteArrayList<>();

  private Program.Result waitFor(String live, String snapshot, double timeout) throws IOException {
    HttpServer server =
        HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
    server.createContext(
        "/",
        exchange -> {
          String query = exchange.getRequestURI().getQuery();
          if (query != null) {
            marks.add(query);
            exchange.getResponseHeaders().set("Carpool-Snapshot", "7");
          }
          byte[] body = (query == null ? live : snapshot).getBytes(UTF_8);
          exchange.sendResponseHeaders(200, body.length);
          exchange.getResponseBody().write(body);
          exchange.close();
        });
    server.start();
    try {
      String url = "127.0.0.1:" + server.getAddress().getPort();
      return InProcess.carpool("wait", "pk", "--timeout", timeout, "--url", url);
    } finally {
      server.stop(0);
    }
  }

  @Test
  void shouldStopOnASnapshotThatHasSeenAllThatTheLiveReportWarnsOf() throws IOException {
    String known = OUTLIER.formatted(1);
    String advice = "{\"code\": \"NO_UNPAIRED_SURROGATES\"}";

    assertThat(waitFor(BEHIND.formatted(known + "," + advice), MET.formatted(known), 0).ok())
        .startsWith("pk: CONVERGED");
  }

  @Test
  void shouldTakeANewSnapshotWhenAnOutlierHasComeSince() throws IOException {
    Program.Result wait =
        waitFor(BEHIND.formatted(OUTLIER.formatted(2)), MET.formatted(OUTLIER.formatted(1)), 0);

    assertThat(wait.exit()).isEqualTo(3);
    assertThat(marks).containsOnly("snapshot=now");
  }

  @Test
  void shouldKeepItsMarkAndShowProgressWhileTheAnalysisRuns() throws IOException {
    Program.Result wait = waitFor(BEHIND.formatted(""), BEHIND.formatted(""), 4);

    assertThat(wait.exit()).isEqualTo(3);
    assertThat(wait.err()).contains("Analysing pk: 40% done.", "still being analysed");
    assertThat(marks).containsOnlyOnce("snapshot=now").endsWith("snapshot=7");
  }
}
