package io.carpool.stream;

import static io.carpool.stream.records.TopicNames.ESTIMATES;
import static io.carpool.stream.records.TopicNames.REJECTED;
import static io.carpool.stream.records.TopicNames.RUNS;
import static io.carpool.stream.records.TopicNames.STATUS;

import io.carpool.Internal;
import io.carpool.stream.records.Position;
import io.carpool.stream.records.TopicNames;
import io.carpool.stream.topology.StreamsSetup;
import io.carpool.stream.workarounds.AdvertisedAddresses;
import io.carpool.stream.workarounds.WorkaroundSettings;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ExecutionException;
import java.util.function.Consumer;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.Config;
import org.apache.kafka.clients.admin.ListTopicsOptions;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.admin.OffsetSpec;
import org.apache.kafka.clients.admin.TopicDescription;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.common.KafkaFuture;
import org.apache.kafka.common.Node;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.config.ConfigResource;
import org.apache.kafka.common.errors.AuthorizationException;
import org.apache.kafka.common.errors.TimeoutException;
import org.apache.kafka.common.errors.TopicExistsException;
import org.apache.kafka.common.errors.UnknownTopicOrPartitionException;

/**
 * The four public topics, as found or made on a cluster.
 *
 * @param end where {@code carpool.runs} ended at that moment
 * @param replicas three, or the number of brokers if that is less
 */
@Internal
public record Topics(Position end, int replicas) {
  private static final List<String> ALL = List.of(RUNS, STATUS, ESTIMATES, REJECTED);

  /** An admin client that gives up after about 20 s, unless the user's settings say otherwise. */
  public static Admin connect(Map<String, String> connection) {
    Map<String, Object> config = new HashMap<>();
    config.put("request.timeout.ms", 10_000);
    config.put("retry.backoff.ms", 20);
    config.putAll(connection);
    WorkaroundSettings.raiseTimeout(config, "default.api.timeout.ms", 10_000, "request.timeout.ms");
    return Admin.create(config);
  }

  /** Says why the cluster cannot be used, and names the address that is at fault. */
  static CannotStart cannotUse(Map<String, String> connection, Exception cause) {
    String kafka = "Kafka at " + connection.get("bootstrap.servers");
    List<String> unreachable =
        cause.getCause() instanceof TimeoutException
            ? AdvertisedAddresses.unreachable(connection)
            : List.of();
    return unreachable.isEmpty()
        ? new CannotStart(
            kafka + " cannot be used. Check --bootstrap-servers and --kafka-config", cause)
        : new CannotStart(
            kafka
                + " answers, but tells its clients to connect to "
                + String.join(", ", unreachable)
                + ", which cannot be reached from here. Correct advertised.listeners on the"
                + " broker, or open the way to that address");
  }

  /** Makes the topics that are missing, and checks the cluster and those that are not. */
  public static Topics prepare(Admin admin, Consumer<String> warn)
      throws ExecutionException, InterruptedException {
    Collection<Node> brokers = admin.describeCluster().nodes().get();
    int replicas = Math.min(3, brokers.size());
    checkReplication(admin, brokers);
    Set<String> existing = admin.listTopics().names().get();
    List<NewTopic> missing = new ArrayList<>();
    for (String topic : ALL) {
      if (existing.contains(topic)) {
        checkExisting(admin, topic, replicas, warn);
      } else {
        // One partition keeps runs, retractions and settings in one order, whatever their keys.
        missing.add(new NewTopic(topic, 1, (short) replicas).configs(configs(topic, replicas)));
      }
    }
    for (KafkaFuture<Void> creation : admin.createTopics(missing).values().values()) {
      try {
        creation.get();
      } catch (ExecutionException e) {
        if (!(e.getCause() instanceof TopicExistsException)) {
          throw e;
        }
      }
    }
    return new Topics(endOfRuns(admin), replicas);
  }

  /** Where {@code carpool.runs} ends now, in each of its partitions. */
  public static Position endOfRuns(Admin admin) throws ExecutionException, InterruptedException {
    TopicDescription runs = describeRuns(admin);
    long[] ends = new long[runs.partitions().size()];
    Map<TopicPartition, OffsetSpec> query = new HashMap<>();
    for (int partition = 0; partition < ends.length; partition++) {
      query.put(new TopicPartition(RUNS, partition), OffsetSpec.latest());
    }
    admin
        .listOffsets(query)
        .all()
        .get()
        .forEach((partition, end) -> ends[partition.partition()] = end.offset());
    return Position.of(runs.topicId().toString(), ends);
  }

  /** Whether the stream has committed an offset of {@code carpool.runs} that is past its end. */
  static boolean haveLostRuns(Admin admin) throws ExecutionException, InterruptedException {
    Map<TopicPartition, OffsetAndMetadata> committed =
        admin
            .listConsumerGroupOffsets(TopicNames.APPLICATION)
            .partitionsToOffsetAndMetadata()
            .get();
    // Asked second, so that another instance's progress cannot look like a loss.
    Position end = endOfRuns(admin);
    return committed.entrySet().stream()
        .filter(offset -> offset.getKey().topic().equals(RUNS) && offset.getValue() != null)
        .anyMatch(o -> o.getValue().offset() > end.next(end.topicId(), o.getKey().partition()));
  }

  private static Map<String, String> configs(String topic, int replicas) {
    Map<String, String> configs = new HashMap<>(StreamsSetup.durability(replicas));
    boolean compacted = topic.equals(STATUS) || topic.equals(ESTIMATES);
    configs.put("cleanup.policy", compacted ? "compact" : "delete");
    configs.put("retention.ms", "-1");
    configs.put("retention.bytes", "-1");

    if (compacted) {
      // Only closed segments are compacted, and the default closes them at 1 GB.
      configs.put("segment.bytes", Integer.toString(16 << 20));
    }
    return configs;
  }

  /** A new topic takes a moment to reach every broker's metadata. */
  private static TopicDescription describeRuns(Admin admin)
      throws ExecutionException, InterruptedException {
    for (int attempt = 0; ; attempt++) {
      try {
        return admin.describeTopics(List.of(RUNS)).allTopicNames().get().values().iterator().next();
      } catch (ExecutionException e) {
        if (attempt == 400 || !(e.getCause() instanceof UnknownTopicOrPartitionException)) {
          throw e;
        }
        Thread.sleep(25);
      }
    }
  }

  /** Kafka's defaults on a small cluster would make the first transaction hang. */
  private static void checkReplication(Admin admin, Collection<Node> brokers)
      throws ExecutionException, InterruptedException {
    Config broker =
        describe(admin, ConfigResource.Type.BROKER, brokers.iterator().next().idString());
    Set<String> internal =
        admin.listTopics(new ListTopicsOptions().listInternal(true)).names().get();
    boolean transactions =
        !internal.contains("__transaction_state")
            && Math.max(
                    number(broker, "transaction.state.log.replication.factor"),
                    number(broker, "transaction.state.log.min.isr"))
                > brokers.size();
    boolean offsets =
        !internal.contains("__consumer_offsets")
            && number(broker, "offsets.topic.replication.factor") > brokers.size();
    if (transactions || offsets) {
      throw new CannotStart(
          "the cluster has "
              + brokers.size()
              + " broker(s) but is set up for more, so exactly-once cannot work. On the brokers,"
              + " set transaction.state.log.replication.factor="
              + brokers.size()
              + " and transaction.state.log.min.isr=1"
              + (offsets ? ", and offsets.topic.replication.factor=" + brokers.size() : ""));
    }
  }

  private static void checkExisting(Admin admin, String topic, int replicas, Consumer<String> warn)
      throws ExecutionException, InterruptedException {
    Config config = describe(admin, ConfigResource.Type.TOPIC, topic);
    String policy =
        config.get("cleanup.policy") == null ? "" : config.get("cleanup.policy").value();
    if (policy.contains("compact") && (topic.equals(RUNS) || topic.equals(REJECTED))) {
      throw new CannotStart(
          "the topic " + topic + " is compacted, which drops records. Set cleanup.policy=delete");
    }
    if (topic.equals(RUNS) && replicas < 3 && number(config, "flush.messages") > 1) {
      warn.accept(
          "a power cut can lose the latest runs of " + RUNS + ". Set flush.messages=1 on it.");
    }
    if (policy.contains("delete")
        && (number(config, "retention.ms") >= 0 || number(config, "retention.bytes") >= 0)) {
      warn.accept(
          "the topic "
              + topic
              + " expires, so Kafka will drop its old records. Set retention.ms=-1 and"
              + " retention.bytes=-1 on it.");
    }
  }

  /** The configuration, which is empty if the service is not allowed to read it. */
  private static Config describe(Admin admin, ConfigResource.Type type, String name)
      throws ExecutionException, InterruptedException {
    try {
      ConfigResource resource = new ConfigResource(type, name);
      return admin.describeConfigs(List.of(resource)).all().get().values().iterator().next();
    } catch (ExecutionException e) {
      if (e.getCause() instanceof AuthorizationException
          || e.getCause() instanceof UnknownTopicOrPartitionException) {
        return new Config(List.of());
      }
      throw e;
    }
  }

  private static long number(Config config, String name) {
    return config.get(name) == null || config.get(name).value() == null
        ? -1
        : Long.parseLong(config.get(name).value());
  }
}
