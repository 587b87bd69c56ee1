package io.carpool.campaign;

/** What a campaign did with a run. */
public enum Outcome {
  /** It is new. */
  ACCEPTED,
  /** It took the place of other values, as asked. */
  REPLACED,
  /** These values are in already. */
  DUPLICATE,
  /** These values were retracted, and stay out. */
  STILL_RETRACTED,
  /** Other values are in for this seed, and stand. */
  CONFLICT
}
