package io.carpool.stream;

import io.carpool.avro.RoutedRecord;
import java.nio.ByteBuffer;
import org.apache.kafka.common.header.Header;
import org.apache.kafka.streams.processor.api.ContextualProcessor;
import org.apache.kafka.streams.processor.api.Record;
import org.apache.kafka.streams.processor.api.RecordMetadata;
import org.jspecify.annotations.Nullable;

/** Sends each input record to its campaign's partition, with a note of where it came from. */
final class Router extends ContextualProcessor<byte[], byte[], Integer, byte[]> {
  /** The header by which this service finds the outcome of a record that it sent. */
  static final String REQUEST_HEADER = "carpool-request";

  /** Leaves room under Kafka's default limit for what is added on the way. */
  static final int LARGEST_VALUE = 900_000;

  private final String topicId;
  private final Host host;

  Router(String topicId, Host host) {
    this.host = host;
    this.topicId = topicId;
  }

  /** What a routed record asks for. */
  static Command commandOf(RoutedRecord routed) {
    if (routed.getSize() > LARGEST_VALUE) {
      return new Command.Unreadable(
          "it has " + routed.getSize() + " bytes, and the most is " + LARGEST_VALUE);
    }
    return Commands.decode(routed.getBytes() == null ? null : Avro.bytes(routed.getBytes()));
  }

  @Override
  public void process(Record<byte[], byte[]> input) {
    RecordMetadata origin = context().recordMetadata().orElseThrow();
    byte[] value = input.value();
    RoutedRecord routed =
        new RoutedRecord(
            topicId,
            origin.partition(),
            origin.offset(),
            input.timestamp(),
            request(input.headers().lastHeader(REQUEST_HEADER)),
            value == null ? 0 : value.length,
            value == null
                ? null
                : ByteBuffer.wrap(value, 0, Math.min(value.length, LARGEST_VALUE)));
    Command command = commandOf(routed);
    byte[] encoded = Avro.encode(routed);
    if (command instanceof Command.Sync) {
      for (int partition = 0; partition < CampaignTopology.PARTITIONS; partition++) {
        forward(partition, encoded);
      }
    } else if (command instanceof Command.ForCampaign named) {
      forward(CampaignTopology.partitionOf(named.campaign()), encoded);
    } else {
      forward(0, encoded);
    }
    if (routed.getRequest() == host.latestRequest) {
      // The shards see nothing until it is committed.
      context().commit();
    }
  }

  private void forward(int partition, byte[] routed) {
    context().forward(new Record<>(partition, routed, System.currentTimeMillis()));
  }

  private static long request(@Nullable Header header) {
    return header == null || header.value() == null || header.value().length != Long.BYTES
        ? 0
        : ByteBuffer.wrap(header.value()).getLong();
  }
}
