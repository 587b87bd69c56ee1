package io.carpool;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import io.carpool.campaign.Role;
import io.carpool.campaign.Run;
import io.carpool.client.Client;
import io.carpool.client.Connection;
import io.carpool.client.Uploads;
import io.carpool.results.Json;
import java.io.IOException;
import java.io.OutputStream;
import java.io.PrintStream;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/** The packaged {@code carpool serve} as a child process, on ports that survive its restarts. */
public final class Service implements AutoCloseable {
  private static final HttpClient HTTP =
      HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();

  public final int port = Program.freePort();
  public final int kafkaPort = Program.freePort();
  public final Map<String, String> environment = new HashMap<>();
  private final List<Object> arguments = new ArrayList<>();
  private Program process;

  /** Not started yet. Without {@code --bootstrap-servers} among the flags, it embeds a broker. */
  public Service(Path dataDir, Object... flags) {
    arguments.addAll(
        List.of("serve", "--data-dir", dataDir, "--port", port, "--kafka-port", kafkaPort));
    arguments.addAll(Arrays.asList(flags));
    environment.put("CARPOOL_URL", url());
  }

  /** Rows {@code from} to {@code to} of a table, as runs whose seeds are the row numbers. */
  public static List<Run> runs(Role role, double[][] table, int from, int to) {
    return IntStream.range(from, to).mapToObj(i -> new Run(role, "" + i, table[i])).toList();
  }

  /** Runs it with the launcher's own options, which pom.xml overrides for the other tests. */
  public Service withOptimisingCompiler() {
    environment.put("JAVA_OPTS", "");
    return this;
  }

  /** Starts it, or starts it again, and waits until it is ready. */
  public Service start() {
    return launch().awaitReady();
  }

  public Service launch() {
    process = Program.carpool(environment, arguments.toArray());
    return this;
  }

  /** Launches it by these words, which take the place of {@code carpool}. */
  public Service launchBy(Object... launcher) {
    List<Object> command = new ArrayList<>(Arrays.asList(launcher));
    command.addAll(arguments);
    process = new Program(environment, command.toArray());
    return this;
  }

  public Service awaitReady() {
    await()
        .atMost(Duration.ofMinutes(2))
        .pollInterval(Duration.ofMillis(20))
        .until(() -> !process.isAlive() || process.out().contains("is ready"));
    assertThat(process.isAlive()).as("serving; stderr: %s", process.err()).isTrue();
    return this;
  }

  public Program process() {
    return process;
  }

  /** The service's log file, as it stands. */
  public String log() throws IOException {
    return Files.readString(Path.of(process.out().replaceFirst("(?s).*Log: +([^\n]*).*", "$1")));
  }

  /** SIGKILL. */
  public void kill() {
    if (process != null) {
      process.close();
    }
  }

  public String url() {
    return "http://127.0.0.1:" + port;
  }

  public String kafka() {
    return "127.0.0.1:" + kafkaPort;
  }

  /** Runs a command against this service, to its end. */
  public Program.Result cli(Object... arguments) {
    return Program.carpool(environment, arguments).finish();
  }

  /** The product's own client, which rides out restarts for two minutes. */
  public Client client() {
    PrintStream quiet = new PrintStream(OutputStream.nullOutputStream(), false, UTF_8);
    return Client.of(new Connection(url(), headers(), null), quiet)
        .retryingFor(Duration.ofMinutes(2));
  }

  /** Returns once the runs are counted. */
  public Uploads.Sent publish(String campaign, List<Run> runs) {
    return new Uploads(client(), campaign).send(runs, false, done -> {});
  }

  /** The campaign's report, waiting out any 503. */
  public JsonNode status(String campaign) {
    return client()
        .request(
            "GET", Connection.pathOf(campaign), null, (s, in) -> Json.parse(in.readAllBytes()));
  }

  /** One of the campaign's matrices, waiting out any 503. */
  public double[][] matrix(String campaign, String array) {
    String path = Connection.pathOf(campaign) + "/arrays/" + array + ".json";
    JsonNode rows = client().request("GET", path, null, (s, in) -> Json.parse(in.readAllBytes()));
    return rows.valueStream().map(row -> Json.numbers(row, array)).toArray(double[][]::new);
  }

  /** One request, with the token if there is one; {@code headers} are names and values in turn. */
  public HttpResponse<String> send(String method, String path, String body, String... headers)
      throws IOException, InterruptedException {
    HttpRequest.Builder request =
        HttpRequest.newBuilder(URI.create(url() + path))
            .timeout(Duration.ofMinutes(2))
            .method(
                method,
                body == null
                    ? HttpRequest.BodyPublishers.noBody()
                    : HttpRequest.BodyPublishers.ofString(body));
    headers().forEach(request::header);
    for (int i = 0; i < headers.length; i += 2) {
      request.setHeader(headers[i], headers[i + 1]);
    }
    return HTTP.send(request.build(), HttpResponse.BodyHandlers.ofString());
  }

  public HttpResponse<String> get(String path) throws IOException, InterruptedException {
    return send("GET", path, null);
  }

  @Override
  public void close() {
    kill();
  }

  private Map<String, String> headers() {
    String token = environment.get("CARPOOL_TOKEN");
    return token == null ? Map.of() : Map.of("Authorization", "Bearer " + token);
  }
}
