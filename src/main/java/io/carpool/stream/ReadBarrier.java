package io.carpool.stream;

import io.carpool.stream.scheduling.Uptime;
import io.carpool.stream.records.TopicNames;
import java.time.Duration;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ExecutionException;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.ListOffsetsOptions;
import org.apache.kafka.clients.admin.OffsetSpec;
import org.apache.kafka.common.TopicPartition;

/**
 * Proves that shards have read all that is in {@code carpool.runs}, so that no answer comes from
 * state that is still being restored, lags, or has moved to another instance.
 *
 * <p>It asks the broker where the topic ends. A shard that has seen the last record is current.
 * Otherwise a {@link Command.Sync} is sent after it, which reaches every shard.
 */
final class ReadBarrier {
  private static final int BROKER_TIMEOUT_MILLIS = 3000;
  private static final long RESEND_MILLIS = 2000;

  private final Admin admin;
  private final Sender sender;
  private final InstanceState host;
  private final String topicId;
  private final Map<TopicPartition, OffsetSpec> query = new HashMap<>();

  // The last sync of each partition, which serves all readers who saw the same end.
  private final long[] syncedAfter;
  private final long[] syncedAt;

  ReadBarrier(Admin admin, Sender sender, InstanceState host, Topics topics) {
    this.admin = admin;
    this.sender = sender;
    this.host = host;
    topicId = topics.runsId();
    syncedAfter = new long[topics.runsPartitions()];
    syncedAt = new long[topics.runsPartitions()];
    for (int partition = 0; partition < topics.runsPartitions(); partition++) {
      query.put(new TopicPartition(TopicNames.RUNS, partition), OffsetSpec.latest());
    }
  }

  /** Returns once the shards have read all that was written before the call. */
  void await(Collection<Shard> shards, Duration most) {
    long[] ends = ends();
    for (int partition = 0; partition < ends.length; partition++) {
      if (!haveRead(shards, partition, ends[partition])) {
        sync(partition, ends[partition]);
      }
    }
    boolean done = host.progress.await(most, () -> anyClosed(shards) || haveRead(shards, ends));
    if (!done || anyClosed(shards)) {
      host.readTimedOut.set(true);
      throw new Unavailable("the service is catching up with the runs that it was sent");
    }
  }

  /** How many records lie beyond the last one that a shard here has read. */
  long lag() {
    long[] ends = ends();
    List<Shard> shards = List.copyOf(host.shards.values());
    long lag = 0;
    for (int partition = 0; partition < ends.length; partition++) {
      long read = 0;
      for (Shard shard : shards) {
        read = Math.max(read, shard.position().next(topicId, partition));
      }
      lag += Math.max(0, ends[partition] - read);
    }
    return lag;
  }

  /** Throws {@link Unavailable} if the broker does not answer. */
  long[] ends() {
    long[] ends = new long[query.size()];
    try {
      admin
          .listOffsets(query, new ListOffsetsOptions().timeoutMs(BROKER_TIMEOUT_MILLIS))
          .all()
          .get()
          .forEach((partition, end) -> ends[partition.partition()] = end.offset());
      return ends;
    } catch (ExecutionException e) {
      throw new Unavailable("Kafka does not answer");
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new Unavailable("the service is stopping");
    }
  }

  private void sync(int partition, long end) {
    synchronized (this) {
      long now = Uptime.millis();
      if (syncedAt[partition] > 0
          && end <= syncedAfter[partition]
          && now - syncedAt[partition] < RESEND_MILLIS) {
        return;
      }
      syncedAfter[partition] = end;
      syncedAt[partition] = now;
    }
    sender.sync(partition);
  }

  private boolean haveRead(Collection<Shard> shards, long[] ends) {
    for (int partition = 0; partition < ends.length; partition++) {
      if (!haveRead(shards, partition, ends[partition])) {
        return false;
      }
    }
    return true;
  }

  private boolean haveRead(Collection<Shard> shards, int partition, long end) {
    return shards.stream().allMatch(shard -> shard.position().next(topicId, partition) >= end);
  }

  private static boolean anyClosed(Collection<Shard> shards) {
    return shards.stream().anyMatch(Shard::isClosed);
  }
}
