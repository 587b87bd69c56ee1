package io.carpool.stream;

import io.carpool.stream.scheduling.Uptime;
import io.carpool.stream.records.TopicNames;
import io.carpool.avro.RoutedRecord;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.TimeoutException;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;

/** Reads a stretch of {@code carpool.runs} for a shard that cannot be sure that it was sent all. */
record InputReader(Map<String, String> connection, String topicId) {
  private static final Duration PATIENCE = Duration.ofSeconds(10);

  void read(int partition, long from, long until, Consumer<RoutedRecord> action) {
    Map<String, Object> config = new HashMap<>(connection);
    config.remove("group.id");
    config.put("isolation.level", "read_committed");
    config.put("auto.offset.reset", "earliest");
    config.put("enable.auto.commit", false);
    config.put("enable.metrics.push", false);
    config.put("fetch.max.wait.ms", 1);
    TopicPartition input = new TopicPartition(TopicNames.RUNS, partition);
    try (KafkaConsumer<byte[], byte[]> consumer =
        new KafkaConsumer<>(config, new ByteArrayDeserializer(), new ByteArrayDeserializer())) {
      consumer.assign(List.of(input));
      consumer.seek(input, from);
      long progressAt = Uptime.millis();
      while (consumer.position(input, PATIENCE) < until) {
        for (ConsumerRecord<byte[], byte[]> record : consumer.poll(Duration.ofMillis(100))) {
          if (record.offset() < until) {
            action.accept(
                Router.wrap(
                    topicId,
                    partition,
                    record.offset(),
                    record.timestamp(),
                    record.headers(),
                    record.value()));
          }
          progressAt = Uptime.millis();
        }
        if (Uptime.millis() - progressAt > PATIENCE.toMillis()) {
          throw new TimeoutException("cannot read " + input + " from " + from + " to " + until);
        }
      }
    }
  }
}
