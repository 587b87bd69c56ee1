package io.carpool.campaign;

import java.util.Locale;

/** Which of a seed's two runs. */
public enum Role {
  /** The costly one. */
  SIMULATION,
  /** The cheap one. */
  SURROGATE;

  /** Reads {@code simulation} or {@code surrogate}, in any case. */
  public static Role parse(String word) {
    for (Role role : values()) {
      if (role.word().equalsIgnoreCase(word)) {
        return role;
      }
    }
    throw new BadInput(
        "the role is " + Names.quoted(word) + "; it must be 'simulation' or 'surrogate'");
  }

  /** As users write it. */
  public String word() {
    return name().toLowerCase(Locale.ROOT);
  }
}
