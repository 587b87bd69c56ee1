package io.carpool.stream;

import io.carpool.stream.records.TopicNames;
import io.carpool.stream.scheduling.WorkerThreads;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Stops all reads and writes once {@code carpool.runs} is found to be shorter than what the shards
 * have read of it, until the topic has been mended. Kafka gives the offsets of lost records to new
 * ones, which a shard would take for a replay and skip.
 */
final class LostRecordsAlarm implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(LostRecordsAlarm.class);
  private static final int RETRY_SECONDS = 2;

  private final Runnable mend;
  private final AtomicBoolean raised = new AtomicBoolean();
  private final ScheduledExecutorService thread = WorkerThreads.thread("carpool-mender");

  LostRecordsAlarm(Runnable mend) {
    this.mend = mend;
  }

  /** Throws {@link Unavailable} while the topic is being mended. */
  void check() {
    if (raised.get()) {
      throw unavailable();
    }
  }

  /** Starts the mending unless it is under way, and returns the answer for the request. */
  Unavailable raise() {
    if (raised.compareAndSet(false, true)) {
      thread.execute(this::mend);
    }
    return unavailable();
  }

  @Override
  public void close() {
    thread.shutdownNow();
  }

  @SuppressWarnings("FutureReturnValueIgnored") // Each try catches its own faults.
  private void mend() {
    try {
      mend.run();
      raised.set(false);
    } catch (RuntimeException e) {
      LOG.warn("{} could not be mended yet", TopicNames.RUNS, e);
      thread.schedule(this::mend, RETRY_SECONDS, TimeUnit.SECONDS);
    }
  }

  private static Unavailable unavailable() {
    return new Unavailable(
        "Kafka has lost records of " + TopicNames.RUNS + ", and the service is writing them again");
  }
}
