package io.carpool;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import io.carpool.client.Connection;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.ToIntFunction;

/** Stands on loopback between a client and a real service, so that a test can step in. */
public final class Relay implements AutoCloseable {
  private final HttpServer server;
  private final List<String> requests = new CopyOnWriteArrayList<>();

  /**
   * Starts to listen.
   *
   * @param before is given each request as "METHOD PATH?QUERY", and returns the status of an error
   *     to answer with, or 0 to pass the request on
   */
  public Relay(Service service, ToIntFunction<String> before) throws IOException {
    server = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
    server.createContext(
        "/",
        exchange -> {
          String request = exchange.getRequestMethod() + " " + exchange.getRequestURI();
          requests.add(request);
          byte[] body = exchange.getRequestBody().readAllBytes();
          int error = before.applyAsInt(request);
          exchange.getResponseHeaders().set("Content-Type", "application/json");
          if (error == 0) {
            passOn(service, exchange, body);
          } else {
            answer(exchange, error, "{\"error\": \"not now\"}".getBytes(UTF_8));
          }
        });
    server.start();
  }

  public String url() {
    return "http://127.0.0.1:" + server.getAddress().getPort();
  }

  public List<String> requests() {
    return requests;
  }

  @Override
  public void close() {
    server.stop(0);
  }

  private static void passOn(Service service, HttpExchange exchange, byte[] body)
      throws IOException {
    Connection.Response answer =
        service
            .client()
            .connection()
            .send(
                exchange.getRequestMethod(),
                exchange.getRequestURI().toString(),
                body.length == 0 ? null : body,
                Duration.ofMinutes(2));
    answer.headers().entrySet().stream()
        .filter(header -> header.getKey() != null && header.getKey().startsWith("Carpool-"))
        .forEach(header -> exchange.getResponseHeaders().put(header.getKey(), header.getValue()));
    answer(exchange, answer.status(), answer.bytes());
  }

  private static void answer(HttpExchange exchange, int status, byte[] body) throws IOException {
    exchange.sendResponseHeaders(status, body.length);
    exchange.getResponseBody().write(body);
    exchange.close();
  }
}
