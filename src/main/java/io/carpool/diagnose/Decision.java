package io.carpool.diagnose;

/** What to run next. */
public enum Decision {
  /** Too few pairs to say. */
  WARMING_UP,
  /** Keep the N-body jobs running. */
  RUN_SIMULATIONS,
  /** Stop the N-body jobs; only cheap runs are missing. */
  RUN_SURROGATES,
  /** Every target is met. */
  CONVERGED;

  /** Whether no more simulations are needed. */
  public boolean stopsSimulations() {
    return this == RUN_SURROGATES || this == CONVERGED;
  }
}
