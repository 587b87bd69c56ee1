package io.carpool.web;

import io.carpool.stream.Unavailable;
import io.javalin.http.Context;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicLong;

/** Reads request bodies. It limits the size of each, and the total of those that are in memory. */
final class Bodies {
  /** The most bytes of a run's file, or of a batch of runs. */
  static final int MOST_FOR_RUNS = 16 << 20;

  private static final String HELD = "carpool.bodyBytes";

  /** A small part of the heap, because a parsed body takes several times its size. */
  private final long mostAtOnce =
      Math.max(MOST_FOR_RUNS, Math.min(256 << 20, Runtime.getRuntime().maxMemory() / 16));

  private final AtomicLong held = new AtomicLong();

  /** The most bytes of settings. It is larger, since they may hold matrices. */
  int mostForSettings() {
    return (int) mostAtOnce;
  }

  byte[] read(Context request, int most) {
    if (request.req().getContentLengthLong() > most) {
      throw tooLarge(most);
    }
    ByteArrayOutputStream body = new ByteArrayOutputStream();
    byte[] buffer = new byte[16 << 10];
    try {
      InputStream in = request.req().getInputStream();
      for (int count = in.read(buffer); count >= 0; count = in.read(buffer)) {
        body.write(buffer, 0, count);
        request.attribute(HELD, body.size());
        long inAll = held.addAndGet(count);
        if (body.size() > most) {
          throw tooLarge(most);
        }
        if (inAll > mostAtOnce) {
          throw new Unavailable("too many large uploads are under way");
        }
      }
    } catch (IOException e) {
      // Clients try again after 503, which is right for a network that was silent for a while.
      throw new Refusal(
          e.getCause() instanceof TimeoutException ? 503 : 400,
          "the upload broke off, and nothing of it was kept. Send it again");
    }
    return body.toByteArray();
  }

  /** Takes the request's body off the total. Call it when the request has ended. */
  void release(Context request) {
    Integer bytes = request.attribute(HELD);
    if (bytes != null) {
      held.addAndGet(-bytes);
    }
  }

  private static Refusal tooLarge(int most) {
    return new Refusal(
        413, "the body is over " + (most >> 20) + " MB, which is the most for this route");
  }
}
