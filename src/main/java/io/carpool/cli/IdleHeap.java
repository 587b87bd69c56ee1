package io.carpool.cli;

/**
 * Gives memory back to the machine once the service has gone quiet. Java's serial collector shrinks
 * the heap only in a full collection, which an idle process never has, so a backfill's garbage
 * would stay resident on the login node for weeks.
 */
final class IdleHeap {
  /** A full collection pauses the service, so it is not made for less garbage than this. */
  private static final long WORTH_A_COLLECTION = 32 << 20;

  private long lastChanges = -1;
  private long collectedAt = -1;
  private long sizeAfterCollection;

  /** To be called every few seconds, with a count that grows whenever a report changes. */
  void shrinkIfQuiet(long changes) {
    Runtime runtime = Runtime.getRuntime();
    boolean quiet = changes == lastChanges;
    lastChanges = changes;
    if (quiet
        && changes != collectedAt
        && runtime.totalMemory() > sizeAfterCollection + WORTH_A_COLLECTION) {
      System.gc();
      collectedAt = changes;
      sizeAfterCollection = runtime.totalMemory();
    }
  }
}
