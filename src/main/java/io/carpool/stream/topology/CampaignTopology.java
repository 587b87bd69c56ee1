package io.carpool.stream.topology;

import io.carpool.Internal;
import io.carpool.stream.records.TopicNames;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.LongPredicate;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.streams.StreamsBuilder;
import org.apache.kafka.streams.Topology;
import org.apache.kafka.streams.kstream.Consumed;
import org.apache.kafka.streams.kstream.Named;
import org.apache.kafka.streams.kstream.Repartitioned;
import org.apache.kafka.streams.processor.StreamPartitioner;
import org.apache.kafka.streams.processor.api.ProcessorSupplier;
import org.apache.kafka.streams.state.KeyValueStore;
import org.apache.kafka.streams.state.StoreBuilder;
import org.apache.kafka.streams.state.Stores;

/**
 * carpool.runs → {@link Router} → one of six partitions → a shard → the output topics.
 *
 * <p>The names of its nodes are part of the names of Kafka's internal topics, so they must never
 * change.
 */
@Internal
public final class CampaignTopology {
  private CampaignTopology() {}

  /**
   * Builds the topology.
   *
   * @param topicId that of {@code carpool.runs}
   * @param isLatestRequest whether a record is the last that this instance has sent
   * @param shards makes the processor of one partition of campaigns
   */
  public static Topology build(
      String topicId,
      LongPredicate isLatestRequest,
      ProcessorSupplier<Integer, byte[], String, byte[]> shards) {
    StreamsBuilder builder = new StreamsBuilder();
    // The cache folds the counters, which change with every run, into one write for each commit.
    builder.addStateStore(store(TopicNames.RUNS_STORE).withCachingEnabled());
    builder.addStateStore(store(TopicNames.MOMENTS_STORE));
    builder.addStateStore(store(TopicNames.HISTORY_STORE));
    builder.stream(
            TopicNames.RUNS,
            Consumed.with(Serdes.ByteArray(), Serdes.ByteArray())
                .withName("input")
                // A record from another producer may have a negative time, which would stop the
                // stream.
                .withTimestampExtractor((record, partitionTime) -> Math.max(0, record.timestamp())))
        .process(() -> new Router(topicId, isLatestRequest), Named.as("router"))
        .repartition(
            Repartitioned.with(Serdes.Integer(), Serdes.ByteArray())
                .withName("campaigns")
                .withNumberOfPartitions(TopicNames.SHARDS)
                .withStreamPartitioner(byKey()))
        .process(
            shards,
            Named.as("shard"),
            TopicNames.RUNS_STORE,
            TopicNames.MOMENTS_STORE,
            TopicNames.HISTORY_STORE);
    Topology topology = builder.build();
    for (String topic :
        new String[] {TopicNames.STATUS, TopicNames.ESTIMATES, TopicNames.REJECTED}) {
      topology.addSink(
          topic, topic, Serdes.String().serializer(), Serdes.ByteArray().serializer(), "shard");
    }
    return topology;
  }

  @SuppressWarnings("removal") // The interface's only abstract method is the deprecated one.
  private static StreamPartitioner<Integer, byte[]> byKey() {
    return (topic, partition, value, count) -> Optional.of(Set.of(partition));
  }

  /**
   * A store is kept in memory, and restored from its changelog at each start. The runs are on the
   * heap anyway, and RocksDB would add a native library, and files that a crash makes it wipe.
   */
  private static StoreBuilder<KeyValueStore<String, byte[]>> store(String name) {
    return Stores.keyValueStoreBuilder(
            Stores.inMemoryKeyValueStore(name), Serdes.String(), Serdes.ByteArray())
        .withLoggingEnabled(Map.of("segment.bytes", Integer.toString(16 << 20)));
  }
}
