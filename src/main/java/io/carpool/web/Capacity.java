package io.carpool.web;

import java.nio.file.Path;

/**
 * How many threads and connections HTTP may use, and how they are shared among kinds of request.
 *
 * <p>HTTP takes half of what the process's limits leave after Kafka's needs. The other half is for
 * the broker's new files, for requests to other instances, and for the threads that Java must start
 * to obey SIGTERM.
 */
record Capacity(int threads, int connections) {
  static final int MOST_THREADS = 200;

  private static final int MOST_CONNECTIONS = 4000;
  private static final int MOST_EVENT_READERS = 100;
  private static final int FEWEST = 8;

  // An idle service with its embedded broker has about 90 threads and 230 open files.
  private static final int OTHER_THREADS = 115;
  private static final int OTHER_FILES = 240;

  static Capacity ofThisProcess() {
    long spareThreads = ProcessLimits.mostThreads(Path.of("/")) - OTHER_THREADS;
    return new Capacity(halfOf(spareThreads, MOST_THREADS), connectionsBeside(0));
  }

  /** Counts the open files again. A broker with much data holds many more than a new one. */
  Capacity withFilesRecounted() {
    return new Capacity(threads, connectionsBeside(ProcessLimits.openFiles()));
  }

  /** Each holds a thread and a connection for as long as it likes. */
  int eventReaders() {
    return Math.min(MOST_EVENT_READERS, Math.min(threads / 2, connections / 4));
  }

  /** Requests of the queues that may run at once. The other threads are for /health and files. */
  int running() {
    return Math.min((threads - eventReaders()) * 2 / 3, connections / 2);
  }

  /** Connections that requests may hold in queues that do not move. */
  int queued() {
    return connections / 2;
  }

  /** With more connections open than this, each is closed after its answer. */
  int keptAlive() {
    return connections / 4;
  }

  private static int connectionsBeside(long openFiles) {
    return halfOf(ProcessLimits.mostFiles() - Math.max(OTHER_FILES, openFiles), MOST_CONNECTIONS);
  }

  private static int halfOf(long spare, int most) {
    return (int) Math.max(FEWEST, Math.min(most, spare / 2));
  }
}
