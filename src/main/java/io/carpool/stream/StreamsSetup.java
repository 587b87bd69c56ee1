package io.carpool.stream;

import io.carpool.stream.scheduling.Uptime;
import io.carpool.stream.records.TopicNames;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.stream.Collectors;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.apache.kafka.streams.KafkaClientSupplier;
import org.apache.kafka.streams.KafkaStreams;
import org.apache.kafka.streams.StreamsConfig;

/** The settings that Kafka Streams runs with, and why. */
final class StreamsSetup {
  private static final int COMMIT_MILLIS = 100;

  private StreamsSetup() {}

  static KafkaStreams create(Engine.Options options, Topics topics, InstanceState host) {
    Map<String, Object> config = new HashMap<>();
    config.put("replication.factor", topics.replicas());
    Topics.durability(topics.replicas())
        .forEach((name, value) -> config.put("topic." + name, value));
    config.put("commit.interval.ms", COMMIT_MILLIS);
    config.put("poll.ms", 1000);
    config.put("producer.batch.size", 256 << 10);
    config.put("consumer.max.partition.fetch.bytes", 4 << 20);
    config.put("producer.retry.backoff.ms", 20);
    config.put("producer.transaction.timeout.ms", 20_000);
    config.put("admin.retry.backoff.ms", 20);

    config.put("consumer.session.timeout.ms", 10_000);
    config.put("consumer.heartbeat.interval.ms", 2000);
    config.put("restore.consumer.fetch.max.wait.ms", 20);
    // The stores are in memory, so no instance has a head start that is worth waiting for.
    config.put("acceptable.recovery.lag", Long.MAX_VALUE);
    config.put("enable.metrics.push", false);
    config.putAll(options.connection());

    config.put("application.id", TopicNames.APPLICATION);
    config.put("processing.guarantee", StreamsConfig.EXACTLY_ONCE_V2);
    config.put("group.protocol", "classic");
    config.put("num.stream.threads", 1);
    config.put("consumer.auto.offset.reset", "earliest");
    config.put("application.server", options.address());
    config.put("state.dir", options.stateFolder().toString());
    // A restarted instance takes its old place at once, with no wait for a session to time out.
    config.put("main.consumer.group.instance.id", options.instance());
    return new KafkaStreams(
        CampaignTopology.build(new InputReader(options.connection(), topics.runsId()), host),
        new StreamsConfig(config),
        new Clients(options.instance(), host));
  }

  /**
   * Gives the producer the same transactional id at every start. Streams draws a new one unless it
   * has stores on disk, and the transaction of a killed process would then block all readers until
   * it timed out.
   */
  private record Clients(String instance, InstanceState host) implements KafkaClientSupplier {
    @Override
    public Producer<byte[], byte[]> getProducer(Map<String, Object> config) {
      Map<String, Object> stable = new HashMap<>(config);
      stable.put("transactional.id", TopicNames.APPLICATION + "-" + instance);
      return new KafkaProducer<>(stable, new ByteArraySerializer(), new ByteArraySerializer());
    }

    @Override
    public Admin getAdmin(Map<String, Object> config) {
      return Admin.create(config);
    }

    @Override
    public Consumer<byte[], byte[]> getConsumer(Map<String, Object> config) {
      return new PromptConsumer(config, host);
    }

    @Override
    public Consumer<byte[], byte[]> getRestoreConsumer(Map<String, Object> config) {
      return new KafkaConsumer<>(config, new ByteArrayDeserializer(), new ByteArrayDeserializer()) {
        /**
         * Each store's restore ends with an empty poll, which would last as long as an idle one.
         */
        @Override
        public ConsumerRecords<byte[], byte[]> poll(Duration longest) {
          return super.poll(Duration.ofMillis(Math.min(longest.toMillis(), 10)));
        }
      };
    }

    @Override
    public Consumer<byte[], byte[]> getGlobalConsumer(Map<String, Object> config) {
      return getRestoreConsumer(config);
    }
  }

  /**
   * Streams punctuates and commits only between polls. This ends a poll early when either is due,
   * so that the thread can be prompt while busy and still sleep long while idle.
   */
  private static final class PromptConsumer extends KafkaConsumer<byte[], byte[]> {
    private final InstanceState host;
    private long busyUntil;

    PromptConsumer(Map<String, Object> config, InstanceState host) {
      super(config, new ByteArrayDeserializer(), new ByteArrayDeserializer());
      this.host = host;
    }

    @Override
    public ConsumerRecords<byte[], byte[]> poll(Duration longest) {
      long alarm = host.nextAlarm();
      long commit =
          Uptime.millis() < busyUntil || !host.isRunning ? COMMIT_MILLIS / 4 : Long.MAX_VALUE;
      long millis = Math.min(longest.toMillis(), Math.min(Math.max(1, alarm), commit));
      ConsumerRecords<byte[], byte[]> records = super.poll(Duration.ofMillis(millis));
      if (!host.isRunning || host.assignedShards.size() != host.shards.size()) {
        host.assignedShards =
            assignment().stream()
                .filter(partition -> partition.topic().equals(TopicNames.ROUTED))
                .map(TopicPartition::partition)
                .collect(Collectors.toSet());
      }
      if (!records.isEmpty() || alarm <= millis) {
        busyUntil = Uptime.millis() + 3 * COMMIT_MILLIS;
      }
      return records;
    }
  }
}
