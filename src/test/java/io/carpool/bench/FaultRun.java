package io.carpool.bench;

import static org.assertj.core.api.Assertions.assertThat;

import io.carpool.Broker;
import io.carpool.Damage;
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
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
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
 * Plays a {@link FaultScript} through SIGKILLs, torn files and copies made during writes, while
 * readers poll the status. It throws unless the covariance is that of {@code estimate}, and every
 * status seen was true and up to date.
 */
public final class FaultRun {
  /** Every kind of partition in the embedded broker. Campaign pk is in shard 1. */
  private static final List<String> PARTITIONS =
      List.of(
          "carpool.runs-0",
          "carpool-campaigns-repartition-1",
          "carpool-runs-changelog-1",
          "carpool-moments-changelog-1",
          "carpool-history-changelog-1",
          "carpool.status-0",
          "carpool.estimates-0",
          "carpool.rejected-0",
          "__consumer_offsets-0",
          "__transaction_state-0",
          "__cluster_metadata-0");

  private final FaultScript script;
  private final Random random;
  private final Path folder;
  private final AtomicInteger acknowledged = new AtomicInteger();
  private final AtomicInteger statusesSeen = new AtomicInteger();
  private final AtomicInteger repairs = new AtomicInteger();
  private final List<Kind> done = new ArrayList<>();
  private volatile boolean finished;

  private enum Kind {
    KILL,
    /** After the kill, a partition loses its last writes. */
    TEAR,
    /** The same while nothing is being sent. */
    QUIET_TEAR,
    /** The folder is copied during writes, and after the kill the copy takes its place. */
    COPY
  }

  private interface Action {
    void run() throws IOException;
  }

  /** A kill and the start that follows it; {@code before} runs first, while runs are sent. */
  private record Fault(Kind kind, Action before, Action killAndStart) {
    Fault(Kind kind, Action killAndStart) {
      this(kind, () -> {}, killAndStart);
    }
  }

  /** Sends the runs in requests of random size, up to {@code largestBatch}. */
  public FaultRun(long seed, int runs, int largestBatch, Path folder) {
    random = new Random(seed);
    script = new FaultScript(random, runs, largestBatch);
    this.folder = folder;
  }

  public static void main(String[] arguments) throws IOException {
    LogManager.getLogManager().reset();
    Markdown.table(
        "Faults",
        "set-up",
        "runs",
        "repeats",
        "retractions",
        "SIGKILLs",
        "torn files",
        "copies",
        "repairs",
        "statuses checked",
        "covariance off by");
    for (String seed : arguments.length > 0 ? arguments : new String[] {"1"}) {
      System.out.println(new FaultRun(Long.parseLong(seed), 5000, 30, scratch()).embedded(16));
      System.out.println(new FaultRun(Long.parseLong(seed), 5000, 30, scratch()).cluster(4));
    }
  }

  static Path scratch() throws IOException {
    return Files.createTempDirectory(Path.of("target"), "bench-").toAbsolutePath();
  }

  /** Kills the service with its embedded broker, and returns a row of the table. */
  public String embedded(int kills) throws IOException {
    Path kafka = folder.resolve("data/kafka");
    try (Service service = service().start()) {
      List<Fault> faults = new ArrayList<>();
      for (String partition : PARTITIONS) {
        Action tear = tear(kafka.resolve(partition));
        faults.add(new Fault(Kind.TEAR, () -> restart(service, tear)));
      }
      for (int i = 0; i < 3; i++) {
        faults.add(copy(service, kafka));
      }
      Collections.shuffle(faults, random);
      Action crash =
          () -> {
            restart(service, () -> {});
            assertThat(service.process().err())
                .as("a crash needs no repair")
                .doesNotContain("damaged");
          };
      faults.addAll(0, List.of(new Fault(Kind.KILL, crash), copy(service, kafka)));
      return play("embedded", List.of(service), service.kafka(), kills, faults);
    }
  }

  /** Kills an outside broker and each of two instances in turn, then tears the broker's input. */
  public String cluster(int kills) throws IOException {
    try (Broker broker = new Broker(folder, 1, Map.of()).start();
        Service first = service("--bootstrap-servers", broker.servers()).launch();
        Service second = service("--bootstrap-servers", broker.servers()).launch()) {
      Action tear = tear(folder.resolve("node-1/carpool.runs-0"));
      List<Fault> candidates =
          List.of(
              instance(first, second),
              new Fault(Kind.KILL, () -> restart(broker, () -> {})),
              instance(second, first),
              // A batch that straddled the lost offsets would for a moment be counted out of order.
              new Fault(
                  Kind.QUIET_TEAR,
                  () -> {
                    restart(broker, tear);
                    first.status(FaultScript.CAMPAIGN);
                    if ((first.process().err() + second.process().err())
                        .contains("lost the last")) {
                      repairs.incrementAndGet();
                    }
                  }));
      return play(
          "two instances",
          List.of(first.awaitReady(), second.awaitReady()),
          broker.servers(),
          kills,
          candidates);
    }
  }

  /** These services live for seconds, in which Java's optimising compiler would only take time. */
  private Service service(Object... flags) {
    Service service = new Service(folder.resolve("data"), flags);
    service.environment.put("JAVA_OPTS", "-XX:TieredStopAtLevel=1");
    return service;
  }

  /** Half of the time it stays away until the other has taken over. */
  private Fault instance(Service service, Service other) {
    Random choice = new Random(random.nextLong());
    return new Fault(
        Kind.KILL,
        () ->
            restart(
                service,
                () -> {
                  if (choice.nextBoolean()) {
                    other.status(FaultScript.CAMPAIGN);
                  }
                }));
  }

  /** Cuts off one to four writes, half of the time in the middle of one. */
  private Action tear(Path partition) {
    int writes = 1 + random.nextInt(4);
    int bytesLeft = random.nextBoolean() ? 0 : 1 + random.nextInt(60);
    return () -> Damage.cut(partition, writes, bytesLeft);
  }

  private Fault copy(Service service, Path kafka) {
    long seed = random.nextLong();
    Path copy = folder.resolve("copy" + seed);
    Action swap =
        () -> {
          Files.move(kafka, folder.resolve("original" + seed));
          Files.move(copy, kafka);
        };
    return new Fault(
        Kind.COPY,
        () -> Damage.copySlowly(kafka, copy, new Random(seed)),
        () -> restart(service, swap));
  }

  private void restart(Service service, Action meanwhile) throws IOException {
    service.kill();
    meanwhile.run();
    if (service.start().process().err().contains("is mended")) {
      repairs.incrementAndGet();
    }
  }

  private static void restart(Broker broker, Action meanwhile) throws IOException {
    broker.kill();
    meanwhile.run();
    broker.start();
  }

  private String play(
      String setUp, List<Service> services, String servers, int kills, List<Fault> faults)
      throws IOException {
    Uploads uploads = new Uploads(services.get(0).client(), FaultScript.CAMPAIGN);
    uploads.configure(FaultScript.SETTINGS);
    // So that carpool.rejected has something to lose.
    uploads.mention(List.of(new Uploads.Unreadable(Role.SIMULATION, "cut", "it is empty")));
    List<CompletableFuture<Void>> readers =
        services.stream().map(service -> inThread(() -> read(service))).toList();
    CompletableFuture<Void> outage = CompletableFuture.completedFuture(null);
    try {
      List<FaultScript.Step> steps = script.steps;
      for (int i = 0; i < steps.size(); i++) {
        if (done.size() < kills && i >= (done.size() + 1) * steps.size() / (kills + 1)) {
          outage.join();
          outage =
              inject(
                  faults.get(done.size() % faults.size()),
                  steps.subList(i, steps.size()),
                  services);
        }
        send(steps.get(i), services, outage);
        acknowledged.set(steps.get(i).statesAfter());
      }
    } finally {
      finished = true;
      outage.join();
    }
    readers.forEach(CompletableFuture::join);
    assertThat(done).hasSize(kills);
    double off = compareWithEstimate(services.get(0));
    checkStatusTopic(servers);
    return String.format(
        Locale.ROOT,
        "| %s | %d | %d | %d | %d | %d | %d | %d | %d | %.0e |",
        setUp,
        script.runs,
        script.repeats,
        script.retractions,
        kills,
        Collections.frequency(done, Kind.TEAR) + Collections.frequency(done, Kind.QUIET_TEAR),
        Collections.frequency(done, Kind.COPY),
        repairs.get(),
        statusesSeen.get(),
        off);
  }

  /**
   * Starts a fault, and returns what completes when it is over. A copy need hold only what was
   * acknowledged before it began, so the steps that are sent during it are sent again afterwards.
   */
  private CompletableFuture<Void> inject(
      Fault fault, List<FaultScript.Step> next, List<Service> services) {
    done.add(fault.kind());
    CompletableFuture<Void> before = inThread(fault.before());
    for (int i = 0; fault.kind() == Kind.COPY && i < next.size() && !before.isDone(); i++) {
      send(next.get(i), services, before);
    }
    before.join();
    Duration delay = Duration.ofMillis(random.nextInt(150));
    CompletableFuture<Void> outage =
        inThread(
            () -> {
              Client.pause(delay);
              fault.killAndStart().run();
            });
    if (fault.kind() == Kind.COPY || fault.kind() == Kind.QUIET_TEAR) {
      outage.join();
    }
    return outage;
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

  private static CompletableFuture<Void> inThread(Action work) {
    return CompletableFuture.runAsync(
        () -> {
          try {
            work.run();
          } catch (IOException e) {
            throw new UncheckedIOException(e);
          }
        },
        task -> new Thread(task).start());
  }
}
