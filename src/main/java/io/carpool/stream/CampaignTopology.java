package io.carpool.stream;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import java.util.zip.CRC32;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.streams.StreamsBuilder;
import org.apache.kafka.streams.Topology;
import org.apache.kafka.streams.kstream.Consumed;
import org.apache.kafka.streams.kstream.Named;
import org.apache.kafka.streams.kstream.Repartitioned;
import org.apache.kafka.streams.processor.StreamPartitioner;
import org.apache.kafka.streams.state.KeyValueStore;
import org.apache.kafka.streams.state.StoreBuilder;
import org.apache.kafka.streams.state.Stores;

/**
 * carpool.runs → {@link Router} → one of six partitions → {@link Shard} → the output topics.
 *
 * <p>The names and the number of partitions here decide where stored data lies, so they must never
 * change.
 */
final class CampaignTopology {
  static final String APPLICATION = "carpool";
  static final int PARTITIONS = 6;
  static final String ROUTED_TOPIC = APPLICATION + "-campaigns-repartition";
  static final String RUNS_STORE = "runs";
  static final String MOMENTS_STORE = "moments";
  static final String HISTORY_STORE = "history";

  private CampaignTopology() {}

  /** By the name alone, since Java and librdkafka producers hash the same key differently. */
  static int partitionOf(String campaign) {
    CRC32 crc = new CRC32();
    crc.update(campaign.getBytes(UTF_8));
    return (int) (crc.getValue() % PARTITIONS);
  }

  static List<String> changelogs() {
    return Stream.of(RUNS_STORE, MOMENTS_STORE, HISTORY_STORE)
        .map(store -> APPLICATION + "-" + store + "-changelog")
        .toList();
  }

  static Topology build(InputReader input, Host host) {
    StreamsBuilder builder = new StreamsBuilder();
    // The cache folds the counters, which change with every run, into one write for each commit.
    builder.addStateStore(store(RUNS_STORE).withCachingEnabled());
    builder.addStateStore(store(MOMENTS_STORE));
    builder.addStateStore(store(HISTORY_STORE));
    builder.stream(
            Topics.RUNS,
            Consumed.with(Serdes.ByteArray(), Serdes.ByteArray())
                .withName("input")
                // A foreign record's own time may be negative, which would stop the stream.
                .withTimestampExtractor((record, partitionTime) -> Math.max(0, record.timestamp())))
        .process(() -> new Router(input.topicId(), host), Named.as("router"))
        .repartition(
            Repartitioned.with(Serdes.Integer(), Serdes.ByteArray())
                .withName("campaigns")
                .withNumberOfPartitions(PARTITIONS)
                .withStreamPartitioner(byKey()))
        .process(
            () -> new Shard(input, host),
            Named.as("shard"),
            RUNS_STORE,
            MOMENTS_STORE,
            HISTORY_STORE);
    Topology topology = builder.build();
    for (String topic : new String[] {Topics.STATUS, Topics.ESTIMATES, Topics.REJECTED}) {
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
   * In memory, and restored from its changelog at each start. The runs are on the heap anyway, and
   * RocksDB would add a native library, and files that a crash makes it wipe.
   */
  private static StoreBuilder<KeyValueStore<String, byte[]>> store(String name) {
    return Stores.keyValueStoreBuilder(
            Stores.inMemoryKeyValueStore(name), Serdes.String(), Serdes.ByteArray())
        .withLoggingEnabled(Map.of("segment.bytes", Integer.toString(16 << 20)));
  }
}
