package io.carpool.web;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.carpool.campaign.Names;
import io.javalin.http.Context;
import io.javalin.http.HandlerType;
import io.javalin.http.HttpStatus;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.HexFormat;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Decides who may ask: the Host header, the origin of writes, and the token. */
final class Guard {
  /**
   * Host headers that are always allowed. A hostile page can point its own domain name at this
   * machine, but the browser then sends that name, and never one of these.
   */
  private static final Pattern ADDRESS = Pattern.compile("localhost|[0-9.]+|\\[[0-9a-f:.]+]");

  private static final String POLICY =
      "default-src 'self'; img-src 'self' data:; style-src 'self' 'unsafe-inline';"
          + " frame-ancestors 'none'";

  private final Set<String> hostNames;
  private final @Nullable String token;

  // Browsers send a cookie to every port of a host, so it holds no token and allows only reading.
  private final String cookieName;
  private final String cookieValue;

  Guard(Set<String> hostNames, @Nullable String token) {
    this.hostNames =
        hostNames.stream().map(name -> name.toLowerCase(Locale.ROOT)).collect(Collectors.toSet());
    this.token = token;
    cookieName = "carpool-" + digest("name " + token).substring(0, 4);
    cookieValue = digest("reader " + token);
  }

  void check(Context request) {
    request.header("Content-Security-Policy", POLICY);
    request.header("X-Content-Type-Options", "nosniff");
    request.header("Referrer-Policy", "no-referrer");
    request.header("Cache-Control", "no-store");
    String host = String.valueOf(request.header("Host")).toLowerCase(Locale.ROOT);
    String name = host.replaceFirst(":\\d*$", "");
    if (!ADDRESS.matcher(name).matches() && !hostNames.contains(name)) {
      throw new Refusal(
          403,
          "the service does not go by the name "
              + Names.quoted(name)
              + ". Use its address, or start it with --allow-host");
    }
    boolean reads =
        request.method().equals(HandlerType.GET) || request.method().equals(HandlerType.HEAD);
    String origin = request.header("Origin");
    if (!reads && origin != null && !origin.equalsIgnoreCase(request.scheme() + "://" + host)) {
      throw new Refusal(403, "a page of another site may not change anything here");
    }
    if (token != null && !request.path().equals("/health")) {
      authenticate(request, token, reads);
    }
  }

  private void authenticate(Context request, String token, boolean reads) {
    if (same("Bearer " + token, request.header("Authorization"))) {
      return;
    }
    if (reads && same(token, request.queryParam("token"))) {
      if (request.path().equals("/")) {
        String secure = request.req().isSecure() ? "; Secure" : "";
        request.header(
            "Set-Cookie",
            cookieName + "=" + cookieValue + "; Path=/; HttpOnly; SameSite=Lax" + secure);
        request.redirect("./", HttpStatus.SEE_OTHER);
        request.skipRemainingHandlers();
      }
      return;
    }
    if (!reads || !same(cookieValue, request.cookie(cookieName))) {
      request.header("WWW-Authenticate", "Bearer");
      throw new Refusal(
          401,
          "the service needs its token. Set CARPOOL_TOKEN, send Authorization: Bearer TOKEN, or in"
              + " a browser open /?token=TOKEN");
    }
  }

  /** Compares in constant time, so that timing does not give the token away. */
  private static boolean same(String expected, @Nullable String given) {
    return given != null && MessageDigest.isEqual(given.getBytes(UTF_8), expected.getBytes(UTF_8));
  }

  private static String digest(String text) {
    try {
      return HexFormat.of()
          .formatHex(MessageDigest.getInstance("SHA-256").digest(text.getBytes(UTF_8)));
    } catch (NoSuchAlgorithmException e) {
      throw new IllegalStateException(e);
    }
  }
}
