package io.carpool.campaign;

/**
 * What one run adds to the moments.
 *
 * @param simulation the simulation's values if the run completes a pair, else none
 * @param newSurrogate whether the run is the surrogate, which then joins the pool
 */
record Step(
    long sequence,
    long time,
    String seed,
    int fold,
    double[] simulation,
    double[] surrogate,
    boolean newSurrogate) {

  boolean isPair() {
    return simulation.length > 0;
  }
}
