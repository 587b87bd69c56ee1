package io.carpool.campaign.ledger;

import io.carpool.Internal;
import io.carpool.campaign.Shape;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Which bins are in use. The estimators see those alone; users see arrays of the full size.
 *
 * @param used the bins that are neither masked nor constant
 * @param constantValues a run that has the constant bins' values
 */
@Internal
public record ActiveBins(Shape shape, int[] used, List<Integer> constant, double[] constantValues) {

  static ActiveBins of(Shape shape, BitSet constant, double[] constantValues) {
    int[] used =
        IntStream.range(0, shape.bins())
            .filter(bin -> !shape.masked().get(bin) && !constant.get(bin))
            .toArray();
    return new ActiveBins(shape, used, constant.stream().boxed().toList(), constantValues);
  }

  public boolean sameBins(ActiveBins other) {
    return shape.equals(other.shape) && Arrays.equals(used, other.used);
  }

  public double[] reduce(double[] values) {
    if (isWhole()) {
      return values;
    }
    double[] reduced = new double[used.length];
    Arrays.setAll(reduced, k -> values[used[k]]);
    return reduced;
  }

  public double[][] reduceRows(double[][] rows) {
    return Arrays.stream(used).mapToObj(bin -> rows[bin]).toArray(double[][]::new);
  }

  public double[][] reduce(double[][] square) {
    return Arrays.stream(reduceRows(square)).map(this::reduce).toArray(double[][]::new);
  }

  /** A mean: the constant bins have their value. */
  public double[] expandMean(double[] reduced) {
    double[] full = expand(reduced, 0);
    constant.forEach(bin -> full[bin] = constantValues[bin]);
    return full;
  }

  /** NaN in the masked bins, and {@code atConstant} in the constant ones. */
  public double[] expand(double[] reduced, double atConstant) {
    double[] full = blank(atConstant);
    for (int k = 0; k < used.length; k++) {
      full[used[k]] = reduced[k];
    }
    return full;
  }

  public double[][] expand(double[][] reduced, double atConstant) {
    if (isWhole()) {
      return reduced;
    }
    double[][] full = new double[shape.bins()][];
    Arrays.setAll(full, bin -> blank(shape.masked().get(bin) ? Double.NaN : atConstant));
    for (int k = 0; k < used.length; k++) {
      full[used[k]] = expand(reduced[k], atConstant);
    }
    return full;
  }

  private double[] blank(double value) {
    double[] blank = new double[shape.bins()];
    Arrays.setAll(blank, bin -> shape.masked().get(bin) ? Double.NaN : value);
    return blank;
  }

  private boolean isWhole() {
    return used.length == shape.bins();
  }
}
