package io.carpool.moments;

import io.carpool.linalg.VectorApi;

/** Shifts one row of the third and fourth moments, as {@link PairMoments} describes. */
interface RowShifts {
  /** With the loops that the moments have themselves. */
  RowShifts PLAIN =
      new RowShifts() {
        @Override
        public void shift(SquareMoments moments, int i, double k3, double k4) {
          moments.shiftRow(i, k3, k4);
        }

        @Override
        public void shift(CrossMoments moments, int i, double k3, double k4) {
          moments.shiftRow(i, k3, k4);
        }
      };

  /** The fastest that this JVM can run. */
  RowShifts BEST = VectorApi.ifFast(RowShifts.class, "VectorRowShifts").orElse(PLAIN);

  void shift(SquareMoments moments, int i, double k3, double k4);

  void shift(CrossMoments moments, int i, double k3, double k4);
}
