package io.carpool.linalg;

import io.carpool.Internal;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.atomic.AtomicReferenceArray;
import java.util.function.Function;

/**
 * Shares independent pieces of work among a few threads, of which the caller's is one. A piece may
 * share out its own work in turn, and then gets the threads that have become free. Interrupting the
 * caller cancels all of them, which a parallel stream cannot do.
 */
@Internal
public final class Workers {
  /** Carpool often runs on a login node, whose cores belong to everyone. */
  private static final int MOST_THREADS = 4;

  private final Semaphore spare;

  public Workers(int threads) {
    spare = new Semaphore(Math.max(1, threads) - 1);
  }

  /** The property {@code carpool.threads}; or else what {@link #threadsOn} gives. */
  public static int defaultThreads() {
    return Integer.getInteger(
        "carpool.threads", threadsOn(Runtime.getRuntime().availableProcessors()));
  }

  /** Both of two cores; on a larger machine all but one, and at most four. */
  static int threadsOn(int cores) {
    return cores <= 2 ? cores : Math.min(MOST_THREADS, cores - 1);
  }

  /** Throws {@link CancellationException} if this thread is interrupted. */
  public static void checkCancelled() {
    if (Thread.currentThread().isInterrupted()) {
      throw new CancellationException();
    }
  }

  /** The result for each item, in the items' order. */
  public <T, R> List<R> map(List<T> items, Function<T, R> work) {
    return new Job<>(items, work).run();
  }

  private final class Job<T, R> {
    private final List<T> items;
    private final Function<T, R> work;
    private final AtomicReferenceArray<R> results;
    private final AtomicInteger next = new AtomicInteger();
    private final AtomicReference<Throwable> failure = new AtomicReference<>();
    private final List<Thread> helpers = new ArrayList<>();

    Job(List<T> items, Function<T, R> work) {
      this.items = items;
      this.work = work;
      results = new AtomicReferenceArray<>(items.size());
    }

    List<R> run() {
      do {
        startHelpers();
      } while (doNext());
      awaitHelpers();
      if (failure.get() instanceof Error error) {
        throw error;
      }
      if (failure.get() instanceof RuntimeException exception) {
        throw exception;
      }
      List<R> all = new ArrayList<>();
      for (int k = 0; k < items.size(); k++) {
        all.add(results.get(k));
      }
      return all;
    }

    private boolean doNext() {
      int k = next.getAndIncrement();
      if (k >= items.size() || failure.get() != null) {
        return false;
      }
      try {
        results.set(k, work.apply(items.get(k)));
      } catch (RuntimeException | Error e) {
        failure.compareAndSet(null, e);
      }
      return true;
    }

    private void startHelpers() {
      for (int left = items.size() - next.get(); left > 1 && spare.tryAcquire(); left--) {
        Thread helper = new Thread(this::help, "carpool-fit");
        helper.setDaemon(true);
        try {
          helper.start();
          helpers.add(helper);
        } catch (OutOfMemoryError atTheLimitOfThreads) {
          // The permit is not given back, so that the work goes on with the threads that it has.
          return;
        }
      }
    }

    private void help() {
      try {
        while (doNext()) {}
      } finally {
        spare.release();
      }
    }

    /** While the caller only waits, the helpers may use its place. */
    private void awaitHelpers() {
      if (helpers.isEmpty()) {
        return;
      }
      spare.release();
      boolean interrupted = false;
      for (Thread helper : helpers) {
        while (helper.isAlive()) {
          if (failure.get() != null) {
            helpers.forEach(Thread::interrupt);
          }
          try {
            helper.join();
          } catch (InterruptedException e) {
            interrupted = true;
            failure.compareAndSet(null, new CancellationException());
          }
        }
      }
      spare.acquireUninterruptibly();
      if (interrupted) {
        Thread.currentThread().interrupt();
      }
    }
  }
}
