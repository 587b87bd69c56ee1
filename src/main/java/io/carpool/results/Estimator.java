package io.carpool.results;

import io.carpool.campaign.BadInput;
import io.carpool.campaign.Names;
import java.util.Locale;

/** The three estimates of the covariance. */
public enum Estimator {
  REGULARISED("covariance-regularised"),
  PAPER("covariance"),
  SAMPLE("covariance-sample");

  final String array;

  Estimator(String array) {
    this.array = array;
  }

  public static Estimator parse(String word) {
    for (Estimator estimator : values()) {
      if (estimator.word().equalsIgnoreCase(word)) {
        return estimator;
      }
    }
    throw new BadInput(
        "there is no estimate " + Names.quoted(word) + ". Choose regularised, paper or sample");
  }

  public String word() {
    return name().toLowerCase(Locale.ROOT);
  }
}
