package io.carpool.web;

import io.carpool.stream.Unavailable;
import io.javalin.http.Context;
import io.javalin.http.Handler;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.function.Supplier;

/**
 * Keeps the requests for one slow campaign from using up the server's threads or connections.
 *
 * <p>Only some requests of each queue run at once. The others wait in order of arrival, and hold no
 * thread. If a queue stops moving, the requests that exceed its share of the connections get 503.
 */
final class RequestQueues {
  /** A queue in which no request has ended for this long has stopped moving. */
  private static final Duration STALLED = Duration.ofSeconds(3);

  /** Each campaign has a queue of each kind, so that long downloads do not hold up its runs. */
  enum Kind {
    READ,
    CHANGE,
    RESULTS
  }

  /** Names a queue; the subject is a campaign, or the path of a route that lists all of them. */
  record QueueName(String subject, Kind kind) {}

  private record Waiting(Context request, Handler handler, CompletableFuture<Void> answered) {}

  private static final class Queue {
    final Deque<Waiting> waiting = new ArrayDeque<>();
    int running;
    long movedAt = System.nanoTime();
  }

  private final Executor threads;
  private final Supplier<Capacity> capacity;
  private final Map<QueueName, Queue> queues = new HashMap<>();
  private int running;
  private int waiting;

  RequestQueues(Executor threads, Supplier<Capacity> capacity) {
    this.threads = threads;
    this.capacity = capacity;
  }

  /** Runs the handler now if its queue has room, and otherwise later on another thread. */
  void serve(QueueName name, Context request, Handler handler) throws Exception {
    if (!tryToStart(name)) {
      request.future(() -> join(name, new Waiting(request, handler, new CompletableFuture<>())));
      return;
    }
    try {
      handler.handle(request);
    } finally {
      end(name);
    }
  }

  /** Answers 503 to the newest requests of stalled queues. Each keeps half of the room left. */
  void refuseExcess() {
    List<Waiting> excess = new ArrayList<>();
    synchronized (this) {
      for (Queue queue : queues.values()) {
        while (System.nanoTime() - queue.movedAt > STALLED.toNanos()
            && queue.waiting.size() > Math.max(0, capacity.get().queued() - waiting)) {
          excess.add(queue.waiting.removeLast());
          waiting--;
        }
      }
    }
    Unavailable busy = new Unavailable("too many requests like this one are waiting");
    excess.forEach(each -> threads.execute(() -> each.answered().completeExceptionally(busy)));
  }

  private synchronized boolean tryToStart(QueueName name) {
    Queue queue = queues.computeIfAbsent(name, unused -> new Queue());
    if (!queue.waiting.isEmpty() || !hasRoom(queue)) {
      return false;
    }
    queue.running++;
    running++;
    return true;
  }

  private CompletableFuture<Void> join(QueueName name, Waiting request) {
    synchronized (this) {
      Queue queue = queues.computeIfAbsent(name, unused -> new Queue());
      queue.waiting.add(request);
      waiting++;
      advance(name, queue);
    }
    refuseExcess();
    return request.answered();
  }

  private synchronized void end(QueueName name) {
    Queue queue = Objects.requireNonNull(queues.get(name));
    queue.running--;
    running--;
    queue.movedAt = System.nanoTime();
    advance(name, queue);
  }

  private void advance(QueueName name, Queue queue) {
    while (!queue.waiting.isEmpty() && hasRoom(queue)) {
      Waiting next = queue.waiting.remove();
      waiting--;
      queue.running++;
      running++;
      threads.execute(() -> run(name, next));
    }
    if (queue.running == 0) {
      queues.remove(name);
    }
  }

  /** Every queue may run one request, so none depends on another to move. */
  private boolean hasRoom(Queue queue) {
    int most = capacity.get().running();
    return queue.running == 0 || (queue.running < most / 2 && running < most);
  }

  private void run(QueueName name, Waiting next) {
    try {
      next.handler().handle(next.request());
      next.answered().complete(null);
    } catch (Exception | Error e) {
      next.answered().completeExceptionally(e);
    } finally {
      end(name);
    }
  }
}
