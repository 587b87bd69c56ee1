package io.carpool.stream.workarounds;

import io.carpool.Internal;
import java.util.Set;
import java.util.concurrent.atomic.AtomicBoolean;

/**
 * Which shards Kafka has assigned to this instance, and which of them are loaded. Kafka Streams
 * does not tell an application about tasks that are still being restored, so {@link PromptConsumer}
 * takes the assignment from the consumer itself.
 */
@Internal
public final class ShardAssignment {
  private final Set<Integer> loaded;
  private volatile Set<Integer> assigned = Set.of();
  private volatile boolean running;
  private final AtomicBoolean stalled = new AtomicBoolean();

  /** {@code loaded} is a live view of the shards whose stores have been restored. */
  public ShardAssignment(Set<Integer> loaded) {
    this.loaded = loaded;
  }

  /** False while shards are being assigned or restored. */
  public boolean isRunning() {
    return running;
  }

  public void setRunning(boolean running) {
    this.running = running;
  }

  /**
   * Whether Kafka has given this shard to another instance. An instance that has to join the group
   * again has no shards at all for a moment, which says nothing of where they will go.
   */
  public boolean isElsewhere(int shard) {
    Set<Integer> here = assigned;
    return running && !here.isEmpty() && !here.contains(shard);
  }

  /** Notes that a request has timed out on a shard, perhaps for a transaction that hangs. */
  public void noteStall() {
    stalled.set(true);
  }

  /** Whether a stall has been noted since the last call. */
  boolean takeStall() {
    return stalled.getAndSet(false);
  }

  Set<Integer> assigned() {
    return assigned;
  }

  void setAssigned(Set<Integer> shards) {
    assigned = shards;
  }

  boolean isLoaded(int shard) {
    return loaded.contains(shard);
  }

  /** Whether the instance is running with exactly the shards that it was assigned. */
  boolean isSettled() {
    return running && assigned.equals(loaded);
  }
}
