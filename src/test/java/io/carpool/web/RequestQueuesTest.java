package io.carpool.web;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.carpool.Burst;
import io.carpool.Example;
import io.carpool.stream.Unavailable;
import io.javalin.Javalin;
import java.io.IOException;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicInteger;
import org.eclipse.jetty.util.thread.QueuedThreadPool;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** A server of 16 threads, on which requests for the campaign "slow" wait until they are let go. */
class RequestQueuesTest {
  private final Capacity capacity = new Capacity(16, 80);
  private final QueuedThreadPool threads = new QueuedThreadPool(capacity.threads());
  private final RequestQueues queues = new RequestQueues(threads, () -> capacity);
  private final CountDownLatch letGo = new CountDownLatch(1);
  private final AtomicInteger arrived = new AtomicInteger();
  private final AtomicInteger refused = new AtomicInteger();

  private final Javalin server =
      Javalin.create(
              config -> {
                config.startup.showJavalinBanner = false;
                config.jetty.threadPool = threads;
                config.routes.exception(
                    Unavailable.class,
                    (e, request) -> {
                      refused.incrementAndGet();
                      request.status(503);
                    });
                config.routes.put(
                    "/api/campaigns/{name}/{role}/{seed}",
                    request -> {
                      String name = request.pathParam("name");
                      arrived.incrementAndGet();
                      queues.serve(
                          new RequestQueues.QueueName(name, RequestQueues.Kind.CHANGE),
                          request,
                          inTurn -> {
                            if (name.equals("slow")) {
                              letGo.await();
                            } else if (name.equals("faulty")) {
                              throw new IllegalStateException("as the test asks");
                            }
                            inTurn.status(inTurn.body().startsWith("[") ? 201 : 400);
                          });
                    });
                config.routes.exception(IllegalStateException.class, (e, r) -> r.status(500));
              })
          .start("127.0.0.1", 0);

  @AfterEach
  void stop() {
    letGo.countDown();
    server.stop();
  }

  private Burst burst(String campaign, int runs) throws IOException {
    return new Burst(server.port(), campaign, Example.madeUp(2, 0, runs, 1));
  }

  @Test
  void shouldServeOthersWhileOneQueueIsStuckAndRefuseItsExcess() throws IOException {
    try (Burst slow = burst("slow", 100)) {
      await().atMost(Duration.ofSeconds(30)).until(() -> arrived.get() == 100);

      assertThat(burst("quick", 15).statuses()).hasSize(15).containsOnly(201);

      // Two run, and the queue keeps half of the 40 connections that may wait.
      await()
          .atMost(Duration.ofSeconds(30))
          .until(
              () -> {
                queues.refuseExcess();
                return refused.get() == 78;
              });
      letGo.countDown();
      List<Integer> statuses = slow.statuses();
      assertThat(Collections.frequency(statuses, 201)).isEqualTo(22);
      assertThat(Collections.frequency(statuses, 503)).isEqualTo(78);
    }
  }

  @Test
  void shouldMoveOnAfterRequestsThatFail() throws IOException {
    assertThat(burst("faulty", 20).statuses()).hasSize(20).containsOnly(500);
  }
}
