package io.carpool.web;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.carpool.results.Json;
import io.carpool.results.ResultFiles;
import io.javalin.http.Context;
import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.util.Map;
import org.eclipse.jetty.ee10.servlet.ServletContextRequest;

/** Writes answers as JSON, as text or as a stream. */
final class Answers {
  static final String JSON = "application/json";

  private static final Map<String, String> TYPES =
      Map.of(
          "json", JSON,
          "txt", "text/plain; charset=utf-8",
          "csv", "text/csv; charset=utf-8",
          "html", "text/html; charset=utf-8",
          "js", "text/javascript; charset=utf-8",
          "css", "text/css; charset=utf-8",
          "svg", "image/svg+xml",
          "zip", "application/zip");

  private Answers() {}

  static void json(Context request, int status, Object value) {
    status(request, status).contentType(JSON).result((Json.compact(value) + "\n").getBytes(UTF_8));
  }

  static void text(Context request, String file, String text) {
    request.contentType(typeOf(file)).result(text.getBytes(UTF_8));
  }

  static Context status(Context request, int status) {
    return status == 503
        ? request.status(status).header("Retry-After", "1")
        : request.status(status);
  }

  static void error(Context request, int status, Throwable cause) {
    json(request, status, Map.of("error", String.valueOf(cause.getMessage())));
  }

  /**
   * Writes the body as it is made. A fault breaks the connection, so that no client takes half a
   * file for the whole.
   */
  static void stream(Context request, ResultFiles.Writer writer) throws IOException {
    try {
      OutputStream out = new BufferedOutputStream(request.res().getOutputStream(), 64 << 10);
      writer.writeTo(out);
      out.flush();
    } catch (IOException | RuntimeException e) {
      ServletContextRequest.getServletContextRequest(request.req()).getServletChannel().abort(e);
      throw e;
    }
  }

  static String typeOf(String file) {
    return TYPES.getOrDefault(
        file.substring(file.lastIndexOf('.') + 1), "application/octet-stream");
  }
}
