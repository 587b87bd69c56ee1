package io.carpool.stream;

import io.carpool.Internal;
import io.carpool.campaign.Outcome;

/** What became of a command. */
@Internal
public sealed interface Receipt {
  /** A run reached its campaign. */
  record OfRun(Outcome outcome) implements Receipt {}

  /** Any other command was carried out; {@code found} is false if it named nothing known. */
  record Done(boolean found) implements Receipt {}

  /** It went to {@code carpool.rejected}. */
  record Refused(String reason) implements Receipt {}

  /** It is durable in {@code carpool.runs}, and will be carried out. */
  record Pending() implements Receipt {}
}
