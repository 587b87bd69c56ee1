package io.carpool.stream.recovery;

import io.carpool.avro.RoutedRecord;
import io.carpool.campaign.Campaign;
import io.carpool.campaign.Entry;
import io.carpool.stream.records.Position;
import io.carpool.stream.records.RoutedRecords;
import io.carpool.stream.records.TopicNames;
import io.carpool.stream.stores.StoredShard;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.IntStream;

/**
 * The campaigns as they should be, put together from everything that Kafka still holds.
 *
 * <p>There are two accounts of each campaign. One is the replay of {@code carpool.runs}. The other
 * is the shard's store, followed by the records that the shard had not yet read. A run that only
 * one of them has is kept. Where they differ, the store is right unless the topic is known to be
 * whole.
 */
final class Reconstruction {
  private final Position end;
  private final Map<String, Campaign> inTopic;
  private final Map<String, Campaign> inStores = new TreeMap<>();
  private final Map<String, Campaign> whole = new TreeMap<>();
  private final List<Position> positions = new ArrayList<>();
  private final Set<Long> routedOffsets = new HashSet<>();
  private final long[] reached;

  /**
   * Reads everything.
   *
   * @param topicIsWholeToItsEnd false if the topic has gaps, or may have been written to since it
   *     lost records
   */
  Reconstruction(KafkaData data, boolean topicIsWholeToItsEnd) {
    end = data.end();
    reached = new long[end.offsets().size()];
    List<StoredShard> stores =
        IntStream.range(0, TopicNames.SHARDS).mapToObj(data::readStore).toList();
    List<List<RoutedRecord>> unread = new ArrayList<>();
    for (StoredShard store : stores) {
      positions.add(store.position());
      unread.add(new ArrayList<>());
      noteReached(store.position());
    }
    Replay topic = new Replay(List.of(), List.of());
    data.readInput(
        record -> {
          topic.apply(record);
          int shard = RoutedRecords.destinationOf(record);
          if (shard >= 0 && !positions.get(shard).hasRead(record)) {
            unread.get(shard).add(record);
          }
        });
    inTopic = topic.campaigns();
    whole.putAll(inTopic);
    for (int shard = 0; shard < TopicNames.SHARDS; shard++) {
      StoredShard store = stores.get(shard);
      List<Campaign> stored = store.campaigns();
      List<RoutedRecord> records = unread.get(shard);
      Replay replay = new Replay(stored, records);
      inStores.putAll(replay.campaigns());
      boolean topicLacksSome = addRouted(data, shard, records);
      boolean trustTopic =
          topicIsWholeToItsEnd && !topicLacksSome && end.hasReached(positions.get(shard));
      merge(store, topicLacksSome ? new Replay(stored, records) : replay, trustTopic);
    }
  }

  /** The campaigns, by name. */
  Map<String, Campaign> campaigns() {
    return whole;
  }

  /** How far the topic is known to have reached in a partition. That may be past its end. */
  long reached(int partition) {
    return reached[partition];
  }

  /** Whether the record that the topic's one partition had at this offset is known elsewhere. */
  boolean isKnown(long offset, boolean storesAreWhole) {
    return routedOffsets.contains(offset)
        || (storesAreWhole && positions.stream().allMatch(p -> p.next(end.topicId(), 0) > offset));
  }

  /** What must follow the topic's records for a replay of them to give these campaigns. */
  Corrections missingFromTopic() {
    return new Corrections(inTopic, whole);
  }

  /** What the shards will still lack once they have read the topic to its end. */
  Corrections missingFromStores() {
    return new Corrections(inStores, whole);
  }

  /** Adds the unread records that only the shard's own topic has; true if there are any. */
  private boolean addRouted(KafkaData data, int shard, List<RoutedRecord> unread) {
    Set<Identity> known = new HashSet<>();
    unread.forEach(record -> known.add(Identity.of(record)));
    List<RoutedRecord> lost = new ArrayList<>();
    data.readRouted(
        shard,
        record -> {
          if (!record.getTopicId().equals(end.topicId()) || positions.get(shard).hasRead(record)) {
            return;
          }
          noteReached(Position.START.after(record));
          if (RoutedRecords.destinationOf(record) >= 0 && known.add(Identity.of(record))) {
            lost.add(record);
            routedOffsets.add(record.getOffset());
          }
        });
    unread.addAll(lost);
    // A lost record came before any that has been given its offset since.
    unread.sort(Comparator.comparing(RoutedRecord::getOffset));
    Set<Long> taken = new HashSet<>();
    if (!unread.stream().allMatch(record -> taken.add(record.getOffset()))) {
      unread.sort(Comparator.comparing(RoutedRecord::getTime));
    }
    return !lost.isEmpty();
  }

  private record Identity(int partition, long offset, long time, long request) {
    static Identity of(RoutedRecord r) {
      return new Identity(r.getPartition(), r.getOffset(), r.getTime(), r.getRequest());
    }
  }

  private void merge(StoredShard store, Replay replay, boolean trustTopic) {
    if (!trustTopic) {
      whole.values().removeIf(c -> replay.hasDeleted(c.name()) || store.hasDeleted(c));
    }
    replay
        .campaigns()
        .forEach(
            (name, campaign) ->
                whole.merge(
                    name,
                    campaign,
                    (ofTopic, ofStore) ->
                        trustTopic ? union(ofTopic, ofStore) : union(ofStore, ofTopic)));
  }

  /** The first campaign, with the runs of the second whose seeds it does not know. */
  private static Campaign union(Campaign first, Campaign second) {
    Campaign union = new Campaign(first.name(), first.version(), first.settings(), first.entries());
    for (Entry entry : second.entries()) {
      Entry own = first.entry(entry.role(), entry.seed());
      if (own.run() == null && own.retracted().isEmpty()) {
        entry
            .retracted()
            .forEach(values -> union.retractValues(entry.role(), entry.seed(), values));
        if (entry.run() != null) {
          union.add(entry.run(), false, entry.time());
        }
      }
    }
    return union;
  }

  private void noteReached(Position position) {
    Arrays.setAll(reached, p -> Math.max(reached[p], position.next(end.topicId(), p)));
  }
}
