package io.carpool.stream.records;

import io.carpool.Internal;
import io.carpool.avro.PositionRecord;
import io.carpool.avro.RoutedRecord;
import java.util.ArrayList;
import java.util.List;

/**
 * How far one shard has read {@code carpool.runs}. Immutable.
 *
 * @param offsets the next to read, for each partition
 */
@Internal
public record Position(String topicId, List<Long> offsets) {
  public static final Position START = new Position("", List.of());

  public static Position decode(byte[] stored) {
    PositionRecord record = Avro.decode(stored, PositionRecord.class);
    return new Position(record.getTopicId(), List.copyOf(record.getOffsets()));
  }

  public byte[] encode() {
    return Avro.encode(new PositionRecord(topicId, offsets));
  }

  /** The next offset in a partition; 0 in a topic that was made anew. */
  public long next(String topic, int partition) {
    return topicId.equals(topic) && partition < offsets.size() ? offsets.get(partition) : 0;
  }

  public boolean hasRead(RoutedRecord record) {
    return record.getOffset() < next(record.getTopicId(), record.getPartition());
  }

  public Position after(RoutedRecord record) {
    List<Long> moved = new ArrayList<>(topicId.equals(record.getTopicId()) ? offsets : List.of());
    while (moved.size() <= record.getPartition()) {
      moved.add(0L);
    }
    moved.set(record.getPartition(), record.getOffset() + 1);
    return new Position(record.getTopicId(), moved);
  }
}
