package io.carpool.stream.workarounds;

import io.carpool.stream.records.TopicNames;
import io.carpool.stream.scheduling.Uptime;
import java.time.Duration;
import java.util.Map;
import java.util.function.LongSupplier;
import java.util.stream.Collectors;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;

/**
 * Kafka Streams punctuates and commits only between polls. This consumer ends a poll early when
 * either is due, so that the stream thread is prompt while busy and still sleeps long while idle.
 */
final class PromptConsumer extends KafkaConsumer<byte[], byte[]> {
  private final ShardAssignment shards;
  private final LongSupplier millisToNextWork;
  private final int commitMillis;
  private long busyUntil;

  PromptConsumer(
      Map<String, Object> config,
      ShardAssignment shards,
      LongSupplier millisToNextWork,
      int commitMillis) {
    super(config, new ByteArrayDeserializer(), new ByteArrayDeserializer());
    this.shards = shards;
    this.millisToNextWork = millisToNextWork;
    this.commitMillis = commitMillis;
  }

  @Override
  public ConsumerRecords<byte[], byte[]> poll(Duration longest) {
    long work = millisToNextWork.getAsLong();
    long commit =
        Uptime.millis() < busyUntil || !shards.isRunning() ? commitMillis / 4 : Long.MAX_VALUE;
    long millis = Math.min(longest.toMillis(), Math.min(Math.max(1, work), commit));
    ConsumerRecords<byte[], byte[]> records = super.poll(Duration.ofMillis(millis));
    if (!shards.isSettled() || shards.assigned().isEmpty()) {
      shards.setAssigned(
          assignment().stream()
              .filter(partition -> partition.topic().equals(TopicNames.ROUTED))
              .map(TopicPartition::partition)
              .collect(Collectors.toSet()));
    }
    if (!records.isEmpty() || work <= millis) {
      busyUntil = Uptime.millis() + 3L * commitMillis;
    }
    return records;
  }
}
