package io.carpool.stream;

import io.carpool.stream.records.Avro;
import io.carpool.stream.records.Chunks;
import io.carpool.stream.records.TopicNames;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.security.SecureRandom;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicLong;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.clients.producer.RecordMetadata;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.jspecify.annotations.Nullable;

/** Writes commands to {@code carpool.runs}, and returns only once they are durable. */
final class Sender implements AutoCloseable {
  private final KafkaProducer<byte[], byte[]> producer;
  private final InstanceState host;

  /** Starts at random, so that no two instances or starts share a number, and never reaches 0. */
  private final AtomicLong requests = new AtomicLong(1 + (new SecureRandom().nextLong() >>> 2));

  Sender(Map<String, String> connection, InstanceState host) {
    this.host = host;
    Map<String, Object> config = new HashMap<>();
    config.put("linger.ms", 1);
    config.put("batch.size", 256 << 10);
    config.put("max.block.ms", 5000);
    config.put("request.timeout.ms", 10_000);
    config.putAll(connection);
    // Kafka refuses a delivery timeout below these two, which the user may have raised.
    int longestTry =
        Integer.parseInt(String.valueOf(config.get("linger.ms")))
            + Integer.parseInt(String.valueOf(config.get("request.timeout.ms")));
    config.putIfAbsent("delivery.timeout.ms", longestTry + 5000);
    config.put("acks", "all");
    config.put("enable.idempotence", true);
    producer = new KafkaProducer<>(config, new ByteArraySerializer(), new ByteArraySerializer());
  }

  /** The first of {@code count} consecutive request numbers. */
  long reserve(int count) {
    return requests.getAndAdd(count);
  }

  /** Sends the commands in order, numbered from {@code firstRequest}. */
  void send(List<? extends Command.ForCampaign> commands, long firstRequest) {
    List<ProducerRecord<byte[], byte[]>> records = new ArrayList<>();
    long request = firstRequest;
    for (Command.ForCampaign command : commands) {
      byte[] value = Avro.encode(CommandCodec.toRecord(command));
      List<byte[]> parts =
          value.length <= Router.LARGEST_VALUE
              ? List.of(value)
              : Chunks.split(command.campaign(), "settings", request, value).stream()
                  .map(Avro::encode)
                  .toList();
      for (int i = 0; i < parts.size(); i++) {
        // Always to one partition, so that a campaign's commands keep their order.
        long number = i == parts.size() - 1 ? request : reserve(1);
        records.add(record(0, command.campaign().getBytes(UTF_8), parts.get(i), number));
      }
      request++;
    }
    host.latestRequest = request - 1;
    sendAll(records);
  }

  /** Sends a {@link Command.Sync} through one partition, without waiting. */
  @SuppressWarnings("FutureReturnValueIgnored") // If it is lost, its reader times out.
  void sync(int partition) {
    byte[] value = Avro.encode(CommandCodec.toRecord(new Command.Sync()));
    long request = reserve(1);
    host.latestRequest = request;
    try {
      producer.send(record(partition, null, value, request));
    } catch (KafkaException | IllegalStateException e) {
      throw failure(e);
    }
  }

  @Override
  public void close() {
    producer.close(Duration.ofSeconds(3));
  }

  private static ProducerRecord<byte[], byte[]> record(
      int partition, byte @Nullable [] key, byte[] value, long request) {
    ProducerRecord<byte[], byte[]> record =
        new ProducerRecord<>(TopicNames.RUNS, partition, key, value);
    record.headers().add(Router.REQUEST_HEADER, ByteBuffer.allocate(8).putLong(request).array());
    return record;
  }

  private void sendAll(List<ProducerRecord<byte[], byte[]>> records) {
    try {
      List<Future<RecordMetadata>> sent = new ArrayList<>();
      for (ProducerRecord<byte[], byte[]> record : records) {
        Future<RecordMetadata> ack = producer.send(record);
        if (ack.isDone()) {
          ack.get(); // With no broker each send would block, so the first failure ends them.
        }
        sent.add(ack);
      }
      for (Future<RecordMetadata> ack : sent) {
        ack.get();
      }
    } catch (ExecutionException | KafkaException | IllegalStateException e) {
      throw failure(e);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw failure(e);
    }
  }

  private static Unavailable failure(Exception cause) {
    return new Unavailable(
        "Kafka did not confirm the write (" + CannotStart.rootMessage(cause) + ")");
  }
}
