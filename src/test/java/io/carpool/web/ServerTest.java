package io.carpool.web;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.util.Set;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A server with a token and no engine yet: what passes the guard gets 503. */
class ServerTest {
  private static final String BEARER = "Authorization: Bearer s3cret";
  private static Server server;
  private static int port;
  private static volatile boolean diskHasRoom = true;

  @BeforeAll
  static void listen() {
    server =
        new Server(
            new Server.Options(
                "127.0.0.1", 0, Set.of("login1"), "s3cret", null, null, () -> diskHasRoom));
    port = server.listen();
  }

  @AfterAll
  static void stop() {
    server.close();
  }

  /** By a socket, since HTTP clients will not send another Host. */
  private static String ask(String request, String host, String... headers) throws IOException {
    try (Socket socket = new Socket(InetAddress.getLoopbackAddress(), port)) {
      StringBuilder text = new StringBuilder(request + " HTTP/1.1\r\nHost: " + host + "\r\n");
      for (String header : headers) {
        text.append(header).append("\r\n");
      }
      socket.getOutputStream().write((text + "Connection: close\r\n\r\n").getBytes(UTF_8));
      socket.shutdownOutput();
      return new String(socket.getInputStream().readAllBytes(), UTF_8);
    }
  }

  @ParameterizedTest
  @CsvSource({"/api/campaigns", "/api/campaigns/pk", "/api/campaigns/pk/events", "/health"})
  void shouldAnswer503WithRetryAfterWhileStarting(String path) throws IOException {
    assertThat(ask("GET " + path, "localhost", BEARER))
        .startsWith("HTTP/1.1 503")
        .contains("Retry-After: 1");
  }

  @ParameterizedTest
  @CsvSource({
    "GET /",
    "GET /metrics",
    "GET /openapi.json",
    "GET /api/events",
    "GET /assets/app.js",
    "GET /nowhere",
    "GET /health/../api/campaigns",
    "DELETE /api/campaigns/pk",
    "PUT /api/campaigns/pk?token=s3cret"
  })
  void shouldWantTheTokenEverywhereButForHealth(String request) throws IOException {
    assertThat(ask(request, "localhost", "Authorization: Bearer s3cre")).startsWith("HTTP/1.1 401");
    assertThat(ask("GET /health", "localhost")).startsWith("HTTP/1.1 503");
  }

  @Test
  void shouldNotLookHealthyToAHeadRequestWhileStarting() throws IOException {
    assertThat(ask("HEAD /health", "localhost")).startsWith("HTTP/1.1 503");
  }

  @Test
  void shouldTradeTheLinkForACookieThatOnlyReads() throws IOException {
    String answer = ask("GET /?token=s3cret", "localhost");
    assertThat(answer).startsWith("HTTP/1.1 303").contains("HttpOnly").doesNotContain("s3cret");
    String cookie = answer.replaceFirst("(?s).*Set-(Cookie: [^;]*).*", "$1");

    assertThat(ask("GET /", "localhost", cookie)).startsWith("HTTP/1.1 200");
    assertThat(ask("DELETE /api/campaigns/pk", "localhost", cookie)).startsWith("HTTP/1.1 401");
  }

  @ParameterizedTest
  @CsvSource({
    "localhost:9999, 200",
    "127.0.0.1, 200",
    "[::1]:80, 200",
    "LOGIN1:8080, 200",
    "other.example, 403",
    "localhost.example, 403",
    "login1.example:8080, 403"
  })
  void shouldCheckTheHostHeader(String host, int status) throws IOException {
    assertThat(ask("GET /openapi.json", host, BEARER)).startsWith("HTTP/1.1 " + status);
  }

  @ParameterizedTest
  @CsvSource({
    "http://localhost:1, 503",
    "http://localhost:2, 403",
    "http://other.example, 403",
    "null, 403"
  })
  void shouldAllowNoWriteFromAnotherOrigin(String origin, int status) throws IOException {
    assertThat(ask("POST /api/campaigns/pk/runs", "localhost:1", BEARER, "Origin: " + origin))
        .startsWith("HTTP/1.1 " + status)
        .doesNotContain("Access-Control-Allow");
  }

  @Test
  void shouldRefuseALargeBodyBeforeItComes() throws IOException {
    assertThat(
            ask(
                "PUT /api/campaigns/pk/simulations/1",
                "localhost",
                BEARER,
                "Content-Length: 999999999"))
        .startsWith("HTTP/1.1 413");
  }

  @Test
  void shouldStoreNothingOfAnUploadThatBreaksOff() throws IOException {
    assertThat(
            ask("PUT /api/campaigns/pk/simulations/1", "localhost", BEARER, "Content-Length: 10"))
        .startsWith("HTTP/1.1 400");
  }

  @Test
  void shouldRefuseUploadsToAFullDisk() throws IOException {
    diskHasRoom = false;
    try {
      assertThat(ask("PUT /api/campaigns/pk/simulations/1", "localhost", BEARER))
          .startsWith("HTTP/1.1 507")
          .contains("disk is full");
    } finally {
      diskHasRoom = true;
    }
  }

  @ParameterizedTest
  @CsvSource({"/assets/..%2Fopenapi.json", "/webjars/../../../openapi.json", "/assets/none.js"})
  void shouldServeNoFileOutsideTheDashboard(String path) throws IOException {
    assertThat(ask("GET " + path, "localhost", BEARER)).startsWith("HTTP/1.1 4");
  }
}
