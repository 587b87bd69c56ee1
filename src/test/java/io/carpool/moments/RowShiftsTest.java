package io.carpool.moments;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;

/** {@link PairMomentsTest} holds the best shifts against two passes, and this the plain ones. */
class RowShiftsTest {
  private static final int BINS = 27;

  @Test
  void shouldShiftAlikeWithAndWithoutVectors() {
    List<double[]> plain = shifted(RowShifts.PLAIN);
    List<double[]> best = shifted(RowShifts.BEST);
    for (int k = 0; k < plain.size(); k++) {
      assertThat(best.get(k)).containsExactly(plain.get(k), within(1e-12));
    }
  }

  private static List<double[]> shifted(RowShifts shifts) {
    PairSecondMoments second = new PairSecondMoments(BINS);
    SquareMoments square = new SquareMoments(second.simulations());
    CrossMoments cross = new CrossMoments(second);
    List<double[]> state = new ArrayList<>(second.state());
    state.addAll(List.of(second.simulations().step, second.surrogates().step));
    state.addAll(List.of(square.diagonal, cross.diagonal));
    state.addAll(square.sums());
    state.addAll(cross.sums());
    Random random = new Random(2);
    state.forEach(sums -> Arrays.setAll(sums, j -> random.nextGaussian()));
    for (int i = 0; i < BINS; i++) {
      shifts.shift(square, i, 3, 7);
      shifts.shift(cross, i, 3, 7);
    }
    return state;
  }
}
