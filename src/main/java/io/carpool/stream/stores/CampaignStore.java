package io.carpool.stream.stores;

import io.carpool.Internal;
import io.carpool.avro.CampaignRecord;
import io.carpool.avro.ChunkRecord;
import io.carpool.avro.EntryRecord;
import io.carpool.avro.SettingsRecord;
import io.carpool.campaign.Campaign;
import io.carpool.campaign.Entry;
import io.carpool.campaign.Role;
import io.carpool.campaign.Run;
import io.carpool.campaign.Settings;
import io.carpool.stream.records.Avro;
import io.carpool.stream.records.Chunks;
import io.carpool.stream.records.Position;
import io.carpool.stream.records.SettingsCodec;
import io.carpool.stream.records.TopicNames;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.function.Function;
import org.apache.kafka.common.serialization.StringSerializer;
import org.apache.kafka.streams.processor.api.ProcessingContext;
import org.apache.kafka.streams.state.KeyValueIterator;
import org.apache.kafka.streams.state.KeyValueStore;
import org.jspecify.annotations.Nullable;

/**
 * Where one campaign is stored, in the store named "runs".
 *
 * <pre>
 * /position              PositionRecord, one for the whole shard
 * /campaigns/NAME        CampaignRecord
 * NAME/runs/ROLE/SEED    EntryRecord
 * NAME/settings/INDEX    chunks of a SettingsRecord
 * NAME/incoming/INDEX    chunks of one that is still arriving
 * </pre>
 */
@Internal
public final class CampaignStore {
  static final String POSITION = "/position";
  static final String CAMPAIGNS = "/campaigns/";
  private static final String SETTINGS = "settings";
  private static final String INCOMING = "incoming";

  private final String name;
  private final KeyValueStore<String, byte[]> runs;
  private final CheckpointStore checkpoints;

  public CampaignStore(ProcessingContext context, String name) {
    this.name = name;
    runs = storeOf(context);
    checkpoints = new CheckpointStore(context, name);
  }

  /** The names of a shard's campaigns. */
  public static List<String> namesIn(ProcessingContext shard) {
    List<String> names = new ArrayList<>();
    scan(storeOf(shard), CAMPAIGNS, (key, value) -> names.add(key.substring(CAMPAIGNS.length())));
    return names;
  }

  /** How far a shard has read {@code carpool.runs}. */
  public static Position positionOf(ProcessingContext shard) {
    return Position.decode(storeOf(shard).get(POSITION));
  }

  public static void putPosition(ProcessingContext shard, Position position) {
    storeOf(shard).put(POSITION, position.encode());
  }

  public CheckpointStore checkpoints() {
    return checkpoints;
  }

  public CampaignRecord counters() {
    byte[] stored = runs.get(CAMPAIGNS + name);
    if (stored == null) {
      return new CampaignRecord(0L, 0L, false, -1L, new HashMap<>());
    }
    return Avro.decode(stored, CampaignRecord.class);
  }

  public Campaign load(CampaignRecord counters) {
    List<byte[]> entries = new ArrayList<>();
    scan(runs, entriesOf(name), (key, value) -> entries.add(value));
    return decode(name, counters, entries, runs::get);
  }

  public void put(CampaignRecord counters) {
    runs.put(CAMPAIGNS + name, Avro.encode(counters));
  }

  public void put(Entry entry) {
    Run run = entry.run();
    double[] x = run == null ? null : run.x();
    EntryRecord record =
        new EntryRecord(
            entry.role().word(),
            entry.seed(),
            run == null ? null : Avro.pack(run.values()),
            x == null ? null : Avro.pack(x),
            run == null ? null : run.cost(),
            entry.sequence(),
            entry.time(),
            entry.retracted(),
            entry.refusal());
    runs.put(keyOf(name, entry), Avro.encode(record));
  }

  public void put(Settings settings, long version) {
    byte[] encoded = Avro.encode(SettingsCodec.toRecord(name, settings));
    clear(runs, chunksOf(name, SETTINGS));
    Chunks.split(name, SETTINGS, version, encoded).forEach(chunk -> put(SETTINGS, chunk));
  }

  /**
   * Keeps a chunk of a large command. After the last chunk it returns the whole command, or null if
   * the chunks were not all of the same one.
   */
  public byte @Nullable [] collect(ChunkRecord chunk) {
    put(INCOMING, chunk);
    if (chunk.getIndex() < chunk.getCount() - 1) {
      return null;
    }
    byte[] whole = Chunks.joinEncoded(index -> runs.get(chunksOf(name, INCOMING) + index));
    clear(runs, chunksOf(name, INCOMING));
    return whole;
  }

  public void deleteAll() {
    runs.delete(CAMPAIGNS + name);
    clear(runs, name + "/");
    checkpoints.delete();
  }

  static String entriesOf(String campaign) {
    return campaign + "/runs/";
  }

  static String keyOf(String campaign, Entry entry) {
    return entriesOf(campaign) + entry.role().word() + "/" + entry.seed();
  }

  static Campaign decode(
      String name,
      CampaignRecord counters,
      Collection<byte[]> entries,
      Function<String, byte @Nullable []> store) {
    byte[] settings = Chunks.joinEncoded(index -> store.apply(chunksOf(name, SETTINGS) + index));
    return new Campaign(
        name,
        new Campaign.Version(counters.getSequence(), counters.getRevisedAt()),
        settings == null
            ? Settings.NONE
            : SettingsCodec.fromRecord(Avro.decode(settings, SettingsRecord.class)),
        entries.stream().map(CampaignStore::entryOf).toList());
  }

  static void clear(KeyValueStore<String, byte[]> store, String prefix) {
    List<String> keys = new ArrayList<>();
    scan(store, prefix, (key, value) -> keys.add(key));
    keys.forEach(store::delete);
  }

  private static Entry entryOf(byte[] stored) {
    EntryRecord record = Avro.decode(stored, EntryRecord.class);
    Role role = Role.parse(record.getRole());
    Run run = null;
    if (record.getValues() != null) {
      double[] x = record.getX() == null ? null : Avro.unpack(record.getX());
      run = new Run(role, record.getSeed(), Avro.unpack(record.getValues()), x, record.getCost());
    }
    return new Entry(
        role,
        record.getSeed(),
        run,
        record.getSequence(),
        record.getTime(),
        List.copyOf(record.getRetracted()),
        record.getRefusal());
  }

  private void put(String value, ChunkRecord chunk) {
    runs.put(chunksOf(name, value) + chunk.getIndex(), Avro.encode(chunk));
  }

  private static String chunksOf(String campaign, String value) {
    return campaign + "/" + value + "/";
  }

  private static KeyValueStore<String, byte[]> storeOf(ProcessingContext shard) {
    return shard.getStateStore(TopicNames.RUNS_STORE);
  }

  private static void scan(
      KeyValueStore<String, byte[]> store, String prefix, BiConsumer<String, byte[]> action) {
    try (StringSerializer keys = new StringSerializer();
        KeyValueIterator<String, byte[]> found = store.prefixScan(prefix, keys)) {
      found.forEachRemaining(pair -> action.accept(pair.key, pair.value));
    }
  }
}
