package io.carpool.stream;

import io.carpool.stream.records.TopicNames;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.ExecutionException;
import java.util.function.Consumer;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.streams.CloseOptions;
import org.apache.kafka.streams.KafkaStreams;
import org.apache.kafka.streams.StreamsMetadata;
import org.jspecify.annotations.Nullable;

/** One instance of the topology on a cluster: its life, and which campaigns are where. */
public final class Engine implements AutoCloseable {
  /** The campaigns are shared among instances in this many parts. */
  public static final int SHARDS = TopicNames.SHARDS;

  /**
   * How to run.
   *
   * @param connection bootstrap.servers, and any other client settings
   * @param instance tells this instance from all others, and is the same after a restart
   * @param address HOST:PORT, where other instances reach this one
   * @param stateFolder scratch space for Kafka Streams
   * @param warn told of what the operator should mend
   * @param fail told why the engine has stopped for good
   */
  public record Options(
      Map<String, String> connection,
      String instance,
      String address,
      Path stateFolder,
      Consumer<String> warn,
      Consumer<String> fail) {}

  private final InstanceState host = new InstanceState(Runtime.getRuntime().maxMemory());
  private final Options options;
  private final Admin admin;
  private final Sender sender;
  private final ReadBarrier barrier;
  private final KafkaStreams streams;
  private final HangingTransactionAborter aborter;
  private final String clusterId;

  private volatile List<Shard> provenCurrent = List.of();

  private Engine(Options options, Admin admin, Topics topics) {
    this.options = options;
    this.admin = admin;
    clusterId = topics.runsId();
    streams = StreamsSetup.create(options, topics, host);
    streams.setUncaughtExceptionHandler(
        new Failures(options.fail(), () -> streams.metadataForLocalThreads().isEmpty()));
    streams.setStateListener((now, before) -> host.isRunning = now == KafkaStreams.State.RUNNING);
    streams.start();
    sender = new Sender(options.connection(), host);
    barrier = new ReadBarrier(admin, sender, host, topics);
    aborter = new HangingTransactionAborter(admin, host);
  }

  /** Prepares the topics and starts; the campaigns follow a moment later. */
  public static Engine start(Options options) throws InterruptedException {
    Map<String, Object> config = new HashMap<>();
    config.put("request.timeout.ms", 10_000);
    config.put("retry.backoff.ms", 20);
    config.putAll(options.connection());
    // Kafka refuses one below the request timeout, which the user may have raised.
    config.putIfAbsent(
        "default.api.timeout.ms",
        10_000 + Integer.parseInt(String.valueOf(config.get("request.timeout.ms"))));
    Admin admin = null;
    try {
      admin = Admin.create(config);
      return new Engine(options, admin, Topics.prepare(admin, options.warn()));
    } catch (ExecutionException | KafkaException | NumberFormatException e) {
      if (admin != null) {
        admin.close(Duration.ZERO);
      }
      throw new CannotStart(
          "Kafka at "
              + options.connection().get("bootstrap.servers")
              + " cannot be used. Check --bootstrap-servers and --kafka-config",
          e);
    }
  }

  /** The campaign, if its part is on this instance. It need not exist yet. */
  public @Nullable LocalCampaign local(String name) {
    Shard shard = host.shards.get(TopicNames.shardOf(name));
    return shard == null ? null : new LocalCampaign(name, shard, host, sender, barrier);
  }

  /** The HOST:PORT of the other instance that has this campaign. */
  public String owner(String name) {
    TopicPartition partition =
        new TopicPartition(TopicNames.ROUTED, TopicNames.shardOf(name));
    for (StreamsMetadata instance : others()) {
      if (instance.topicPartitions().contains(partition)) {
        return addressOf(instance);
      }
    }
    throw rebalancing();
  }

  /** The same for all instances that share campaigns, and for no others. */
  public String clusterId() {
    return clusterId;
  }

  /** Whether no campaign is on another instance. */
  public boolean hasAllCampaigns() {
    return host.shards.size() == SHARDS;
  }

  /** The HOST:PORT of every other instance. */
  public List<String> peers() {
    return others().stream().map(Engine::addressOf).toList();
  }

  /** The campaigns on this instance, and which of the {@link #SHARDS} parts they make up. */
  public record Listing(Set<Integer> shards, List<View> campaigns) {}

  /** Every campaign here, up to date. */
  public Listing list() {
    Map<Integer, Shard> shards = Map.copyOf(host.shards);
    barrier.await(shards.values(), LocalCampaign.READ_TIMEOUT);
    List<View> views = new ArrayList<>();
    for (Shard shard : shards.values()) {
      for (String name : new TreeSet<>(shard.names())) {
        View view = new LocalCampaign(name, shard, host, sender, barrier).viewAsApplied();
        if (view != null) {
          views.add(view);
        }
      }
    }
    if (shards.values().stream().anyMatch(Shard::isClosed)) {
      throw rebalancing();
    }
    return new Listing(shards.keySet(), views);
  }

  /** Throws {@link Unavailable} unless Kafka answers and the campaigns here have been loaded. */
  public void checkReady() {
    List<Shard> shards = List.copyOf(host.shards.values());
    if (!host.isRunning) {
      throw rebalancing();
    }
    if (provenCurrent.containsAll(shards)) {
      barrier.ends();
    } else {
      barrier.await(shards, Duration.ofSeconds(2));
      provenCurrent = shards;
    }
  }

  /** How many records of {@code carpool.runs} are still to be read. */
  public long lag() {
    return barrier.lag();
  }

  /** How many records this instance has sent to {@code carpool.rejected} since it started. */
  public long rejected() {
    return host.rejected.get();
  }

  /** Grows whenever a report on this instance changes. */
  public long changes() {
    return host.reports.count();
  }

  /** Waits until {@link #changes} has passed {@code seen}, or the time is up. */
  public void awaitChange(long seen, Duration most) {
    host.reports.await(most, () -> host.reports.count() > seen);
  }

  /** Commits, and hands the campaigns to the other instances. */
  @Override
  public void close() {
    aborter.close();
    sender.close();
    streams.close(
        CloseOptions.groupMembershipOperation(CloseOptions.GroupMembershipOperation.LEAVE_GROUP)
            .withTimeout(Duration.ofSeconds(10)));
    admin.close(Duration.ZERO);
    host.close();
  }

  /** The answer while it is not known where a campaign is. */
  public static Unavailable rebalancing() {
    return new Unavailable("the service is starting, or moving campaigns between instances");
  }

  private List<StreamsMetadata> others() {
    List<StreamsMetadata> others;
    try {
      others =
          streams.metadataForAllStreamsClients().stream()
              .filter(instance -> !addressOf(instance).equals(options.address()))
              .toList();
    } catch (IllegalStateException | KafkaException notRunning) {
      throw rebalancing();
    }
    if (others.isEmpty() && host.isRunning && !hasAllCampaigns()) {
      throw new Unavailable(
          "some campaigns are on no instance that this one can name. If that lasts, another also"
              + " goes by "
              + options.address()
              + ": give each its own --host or --advertised-host");
    }
    return others;
  }

  private static String addressOf(StreamsMetadata instance) {
    String host = instance.host();
    return (host.contains(":") ? "[" + host + "]" : host) + ":" + instance.port();
  }
}
