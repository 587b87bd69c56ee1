package io.carpool.campaign;

import io.carpool.estimate.CovarianceEstimate;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.DoubleBuffer;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A campaign's moments and data checks: derived from its runs, and thrown away on a revision. */
final class Derived {
  /** Up to this many bins, a Cholesky factor is cheap enough for every report. */
  private static final int MOST_BINS_TO_FACTOR = 200;

  final Accumulator moments;
  final DataChecks checks;

  Derived(String campaign, Pairing pairing, Settings settings) {
    moments = new Accumulator(Method.of(pairing.layout(), settings), pairing.steps);
    checks = new DataChecks(campaign, pairing, moments);
  }

  @Nullable Boolean positiveDefinite() {
    if (moments.pairs.bins() > MOST_BINS_TO_FACTOR) {
      return null;
    }
    CovarianceEstimate paper = Attempt.of(moments::covariance).value();
    if (paper == null) {
      return null;
    }
    int pairs = moments.pairs.count();
    return Estimates.factorOf(paper, moments.method, pairs, moments.surrogates.count()) != null;
  }

  /** Takes settings that leave the moments as they are. */
  void use(Settings settings) {
    moments.method = Method.of(moments.method.layout(), settings);
  }

  Attempt<Snapshot> snapshot() {
    return moments.pairs.bins() == 0
        ? Attempt.failed(Attempt.of(moments::covariance).reason())
        : Attempt.of(() -> Snapshot.sharing(moments).copy());
  }

  Checkpoint checkpoint(long sequence) {
    List<double[]> state = moments.state();
    byte[] bytes = new byte[Math.toIntExact(bytesOf(state))];
    state.forEach(doubles(bytes)::put);
    return new Checkpoint(
        Checkpoint.LAYOUT,
        sequence,
        moments.method.layout().used(),
        bytes,
        List.copyOf(moments.history));
  }

  /** Takes the moments from the checkpoint, if they are of the same bins and runs. */
  boolean resume(Checkpoint checkpoint) {
    List<double[]> state = moments.state();
    if (checkpoint.layout() != Checkpoint.LAYOUT
        || !Arrays.equals(checkpoint.used(), moments.method.layout().used())
        || checkpoint.moments().length != bytesOf(state)) {
      return false;
    }
    state.forEach(doubles(checkpoint.moments())::get);
    return moments.resumeAfter(checkpoint.sequence(), checkpoint.history());
  }

  private static long bytesOf(List<double[]> state) {
    return state.stream().mapToLong(sums -> (long) Double.BYTES * sums.length).sum();
  }

  private static DoubleBuffer doubles(byte[] bytes) {
    return ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN).asDoubleBuffer();
  }
}
