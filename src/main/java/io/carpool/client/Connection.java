package io.carpool.client;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.carpool.Internal;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.HttpURLConnection;
import java.net.Proxy;
import java.net.URI;
import java.net.URLEncoder;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import javax.net.ssl.HttpsURLConnection;
import javax.net.ssl.SSLSocketFactory;
import org.jspecify.annotations.Nullable;

/**
 * Single requests to one service, by {@link HttpURLConnection}, which starts in an eighth of the
 * time of {@code java.net.http}.
 *
 * @param url the service's address, with no slash at its end
 * @param headers sent with every request
 * @param trust accepts a certificate that the system does not know
 */
@Internal
public record Connection(
    String url, Map<String, String> headers, @Nullable SSLSocketFactory trust) {

  private static final int CONNECT_MILLIS = 5000;

  /** An answer of any status. Read its body to the end, or close it. */
  public record Response(int status, Map<String, List<String>> headers, InputStream body) {
    /** The header's value, or the empty string if there is none. */
    public String header(String name) {
      for (Map.Entry<String, List<String>> header : headers.entrySet()) {
        if (name.equalsIgnoreCase(header.getKey())) {
          return header.getValue().get(0);
        }
      }
      return "";
    }

    public byte[] bytes() throws IOException {
      try (body) {
        return body.readAllBytes();
      }
    }
  }

  /** The path of a campaign. */
  public static String pathOf(String campaign) {
    return "/api/campaigns/" + URLEncoder.encode(campaign, UTF_8);
  }

  /** Sends a request; it fails if the service is silent for longer than {@code patience}. */
  public Response send(String method, String path, byte @Nullable [] body, Duration patience)
      throws IOException {
    HttpURLConnection http =
        (HttpURLConnection) URI.create(url + path).toURL().openConnection(Proxy.NO_PROXY);
    if (trust != null && http instanceof HttpsURLConnection https) {
      https.setSSLSocketFactory(trust);
    }
    int millis = (int) Math.min(Integer.MAX_VALUE, patience.toMillis());
    http.setRequestMethod(method);
    http.setInstanceFollowRedirects(false);
    http.setConnectTimeout(Math.min(millis, CONNECT_MILLIS));
    http.setReadTimeout(millis);
    for (Map.Entry<String, String> header : headers.entrySet()) {
      http.setRequestProperty(header.getKey(), header.getValue());
    }
    if (body != null) {
      http.setDoOutput(true);
      http.setRequestProperty("Content-Type", "application/octet-stream");
      try (OutputStream out = http.getOutputStream()) {
        out.write(body);
      }
    }
    int status = http.getResponseCode();
    InputStream answer = status < 400 ? http.getInputStream() : http.getErrorStream();
    return new Response(
        status, http.getHeaderFields(), answer == null ? InputStream.nullInputStream() : answer);
  }

  @Override
  public String toString() {
    return url; // The headers are left out, because they hold the token.
  }
}
