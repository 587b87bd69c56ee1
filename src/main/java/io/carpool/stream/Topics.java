package io.carpool.stream;

import static io.carpool.stream.records.TopicNames.ESTIMATES;
import static io.carpool.stream.records.TopicNames.REJECTED;
import static io.carpool.stream.records.TopicNames.RUNS;
import static io.carpool.stream.records.TopicNames.STATUS;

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
import org.apache.kafka.clients.admin.TopicDescription;
import org.apache.kafka.common.KafkaFuture;
import org.apache.kafka.common.Node;
import org.apache.kafka.common.config.ConfigResource;
import org.apache.kafka.common.errors.AuthorizationException;
import org.apache.kafka.common.errors.TopicExistsException;
import org.apache.kafka.common.errors.UnknownTopicOrPartitionException;

/**
 * The four public topics, as found or made on a cluster.
 *
 * @param runsId tells {@code carpool.runs} from an earlier topic of that name
 * @param replicas three, or as many as there are brokers
 */
record Topics(String runsId, int runsPartitions, int replicas) {
  private static final List<String> ALL = List.of(RUNS, STATUS, ESTIMATES, REJECTED);

  /** Makes the topics that are missing, and checks the cluster and those that are not. */
  static Topics prepare(Admin admin, Consumer<String> warn)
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
    TopicDescription runs = describeRuns(admin);
    return new Topics(runs.topicId().toString(), runs.partitions().size(), replicas);
  }

  /** Kafka leaves durability to replication; with too few replicas it takes an fsync. */
  static Map<String, String> durability(int replicas) {
    return replicas >= 3
        ? Map.of("min.insync.replicas", "2")
        : Map.of("min.insync.replicas", "1", "flush.messages", "1");
  }

  private static Map<String, String> configs(String topic, int replicas) {
    Map<String, String> configs = new HashMap<>(durability(replicas));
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

  /** Empty where we may not look. */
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
