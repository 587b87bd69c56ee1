package io.carpool.bench;

import static org.assertj.core.api.Assertions.assertThat;

import io.carpool.Broker;
import io.carpool.Example;
import io.carpool.Kafka;
import io.carpool.Program;
import io.carpool.Service;
import io.carpool.avro.StatusRecord;
import io.carpool.campaign.Role;
import io.carpool.client.Client;
import io.carpool.client.Failure;
import io.carpool.client.Uploads;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.logging.LogManager;
import org.apache.avro.generic.GenericRecord;
import org.apache.kafka.clients.consumer.ConsumerRecord;

/**
 * Plays a {@link FaultScript} through SIGKILLs, while readers poll the status. It throws unless the
 * covariance is that of {@code estimate}, and every status seen was true and up to date.
 */
public final class FaultRun {
  private final FaultScript script;
  private final Random random;
  private final Path folder;
  private final AtomicInteger acknowledged = new AtomicInteger();
  private final AtomicInteger statusesSeen = new AtomicInteger();
  private final List<String> victims = new ArrayList<>();
  private volatile boolean finished;

  /** Something to kill and start again. */
  private record Victim(String name, Runnable kill, Runnable start) {}

  public FaultRun(long seed, int runs, Path folder) {
    random = new Random(seed);
    script = new FaultScript(random, runs);
    this.folder = folder;
  }

  public static void main(String[] arguments) throws IOException {
    long seed = arguments.length > 0 ? Long.parseLong(arguments[0]) : 1;
    LogManager.getLogManager().reset();
    Markdown.table(
        "Faults",
        "set-up",
        "runs",
        "repeats",
        "retractions",
        "SIGKILLs",
        "statuses checked",
        "covariance off by");
    System.out.println(new FaultRun(seed, 5000, scratch()).embedded(20));
    System.out.println(new FaultRun(seed, 5000, scratch()).cluster(20));
  }

  static Path scratch() throws IOException {
    return Files.createTempDirectory(Path.of("target"), "bench-").toAbsolutePath();
  }

  /** Kills the service with its embedded broker, and returns a row of the table. */
  public String embedded(int kills) throws IOException {
    try (Service service = new Service(folder.resolve("data")).start()) {
      Victim victim = new Victim("service", service::kill, service::start);
      return play("embedded", List.of(service), service.kafka(), kills, List.of(victim));
    }
  }

  /** Kills an outside broker and each of two instances in turn. */
  public String cluster(int kills) throws IOException {
    try (Broker broker = new Broker(folder, 1, Map.of()).start();
        Service first =
            new Service(folder.resolve("data"), "--bootstrap-servers", broker.servers()).launch();
        Service second =
            new Service(folder.resolve("data"), "--bootstrap-servers", broker.servers()).launch()) {
      List<Victim> candidates =
          List.of(
              instance(first, second),
              new Victim("broker", broker::kill, broker::start),
              instance(second, first));
      return play(
          "two instances",
          List.of(first.awaitReady(), second.awaitReady()),
          broker.servers(),
          kills,
          candidates);
    }
  }

  /** Half of the time it stays away until the other has taken over. */
  private Victim instance(Service service, Service other) {
    Random choice = new Random(random.nextLong());
    return new Victim(
        "instance",
        service::kill,
        () -> {
          if (choice.nextBoolean()) {
            other.status(FaultScript.CAMPAIGN);
          }
          service.start();
        });
  }

  private String play(
      String setUp, List<Service> services, String servers, int kills, List<Victim> candidates)
      throws IOException {
    new Uploads(services.get(0).client(), FaultScript.CAMPAIGN).configure(FaultScript.SETTINGS);
    List<CompletableFuture<Void>> readers =
        services.stream().map(service -> inThread(() -> read(service))).toList();
    CompletableFuture<Void> outage = CompletableFuture.completedFuture(null);
    try {
      List<FaultScript.Step> steps = script.steps;
      for (int i = 0; i < steps.size(); i++) {
        if (victims.size() < kills && i >= (victims.size() + 1) * steps.size() / (kills + 1)) {
          outage.join();
          Victim victim = candidates.get(victims.size() % candidates.size());
          victims.add(victim.name());
          Duration delay = Duration.ofMillis(random.nextInt(150));
          outage =
              inThread(
                  () -> {
                    Client.pause(delay);
                    victim.kill().run();
                    victim.start().run();
                  });
        }
        send(steps.get(i), services, outage);
        acknowledged.set(steps.get(i).statesAfter());
      }
    } finally {
      outage.join();
      finished = true;
    }
    readers.forEach(CompletableFuture::join);
    assertThat(victims).hasSize(kills);
    double off = compareWithEstimate(services.get(0));
    checkStatusTopic(servers);
    return String.format(
        Locale.ROOT,
        "| %s | %d | %d | %d | %d | %d | %.0e |",
        setUp,
        script.runs,
        script.repeats,
        script.retractions,
        kills,
        statusesSeen.get(),
        off);
  }

  /** Tries the instances at random until one confirms the step. */
  private void send(FaultScript.Step step, List<Service> services, CompletableFuture<Void> outage) {
    Random choice = new Random(step.statesAfter());
    for (int attempt = 0; ; attempt++) {
      Client client = services.get(choice.nextInt(services.size())).client();
      try {
        step.sendTo(new Uploads(client.retryingFor(Duration.ZERO), FaultScript.CAMPAIGN));
        return;
      } catch (Failure e) {
        if (!e.isPassing() || attempt == 1500 || outage.isCompletedExceptionally()) {
          throw e;
        }
        Client.pause(Duration.ofMillis(100));
      }
    }
  }

  private void read(Service service) {
    Client client = service.client().retryingFor(Duration.ZERO);
    while (!finished) {
      int atLeast = acknowledged.get();
      try {
        var status = client.get("/api/campaigns/" + FaultScript.CAMPAIGN);
        script.assertWasTrue(
            atLeast,
            status.text("pairs"),
            status.text("surrogates"),
            status.text("decision"),
            status.text("error"));
        statusesSeen.incrementAndGet();
      } catch (Failure away) {
        assertThat(away.isPassing()).as(away.getMessage()).isTrue();
      }
      Client.pause(Duration.ofMillis(50));
    }
  }

  private void checkStatusTopic(String servers) {
    List<ConsumerRecord<String, byte[]>> records = new Kafka(servers).read("carpool.status");
    assertThat(records).isNotEmpty();
    for (ConsumerRecord<String, byte[]> record : records) {
      GenericRecord status = Kafka.decode(StatusRecord.SCHEMA$, record.value());
      Object error = status.get("error");
      script.assertWasTrue(
          0,
          "" + status.get("pairs"),
          "" + status.get("surrogates"),
          "" + status.get("decision"),
          error == null ? "" : "" + error);
      statusesSeen.incrementAndGet();
    }
  }

  private double compareWithEstimate(Service service) throws IOException {
    Path direct = folder.resolve("direct");
    Program.carpool(
            Map.of(),
            "estimate",
            "--simulations",
            script.liveTable(Role.SIMULATION, folder),
            "--surrogates",
            script.liveTable(Role.SURROGATE, folder),
            "--out",
            direct)
        .finish()
        .ok();
    var status = service.status(FaultScript.CAMPAIGN);
    script.assertWasTrue(
        acknowledged.get(),
        status.get("pairs").asText(),
        status.get("surrogates").asText(),
        status.get("decision").asText(),
        status.get("error").asText());
    double off =
        Example.difference(
            service.matrix(FaultScript.CAMPAIGN, "covariance"),
            Example.read(direct.resolve("covariance.npy")));
    assertThat(off).isLessThan(1e-9);
    return off;
  }

  private static CompletableFuture<Void> inThread(Runnable work) {
    return CompletableFuture.runAsync(work, task -> new Thread(task).start());
  }
}
