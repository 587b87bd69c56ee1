package io.carpool.stream.topology;

import io.carpool.Internal;
import io.carpool.avro.RoutedRecord;
import io.carpool.stream.records.RoutedRecords;
import io.carpool.stream.records.TopicNames;
import io.carpool.stream.scheduling.Uptime;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.IsolationLevel;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.TimeoutException;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;

/**
 * Reads a stretch of a partition directly, outside the stream.
 *
 * @param runsId the id of the topic {@code carpool.runs}
 */
@Internal
public record TopicReader(Map<String, String> connection, String runsId) {
  private static final Duration PATIENCE = Duration.ofSeconds(10);

  /** Reads the committed records of {@code carpool.runs} from one offset to just before another. */
  public void readRuns(int partition, long from, long until, Consumer<RoutedRecord> action) {
    read(
        new TopicPartition(TopicNames.RUNS, partition),
        IsolationLevel.READ_COMMITTED,
        from,
        until,
        record ->
            action.accept(
                RoutedRecords.wrap(
                    runsId,
                    partition,
                    record.offset(),
                    record.timestamp(),
                    record.headers(),
                    record.value())));
  }

  /** Reads the records of any partition from one offset to just before another. */
  public void read(
      TopicPartition partition,
      IsolationLevel isolation,
      long from,
      long until,
      Consumer<ConsumerRecord<byte[], byte[]>> action) {
    Map<String, Object> config = new HashMap<>(connection);
    config.remove("group.id");
    config.put("isolation.level", isolation.toString());
    config.put("auto.offset.reset", "earliest");
    config.put("enable.auto.commit", false);
    config.put("enable.metrics.push", false);
    config.put("fetch.max.wait.ms", 1);
    try (KafkaConsumer<byte[], byte[]> consumer =
        new KafkaConsumer<>(config, new ByteArrayDeserializer(), new ByteArrayDeserializer())) {
      consumer.assign(List.of(partition));
      consumer.seek(partition, from);
      long progressAt = Uptime.millis();
      while (consumer.position(partition, PATIENCE) < until) {
        for (ConsumerRecord<byte[], byte[]> record : consumer.poll(Duration.ofMillis(20))) {
          if (record.offset() < until) {
            action.accept(record);
          }
          progressAt = Uptime.millis();
        }
        if (Uptime.millis() - progressAt > PATIENCE.toMillis()) {
          throw new TimeoutException("cannot read " + partition + " from " + from + " to " + until);
        }
      }
    }
  }
}
