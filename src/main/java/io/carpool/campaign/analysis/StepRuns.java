package io.carpool.campaign.analysis;

import io.carpool.campaign.ledger.ActiveBins;
import io.carpool.campaign.ledger.Step;
import java.util.ArrayList;
import java.util.List;

/** The runs of some steps, over the bins in use, as the moments take them. */
final class StepRuns {
  final List<double[]> newSurrogates = new ArrayList<>();
  final List<double[]> simulations = new ArrayList<>();
  final List<double[]> theirSurrogates = new ArrayList<>();
  private final ActiveBins activeBins;

  StepRuns(ActiveBins activeBins) {
    this.activeBins = activeBins;
  }

  void add(Step step) {
    double[] surrogate = activeBins.reduce(step.surrogate());
    if (step.newSurrogate()) {
      newSurrogates.add(surrogate);
    }
    if (step.isPair()) {
      simulations.add(activeBins.reduce(step.simulation()));
      theirSurrogates.add(surrogate);
    }
  }
}
