package io.carpool.campaign;

import io.carpool.Internal;
import org.jspecify.annotations.Nullable;

/** Why a run that came does not count, in the same words for every sender. */
@Internal
public final class RunReasons {
  public static final String CONFLICT = "other values are already in for this seed";

  private RunReasons() {}

  /** The reason for a conflict; {@code override} says how the sender can replace the values. */
  public static String conflict(String override) {
    return CONFLICT + ", and they stand. " + override;
  }

  /**
   * Null for a run that counts.
   *
   * @param common the shape of most of the campaign's runs
   * @param replace how the sender spells the override: "--replace" or "replace=true"
   */
  public static @Nullable String whyNotCounted(
      Outcome outcome, Run run, @Nullable Shape common, String replace) {
    if (outcome == Outcome.CONFLICT) {
      return conflict("Send it with " + replace + " to override them");
    }
    if (outcome == Outcome.STILL_RETRACTED) {
      return "these values were retracted. Send them with " + replace;
    }
    Shape own = Shape.of(run.values());
    return common == null || common.equals(own) ? null : "kept aside: " + common.whyNot(own);
  }
}
