package io.carpool.stream;

import io.carpool.stream.records.Avro;
import io.carpool.stream.records.TopicNames;
import io.carpool.avro.RoutedRecord;
import io.carpool.avro.SyncRecord;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import org.apache.kafka.common.header.Header;
import org.apache.kafka.common.header.Headers;
import org.apache.kafka.common.header.internals.RecordHeaders;
import org.apache.kafka.streams.processor.api.ContextualProcessor;
import org.apache.kafka.streams.processor.api.ProcessorContext;
import org.apache.kafka.streams.processor.api.Record;
import org.apache.kafka.streams.processor.api.RecordMetadata;
import org.jspecify.annotations.Nullable;

/**
 * Sends each input record to its campaign's shard. Each says where it came from, and from which
 * offset on there was nothing else for that shard, so that the shard can tell if it missed any.
 */
final class Router extends ContextualProcessor<byte[], byte[], Integer, byte[]> {
  /** The header by which this service finds the outcome of a record that it sent. */
  static final String REQUEST_HEADER = "carpool-request";

  /** Leaves room under Kafka's default limit for what is added on the way. */
  static final int LARGEST_VALUE = 900_000;

  /**
   * A shard with no records is sent a sync after this much input, so that a restart has little to
   * check.
   */
  private static final int LONGEST_SILENCE_BYTES = 8 << 20;

  /** What reading any record costs, as bytes. */
  private static final int OVERHEAD_BYTES = 300;

  private final String topicId;
  private final InstanceState host;

  /** For each input partition and shard, the offset after the last one sent there. */
  private final Map<Integer, long[]> sentUpTo = new HashMap<>();

  private long bytesSinceSync;

  Router(String topicId, InstanceState host) {
    this.topicId = topicId;
    this.host = host;
  }

  static RoutedRecord wrap(
      String topicId,
      int partition,
      long offset,
      long time,
      Headers headers,
      byte @Nullable [] value) {
    Header header = headers.lastHeader(REQUEST_HEADER);
    boolean ours = header != null && header.value() != null && header.value().length == Long.BYTES;
    return new RoutedRecord(
        topicId,
        partition,
        offset,
        offset,
        Math.max(0, time),
        ours ? ByteBuffer.wrap(header.value()).getLong() : 0,
        value == null ? 0 : value.length,
        value == null ? null : ByteBuffer.wrap(value, 0, Math.min(value.length, LARGEST_VALUE)));
  }

  /** What a routed record asks for. */
  static Command commandOf(RoutedRecord routed) {
    if (routed.getSize() > LARGEST_VALUE) {
      return new Command.Unreadable(
          "it has " + routed.getSize() + " bytes, and the most is " + LARGEST_VALUE);
    }
    return CommandCodec.decode(routed.getBytes() == null ? null : Avro.bytes(routed.getBytes()));
  }

  static boolean isFor(int shard, Command command) {
    return command instanceof Command.ForCampaign named
        ? shard == TopicNames.shardOf(named.campaign())
        : shard == 0 || command instanceof Command.Sync;
  }

  @Override
  public void init(ProcessorContext<Integer, byte[]> context) {
    super.init(context);
    sentUpTo.clear();
  }

  @Override
  public void process(Record<byte[], byte[]> input) {
    RecordMetadata origin = context().recordMetadata().orElseThrow();
    long offset = origin.offset();
    RoutedRecord routed =
        wrap(
            topicId, origin.partition(), offset, input.timestamp(), input.headers(), input.value());
    Command command = commandOf(routed);
    long[] since = sentUpTo.computeIfAbsent(origin.partition(), unused -> startingAt(offset));
    for (int shard = 0; shard < since.length; shard++) {
      if (isFor(shard, command)) {
        forward(shard, routed, since);
      }
    }
    bytesSinceSync += routed.getSize() + OVERHEAD_BYTES;
    boolean due = bytesSinceSync >= LONGEST_SILENCE_BYTES;
    bytesSinceSync = due ? 0 : bytesSinceSync;
    for (int shard = 0; due && shard < since.length; shard++) {
      if (since[shard] <= offset) {
        byte[] sync = Avro.encode(new SyncRecord());
        forward(
            shard, wrap(topicId, origin.partition(), offset, 0, new RecordHeaders(), sync), since);
      }
    }
    if (routed.getRequest() == host.latestRequest) {
      // The shards see nothing until it is committed.
      context().commit();
    }
  }

  private void forward(int shard, RoutedRecord routed, long[] since) {
    routed.setSince(Math.min(since[shard], routed.getOffset()));
    since[shard] = routed.getOffset() + 1;
    context().forward(new Record<>(shard, Avro.encode(routed), System.currentTimeMillis()));
  }

  private static long[] startingAt(long offset) {
    long[] since = new long[TopicNames.SHARDS];
    Arrays.fill(since, offset);
    return since;
  }
}
