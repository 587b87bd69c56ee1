package io.carpool.linalg;

/**
 * Collects the sweeps of rotations that turn a basis into eigenvectors. They are applied many at a
 * time, so that each strip of the basis is read into the cache once for all of them.
 */
final class Rotations {
  private static final int SWEEPS = 24;

  private final Strips basis;
  private final double[][] cosines;
  private final double[][] sines;
  private final int[] firsts = new int[SWEEPS];
  private final int[] lasts = new int[SWEEPS];
  private int count;

  Rotations(Strips basis, int size) {
    this.basis = basis;
    cosines = Dense.zeros(SWEEPS, size).rows();
    sines = Dense.zeros(SWEEPS, size).rows();
  }

  /** Where the sweep under way puts its cosines. */
  double[] cosines() {
    return cosines[count];
  }

  double[] sines() {
    return sines[count];
  }

  /** Ends a sweep that rotated the rows from {@code first} to {@code last}. */
  void endSweep(int first, int last) {
    firsts[count] = first;
    lasts[count++] = last;
    if (count == SWEEPS) {
      apply();
    }
  }

  void apply() {
    Workers.checkCancelled();
    for (double[] strip : basis.strips) {
      for (int k = 0; k < count; k++) {
        Kernels.BEST.rotate(strip, firsts[k], lasts[k], cosines[k], sines[k]);
      }
    }
    count = 0;
  }
}
