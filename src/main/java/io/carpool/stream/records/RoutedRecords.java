package io.carpool.stream.records;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import io.carpool.Internal;
import io.carpool.avro.RoutedRecord;
import io.carpool.avro.SyncRecord;
import io.carpool.campaign.Names;
import java.io.IOException;
import java.nio.ByteBuffer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.header.Header;
import org.jspecify.annotations.Nullable;

/** The records of {@code carpool.runs}: how they are written, and which shard each is for. */
@Internal
public final class RoutedRecords {
  /** Leaves room under Kafka's default limit for what is added on the way to the shard. */
  public static final int LARGEST_VALUE = 900_000;

  /** The header by which this service finds the outcome of a record that it sent. */
  private static final String REQUEST_HEADER = "carpool-request";

  private static final int EVERY_SHARD = -1;
  private static final byte[] SYNC = Avro.encode(new SyncRecord());
  private static final JsonFactory JSON =
      JsonFactory.builder().enable(JsonReadFeature.ALLOW_NON_NUMERIC_NUMBERS).build();

  private RoutedRecords() {}

  /** The value of a record that changes nothing and goes to every shard. */
  public static byte[] sync() {
    return SYNC.clone();
  }

  /**
   * A record to send to {@code carpool.runs}.
   *
   * @param time in milliseconds since 1970; null for now
   * @param request 0 unless the service itself has admitted the record
   */
  public static ProducerRecord<byte[], byte[]> toSend(
      int partition, @Nullable Long time, byte @Nullable [] value, long request) {
    String campaign = value == null ? null : campaignOf(ByteBuffer.wrap(value));
    byte[] key = campaign == null ? null : campaign.getBytes(UTF_8);
    ProducerRecord<byte[], byte[]> record =
        new ProducerRecord<>(TopicNames.RUNS, partition, time, key, value);
    record.headers().add(REQUEST_HEADER, ByteBuffer.allocate(Long.BYTES).putLong(request).array());
    return record;
  }

  /** A record that was read from {@code carpool.runs}, together with where it was. */
  public static RoutedRecord wrap(
      String topicId,
      int partition,
      long offset,
      long time,
      Iterable<Header> headers,
      byte @Nullable [] value) {
    long request = 0;
    for (Header header : headers) {
      if (header.key().equals(REQUEST_HEADER)
          && header.value() != null
          && header.value().length == Long.BYTES) {
        request = ByteBuffer.wrap(header.value()).getLong();
      }
    }
    return new RoutedRecord(
        topicId,
        partition,
        offset,
        offset,
        Math.max(0, time),
        request,
        value == null ? 0 : value.length,
        value == null ? null : ByteBuffer.wrap(value, 0, Math.min(value.length, LARGEST_VALUE)));
  }

  /**
   * Which shard a record is for. That is -1 for a record that goes to all. Only the campaign's name
   * is read here, and the shard decodes the rest. A record that names no campaign goes to shard 0,
   * which rejects it.
   */
  public static int destinationOf(RoutedRecord routed) {
    ByteBuffer value = routed.getBytes();
    if (ByteBuffer.wrap(SYNC).equals(value)) {
      return EVERY_SHARD;
    }
    String campaign = value == null ? null : campaignOf(value);
    return campaign == null ? 0 : TopicNames.shardOf(campaign);
  }

  /** Whether a {@link #destinationOf destination} includes this shard. */
  public static boolean includes(int destination, int shard) {
    return destination == shard || destination == EVERY_SHARD;
  }

  private static @Nullable String campaignOf(ByteBuffer value) {
    byte[] bytes = Avro.bytes(value);
    try {
      String name = Avro.hasHeader(bytes) ? Avro.campaignOf(bytes) : campaignOfJson(bytes);
      return name == null ? null : Names.campaign(name);
    } catch (IOException | RuntimeException garbled) {
      return null;
    }
  }

  private static @Nullable String campaignOfJson(byte[] bytes) throws IOException {
    try (JsonParser json = JSON.createParser(bytes)) {
      if (json.nextToken() != JsonToken.START_OBJECT) {
        return null;
      }
      for (String field = json.nextFieldName(); field != null; field = json.nextFieldName()) {
        if (json.nextToken() == JsonToken.VALUE_STRING && field.equals("campaign")) {
          return json.getText();
        }
        json.skipChildren();
      }
      return null;
    }
  }
}
