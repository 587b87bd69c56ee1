package io.carpool.cli.serving;

import com.sun.management.HotSpotDiagnosticMXBean;
import java.lang.management.ManagementFactory;

/**
 * Gives memory back to the machine once the service has gone quiet. Java's serial collector shrinks
 * the heap only in a full collection, which an idle process never has, so a backfill's garbage
 * would stay resident on the login node for weeks.
 */
final class IdleHeap {
  /** A full collection pauses the service, so it is not made for less garbage than this. */
  private static final long WORTH_A_COLLECTION = 32 << 20;

  // In percent of the heap, after a full collection.
  private static final String LEAST_FREE = "MinHeapFreeRatio";
  private static final String MOST_FREE = "MaxHeapFreeRatio";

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
      collectTightly();
      collectedAt = changes;
      sizeAfterCollection = runtime.totalMemory();
    }
  }

  /** Leaves little of the heap free, but only this once: a busy service would collect too often. */
  private static void collectTightly() {
    try {
      HotSpotDiagnosticMXBean java =
          ManagementFactory.getPlatformMXBean(HotSpotDiagnosticMXBean.class);
      String least = java.getVMOption(LEAST_FREE).getValue();
      String most = java.getVMOption(MOST_FREE).getValue();
      java.setVMOption(LEAST_FREE, "0");
      java.setVMOption(MOST_FREE, "4");
      System.gc();
      java.setVMOption(MOST_FREE, most);
      java.setVMOption(LEAST_FREE, least);
    } catch (IllegalArgumentException notHotSpot) {
      System.gc();
    }
  }
}
