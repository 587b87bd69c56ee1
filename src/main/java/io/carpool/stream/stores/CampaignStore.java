package io.carpool.stream.stores;

import io.carpool.stream.records.Avro;
import io.carpool.stream.records.Chunks;
import io.carpool.stream.records.TopicNames;
import io.carpool.stream.records.SettingsCodec;
import io.carpool.Internal;
import io.carpool.avro.CampaignRecord;
import io.carpool.avro.CheckpointRecord;
import io.carpool.avro.ChunkRecord;
import io.carpool.avro.EntryRecord;
import io.carpool.avro.HistoryRecord;
import io.carpool.avro.PointRecord;
import io.carpool.avro.SettingsRecord;
import io.carpool.campaign.Campaign;
import io.carpool.campaign.Checkpoint;
import io.carpool.campaign.Entry;
import io.carpool.campaign.History;
import io.carpool.campaign.Role;
import io.carpool.campaign.Run;
import io.carpool.campaign.Settings;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.function.BiConsumer;
import org.apache.kafka.common.serialization.StringSerializer;
import org.apache.kafka.streams.processor.api.ProcessingContext;
import org.apache.kafka.streams.state.KeyValueIterator;
import org.apache.kafka.streams.state.KeyValueStore;
import org.jspecify.annotations.Nullable;

/**
 * The one owner of how a campaign lies in the state stores.
 *
 * <pre>
 * runs     /campaigns/NAME        CampaignRecord
 *          NAME/runs/ROLE/SEED    EntryRecord
 *          NAME/settings/INDEX    chunks of a SettingsRecord
 *          NAME/incoming/INDEX    chunks of one that is still arriving
 * moments  NAME/checkpoint        CheckpointRecord
 *          NAME/moments/INDEX     chunks of the sums
 * history  NAME/points            HistoryRecord
 * </pre>
 */
@Internal
public final class CampaignStore {
  private static final String CAMPAIGNS = "/campaigns/";
  private static final String SETTINGS = "settings";
  private static final String INCOMING = "incoming";
  private static final String MOMENTS = "moments";

  private final String name;
  private final KeyValueStore<String, byte[]> runs;
  private final KeyValueStore<String, byte[]> moments;
  private final KeyValueStore<String, byte[]> history;

  public CampaignStore(ProcessingContext context, String name) {
    this.name = name;
    runs = context.getStateStore(TopicNames.RUNS_STORE);
    moments = context.getStateStore(TopicNames.MOMENTS_STORE);
    history = context.getStateStore(TopicNames.HISTORY_STORE);
  }

  public static List<String> namesIn(KeyValueStore<String, byte[]> runs) {
    List<String> names = new ArrayList<>();
    scan(runs, CAMPAIGNS, (key, value) -> names.add(key.substring(CAMPAIGNS.length())));
    return names;
  }

  public CampaignRecord counters() {
    byte[] stored = runs.get(CAMPAIGNS + name);
    if (stored == null) {
      return new CampaignRecord(0L, 0L, false, -1L, new HashMap<>());
    }
    return Avro.decode(stored, CampaignRecord.class);
  }

  public Campaign load(CampaignRecord counters) {
    List<Entry> entries = new ArrayList<>();
    scan(runs, name + "/runs/", (key, value) -> entries.add(entryOf(value)));
    byte[] settings = joined(runs, SETTINGS);
    return new Campaign(
        name,
        new Campaign.Version(counters.getSequence(), counters.getRevisedAt()),
        settings == null
            ? Settings.NONE
            : SettingsCodec.fromRecord(Avro.decode(settings, SettingsRecord.class)),
        entries);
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
    runs.put(name + "/runs/" + entry.role().word() + "/" + entry.seed(), Avro.encode(record));
  }

  public void put(Settings settings, long version) {
    byte[] encoded = Avro.encode(SettingsCodec.toRecord(name, settings));
    clear(runs, name + "/" + SETTINGS + "/");
    Chunks.split(name, SETTINGS, version, encoded).forEach(chunk -> put(runs, SETTINGS, chunk));
  }

  /** Keeps a chunk of a large command. After the last, returns them all joined, if they belong. */
  public byte @Nullable [] collect(ChunkRecord chunk) {
    put(runs, INCOMING, chunk);
    if (chunk.getIndex() < chunk.getCount() - 1) {
      return null;
    }
    byte[] whole = joined(runs, INCOMING);
    clear(runs, name + "/" + INCOMING + "/");
    return whole;
  }

  /** The writes that store a checkpoint. Spread over commits, they leave it whole or void. */
  public List<Runnable> writesOf(Checkpoint checkpoint) {
    List<Runnable> writes = new ArrayList<>();
    writes.add(() -> clear(moments, name + "/"));
    for (ChunkRecord chunk :
        Chunks.split(name, MOMENTS, checkpoint.sequence(), checkpoint.moments())) {
      writes.add(() -> put(moments, MOMENTS, chunk));
    }
    List<Integer> used = Arrays.stream(checkpoint.used()).boxed().toList();
    List<PointRecord> points =
        checkpoint.history().stream()
            .map(
                p ->
                    new PointRecord(
                        p.pairs(), p.surrogates(), p.error(), p.sampleError(), p.time()))
            .toList();
    byte[] ofHistory = Avro.encode(new HistoryRecord(checkpoint.sequence(), points));
    byte[] ofMoments =
        Avro.encode(new CheckpointRecord(checkpoint.layout(), checkpoint.sequence(), used));
    writes.add(
        () -> {
          history.put(name + "/points", ofHistory);
          moments.put(name + "/checkpoint", ofMoments);
        });
    return writes;
  }

  public @Nullable Checkpoint checkpoint() {
    byte[] described = moments.get(name + "/checkpoint");
    byte[] points = history.get(name + "/points");
    byte[] sums = described == null ? null : joined(moments, MOMENTS);
    if (described == null || points == null || sums == null) {
      return null;
    }
    CheckpointRecord record = Avro.decode(described, CheckpointRecord.class);
    HistoryRecord before = Avro.decode(points, HistoryRecord.class);
    if (before.getSequence() != record.getSequence()) {
      return null;
    }
    return new Checkpoint(
        record.getLayout(),
        record.getSequence(),
        record.getUsed().stream().mapToInt(Integer::intValue).toArray(),
        sums,
        before.getPoints().stream()
            .map(
                p ->
                    new History.Point(
                        p.getPairs(),
                        p.getSurrogates(),
                        p.getError(),
                        p.getSampleError(),
                        p.getTime()))
            .toList());
  }

  public void deleteAll() {
    runs.delete(CAMPAIGNS + name);
    List.of(runs, moments, history).forEach(store -> clear(store, name + "/"));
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

  private void put(KeyValueStore<String, byte[]> store, String value, ChunkRecord chunk) {
    store.put(name + "/" + value + "/" + chunk.getIndex(), Avro.encode(chunk));
  }

  private byte @Nullable [] joined(KeyValueStore<String, byte[]> store, String value) {
    return Chunks.join(
        index -> {
          byte[] chunk = store.get(name + "/" + value + "/" + index);
          return chunk == null ? null : Avro.decode(chunk, ChunkRecord.class);
        });
  }

  private static void clear(KeyValueStore<String, byte[]> store, String prefix) {
    List<String> keys = new ArrayList<>();
    scan(store, prefix, (key, value) -> keys.add(key));
    keys.forEach(store::delete);
  }

  private static void scan(
      KeyValueStore<String, byte[]> store, String prefix, BiConsumer<String, byte[]> action) {
    try (StringSerializer keys = new StringSerializer();
        KeyValueIterator<String, byte[]> found = store.prefixScan(prefix, keys)) {
      found.forEachRemaining(pair -> action.accept(pair.key, pair.value));
    }
  }
}
