package io.carpool.client;

import io.carpool.Internal;
import io.carpool.campaign.BadInput;
import io.carpool.campaign.Names;
import java.io.IOException;
import java.io.InputStream;
import java.io.PrintStream;
import java.time.Duration;
import java.util.concurrent.ThreadLocalRandom;
import javax.net.ssl.SSLHandshakeException;
import org.jspecify.annotations.Nullable;

/**
 * Requests that are tried again while the service is busy or away. Every request of the API can be
 * repeated safely. A refusal becomes {@link BadInput}, and any other fault {@link Failure}.
 *
 * @param whileBusy how long to keep trying a service that is starting or catching up
 * @param whileAway how long to keep trying one that cannot be reached
 * @param patience how long one request may go without any answer
 * @param notices is told, once for each request, that the client is waiting
 */
@Internal
public record Client(
    Connection connection,
    Duration whileBusy,
    Duration whileAway,
    Duration patience,
    PrintStream notices) {

  /** The service has no such campaign. */
  public static final class NotFound extends RuntimeException {
    NotFound(String message) {
      super(message);
    }
  }

  private static final class NotYetCounted extends RuntimeException {}

  /** Reads a successful answer. */
  public interface Reader<T> {
    T read(int status, InputStream body) throws IOException;
  }

  /** The same, for a caller that needs the headers too. */
  interface ResponseReader<T> {
    T read(Connection.Response answer) throws IOException;
  }

  /** A client that keeps trying a busy service for a minute, but fails at once if none answers. */
  public static Client of(Connection connection, PrintStream notices) {
    return new Client(
        connection, Duration.ofSeconds(60), Duration.ZERO, Duration.ofSeconds(100), notices);
  }

  public Client retryingFor(Duration time) {
    return new Client(connection, time, time, patience, notices);
  }

  public Client withPatience(Duration time) {
    return new Client(connection, whileBusy, whileAway, time, notices);
  }

  public Reply get(String path) {
    return request("GET", path, null, (status, body) -> Reply.parse(body.readAllBytes()));
  }

  /** Makes a change, and returns once it is counted. After a 202 it sends the change again. */
  public Reply change(String method, String path, byte @Nullable [] body) {
    return request(
        method,
        path,
        body,
        (status, answer) -> {
          Reply reply = Reply.parse(answer.readAllBytes());
          if (status == 202) {
            throw new NotYetCounted();
          }
          return reply;
        });
  }

  public <T> T request(String method, String path, byte @Nullable [] body, Reader<T> reader) {
    return exchange(method, path, body, answer -> reader.read(answer.status(), answer.body()));
  }

  <T> T exchange(String method, String path, byte @Nullable [] body, ResponseReader<T> reader) {
    long start = System.nanoTime();
    boolean told = false;
    for (long pause = 50; ; pause = Math.min(1000, 2 * pause)) {
      Duration limit = whileBusy;
      boolean stored = false;
      String why;
      try {
        return once(method, path, body, reader);
      } catch (SSLHandshakeException e) {
        if (!(e.getCause() instanceof IOException)) {
          throw new Failure(
              "the certificate of "
                  + connection
                  + " is not trusted for that host name. Give it with --ca-cert or"
                  + " CARPOOL_CA_CERT");
        }
        limit = whileAway;
        why = unreachable(e);
      } catch (IOException e) {
        limit = whileAway;
        why = unreachable(e);
      } catch (NotYetCounted e) {
        stored = true;
        why = "the service has stored it but not yet counted it";
      } catch (Failure e) {
        if (!e.isPassing()) {
          throw e;
        }
        why = String.valueOf(e.getMessage());
      }
      Duration spent = Duration.ofNanos(System.nanoTime() - start);
      if (spent.compareTo(limit) >= 0) {
        throw new Failure(why + (told ? ". Gave up after " + spent.toSeconds() + " s" : ""), true);
      }
      if (!told && spent.toSeconds() >= 1) {
        notices.println("Waiting: " + why + ".");
        told = true;
      }
      // The service keeps every copy of a change, so one that it has stored is repeated slowly.
      long millis = stored ? 10 * pause : pause;
      // The jobs of an array fail together, and should not all come back together.
      pause(Duration.ofMillis(ThreadLocalRandom.current().nextLong(millis / 2, millis)));
    }
  }

  /** Sleeps. */
  public static void pause(Duration time) {
    try {
      Thread.sleep(time.toMillis());
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new Failure("interrupted");
    }
  }

  private <T> T once(String method, String path, byte @Nullable [] body, ResponseReader<T> reader)
      throws IOException {
    Connection.Response response = connection.send(method, path, body, patience);
    int status = response.status();
    if (status / 100 == 2) {
      try {
        return reader.read(response);
      } finally {
        response.body().close();
      }
    }
    byte[] answer = response.bytes();
    String error =
        response.header("Content-Type").contains("json") ? Reply.parse(answer).text("error") : "";
    if (error.isEmpty()) {
      throw new Failure(
          connection + " answers " + status + ", and not as Carpool does. Check --url",
          status >= 500);
    }
    throw switch (status) {
      case 404 -> new NotFound(error);
      case 400, 409, 413, 422 -> new BadInput(error);
      default -> new Failure(error, status == 503 || status == 507);
    };
  }

  private String unreachable(IOException cause) {
    return "no service answers at "
        + connection
        + " ("
        + Names.printable(String.valueOf(cause.getMessage()), 80)
        + "). Start one with carpool serve, or set --url or CARPOOL_URL";
  }
}
