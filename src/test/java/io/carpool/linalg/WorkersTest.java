package io.carpool.linalg;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.concurrent.FutureTask;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class WorkersTest {
  private static final List<Integer> FIVE = List.of(0, 1, 2, 3, 4);

  private final Workers workers = new Workers(3);
  private final AtomicInteger busy = new AtomicInteger();

  @Test
  void shouldLeaveACoreFreeOnALargerMachineAndTakeAtMostFour() {
    assertThat(IntStream.of(1, 2, 3, 4, 5, 64).map(Workers::threadsOn))
        .containsExactly(1, 2, 2, 3, 4, 4);
  }

  @Test
  void shouldKeepTheOrderAndTheLimitWhenWorkIsSharedOutAgain() {
    AtomicInteger most = new AtomicInteger();
    List<List<Integer>> results =
        workers.map(
            FIVE,
            outer ->
                workers.map(
                    FIVE,
                    inner -> {
                      most.accumulateAndGet(busy.incrementAndGet(), Math::max);
                      LockSupport.parkNanos(2_000_000);
                      busy.decrementAndGet();
                      return 5 * outer + inner;
                    }));
    assertThat(results.stream().flatMap(List::stream))
        .isEqualTo(IntStream.range(0, 25).boxed().toList());
    assertThat(most).hasValueLessThanOrEqualTo(3);
  }

  @Test
  void shouldPassOnAFailure() {
    assertThatThrownBy(() -> workers.map(FIVE, k -> 1 / (k - 3)))
        .isInstanceOf(ArithmeticException.class);
  }

  @Test
  void shouldCancelEveryThreadWhenTheCallerIsInterrupted() {
    FutureTask<List<Integer>> job =
        new FutureTask<>(
            () ->
                workers.map(
                    FIVE,
                    k -> {
                      busy.incrementAndGet();
                      try {
                        while (true) {
                          Workers.checkCancelled();
                          LockSupport.parkNanos(1_000_000);
                        }
                      } finally {
                        busy.decrementAndGet();
                      }
                    }));
    Thread caller = new Thread(job);
    caller.start();
    await().until(() -> busy.get() == 3);
    caller.interrupt();
    assertThatThrownBy(job::get).hasCauseInstanceOf(CancellationException.class);
    assertThat(busy).hasValue(0);
  }
}
