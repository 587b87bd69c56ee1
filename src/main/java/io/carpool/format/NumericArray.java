package io.carpool.format;

import io.carpool.Internal;
import java.util.Arrays;

/** A vector or a matrix to write, with its values in C order. */
@Internal
public record NumericArray(int[] shape, double[] values) {
  public NumericArray {
    if (shape.length < 1
        || shape.length > 2
        || values.length != (long) shape[0] * (shape.length == 2 ? shape[1] : 1)) {
      throw new IllegalArgumentException(
          values.length + " values are no vector or matrix of shape " + Arrays.toString(shape));
    }
  }

  public static NumericArray of(double[] vector) {
    return new NumericArray(new int[] {vector.length}, vector);
  }

  public static NumericArray of(double[][] rows) {
    int width = rows.length == 0 ? 0 : rows[0].length;
    double[] values = new double[rows.length * width];
    for (int row = 0; row < rows.length; row++) {
      if (rows[row].length != width) {
        throw new IllegalArgumentException("row " + row + " does not have " + width + " values");
      }
      System.arraycopy(rows[row], 0, values, row * width, width);
    }
    return new NumericArray(new int[] {rows.length, width}, values);
  }

  /** The values on one row; a vector is written as a column. */
  int width() {
    return shape.length == 2 ? shape[1] : 1;
  }
}
