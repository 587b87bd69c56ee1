package io.carpool.bench;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.carpool.Example;
import io.carpool.Service;
import io.carpool.campaign.Run;
import io.carpool.client.Client;
import io.carpool.results.Json;
import java.io.BufferedReader;
import java.io.InputStreamReader;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;

/** From a PUT to its effect on the event feed, at ten runs a second whatever the answers do. */
final class Latency {
  private static final long GAP_NANOS = 100_000_000;

  private Latency() {}

  /**
   * In milliseconds, for each simulation; the campaign must have their surrogates, and no pairs.
   */
  static double[] measure(Service service, String campaign, List<Run> simulations)
      throws Exception {
    String path = "/api/campaigns/" + campaign;
    double[] millis = new double[simulations.size()];
    long start = System.nanoTime() + 10 * GAP_NANOS;
    ExecutorService threads = Executors.newCachedThreadPool();
    List<Future<?>> work = new ArrayList<>();
    Client.Reader<Integer> follow =
        (status, events) -> {
          BufferedReader lines = new BufferedReader(new InputStreamReader(events, UTF_8));
          int seen = 0;
          while (seen < millis.length) {
            String line = lines.readLine();
            long now = System.nanoTime();
            int pairs =
                line.startsWith("data: ")
                    ? Json.parse(line.substring(6).getBytes(UTF_8)).get("pairs").asInt()
                    : 0;
            for (; seen < pairs; seen++) {
              millis[seen] = (now - start - seen * GAP_NANOS) / 1e6;
            }
          }
          return seen;
        };
    work.add(threads.submit(() -> service.client().request("GET", path + "/events", null, follow)));
    for (int i = 0; i < millis.length; i++) {
      Run run = simulations.get(i);
      String body = Example.text(run.values());
      Client.pause(Duration.ofNanos(Math.max(0, start + i * GAP_NANOS - System.nanoTime())));
      work.add(
          threads.submit(() -> service.send("PUT", path + "/simulations/" + run.seed(), body)));
    }
    for (Future<?> task : work) {
      task.get();
    }
    threads.shutdown();
    return millis;
  }
}
