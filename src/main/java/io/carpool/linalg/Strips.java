package io.carpool.linalg;

/** A square matrix cut into the strips that {@link Kernels} works on. */
final class Strips {
  final int width = Kernels.BEST.width();
  final int size;
  final double[][] strips;

  /** All zeros. */
  Strips(int size) {
    this.size = size;
    strips = new double[(size + width - 1) / width][];
    for (int s = 0; s < strips.length; s++) {
      strips[s] = new double[size * width];
    }
  }

  /** The length of a row with the columns that fill up the last strip. */
  int paddedSize() {
    return strips.length * width;
  }

  void set(int row, int column, double value) {
    strips[column / width][row * width + column % width] = value;
  }

  /** Copies the first {@code count} elements of a row. */
  void copyRow(int row, int count, double[] to) {
    for (int column = 0, s = 0; column < count; column += width, s++) {
      System.arraycopy(strips[s], row * width, to, column, Math.min(width, count - column));
    }
  }

  /** The transpose. */
  Strips transposed() {
    Strips to = new Strips(size);
    for (int s = 0; s < strips.length; s++) {
      for (int t = 0; t < strips.length; t++) {
        transposeSquare(strips[s], s * width, to.strips[t], t * width);
      }
    }
    return to;
  }

  private void transposeSquare(double[] from, int column, double[] to, int row) {
    for (int i = 0; i < Math.min(width, size - row); i++) {
      for (int j = 0; j < Math.min(width, size - column); j++) {
        to[(column + j) * width + i] = from[(row + i) * width + j];
      }
    }
  }
}
