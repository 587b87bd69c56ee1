package io.carpool.campaign;

import java.util.ArrayList;
import java.util.List;

/** The runs of some steps, over the bins in use, as the moments take them. */
final class Batch {
  final List<double[]> newSurrogates = new ArrayList<>();
  final List<double[]> simulations = new ArrayList<>();
  final List<double[]> theirSurrogates = new ArrayList<>();
  private final Layout layout;

  Batch(Layout layout) {
    this.layout = layout;
  }

  void add(Step step) {
    double[] surrogate = layout.reduce(step.surrogate());
    if (step.newSurrogate()) {
      newSurrogates.add(surrogate);
    }
    if (step.isPair()) {
      simulations.add(layout.reduce(step.simulation()));
      theirSurrogates.add(surrogate);
    }
  }
}
