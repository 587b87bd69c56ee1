package io.carpool.stream;

import io.carpool.stream.scheduling.Signal;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;

/** What the stream thread shares with the rest of this instance. */
final class InstanceState implements AutoCloseable {

  /** The partitions of campaigns that are here, by number. */
  final Map<Integer, Shard> shards = new ConcurrentHashMap<>();

  /** Those too that are still being restored. */
  volatile Set<Integer> assignedShards = Set.of();

  /** The records that a request waits on, by their {@link Router#REQUEST_HEADER}. */
  final Map<Long, CompletableFuture<Receipt>> receipts = new ConcurrentHashMap<>();

  /** Raised on any progress. */
  final Signal progress = new Signal();

  /** Raised when a report changes. */
  final Signal reports = new Signal();

  /**
   * The number of the last record that this instance sent. Until that one comes, more is on its
   * way, and work is batched; with it, the work is done at once.
   */
  volatile long latestRequest = -1;

  /** False while shards are being assigned or restored. */
  volatile boolean isRunning;

  /** Set when a read gives up, which may be for a transaction that hangs. */
  final AtomicBoolean readTimedOut = new AtomicBoolean();

  final AtomicLong rejected = new AtomicLong();
  final Memory memory;

  // Two workers, so that a small campaign never queues behind a large one.
  final ExecutorService smallAnalyses =
      Executors.newSingleThreadExecutor(daemon("carpool-analysis-small"));
  final ExecutorService largeAnalyses =
      Executors.newSingleThreadExecutor(daemon("carpool-analysis-large"));

  InstanceState(long heap) {
    memory = new Memory(heap);
  }

  /** Milliseconds until a shard has work to do. For the stream thread. */
  long nextAlarm() {
    long soonest = CampaignRefresher.IDLE;
    for (Shard shard : shards.values()) {
      soonest = Math.min(soonest, shard.scheduler.nextAlarm());
    }
    return soonest;
  }

  @Override
  public void close() {
    smallAnalyses.shutdownNow();
    largeAnalyses.shutdownNow();
  }

  static ThreadFactory daemon(String name) {
    return work -> {
      Thread thread = new Thread(work, name);
      thread.setDaemon(true);
      return thread;
    };
  }
}
