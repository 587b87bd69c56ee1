package io.carpool.transfer;

import io.carpool.linalg.Dense;
import io.carpool.linalg.Vectors;
import java.util.ArrayList;
import java.util.List;

/** Smooth curves along the bins, cos(π k (i + ½)/p), each in a group that shares a prior. */
final class Profiles {
  private final int bins;
  private final List<double[]> curves = new ArrayList<>();
  private final List<Integer> groups = new ArrayList<>();

  Profiles(int bins) {
    this.bins = bins;
  }

  /** Adds the curves from k = {@code first} to {@code last}, as far as the bins can show them. */
  Profiles with(int group, int first, int last) {
    for (int k = first; k <= Math.min(last, bins - 1); k++) {
      double wave = Math.PI * k / bins;
      curves.add(Vectors.of(bins, i -> Math.cos(wave * (i + 0.5))));
      groups.add(group);
    }
    return this;
  }

  /** One curve to a row. */
  Dense curves() {
    return Dense.of(curves.toArray(double[][]::new), bins);
  }

  int[] groups() {
    return groups.stream().mapToInt(Integer::intValue).toArray();
  }

  /**
   * A noisy value for each bin, pulled toward a smooth curve as far as the evidence allows.
   *
   * @param weights the inverse of each value's variance
   */
  static double[] smoothed(double[] values, double[] weights) {
    Profiles profiles = new Profiles(values.length).with(0, 1, 3).with(1, 4, 11);
    Dense curves = profiles.curves();
    Dense weighted = curves.scaledColumns(weights);
    double level = Vectors.dot(values, weights) / Vectors.sum(weights);
    double[] score = Vectors.of(values.length, i -> weights[i] * (values[i] - level));
    Dense gram = weighted.timesToSymmetric(curves.transposed());
    EvidenceFit.Weights found =
        new EvidenceFit(gram, curves.times(score), profiles.groups(), weighted, weights, score)
            .solve();
    double[] curve = curves.sumOfRows(found.smooth());
    return Vectors.of(values.length, i -> level + curve[i] + found.perBin()[i]);
  }
}
