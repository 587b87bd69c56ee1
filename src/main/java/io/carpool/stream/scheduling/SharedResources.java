package io.carpool.stream.scheduling;

import io.carpool.Internal;

/**
 * What the campaigns of one instance share, and what each needs to keep its report up to date.
 *
 * @param progress raised whenever something happens that a request may be waiting for
 * @param reports raised when a report changes
 */
@Internal
public record SharedResources(
    WorkerThreads workers, HeapShares memory, Signal progress, Signal reports)
    implements AutoCloseable {

  /** The resources of an instance with a heap of this many bytes. */
  public SharedResources(long heap) {
    this(new WorkerThreads(), new HeapShares(heap), new Signal(), new Signal());
  }

  @Override
  public void close() {
    workers.close();
  }
}
