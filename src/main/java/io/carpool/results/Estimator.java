package io.carpool.results;

import io.carpool.Internal;
import io.carpool.campaign.BadInput;
import io.carpool.campaign.Names;
import io.carpool.campaign.ResultArray;
import io.carpool.campaign.Tests;
import io.carpool.diagnose.Assessment;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** The three estimates of the covariance, and where the results keep each. */
@Internal
public enum Estimator {
  REGULARISED(ResultArray.COVARIANCE_REGULARISED, ResultArray.PRECISION),
  PAPER(ResultArray.COVARIANCE, null),
  SAMPLE(ResultArray.COVARIANCE_SAMPLE, ResultArray.PRECISION_SAMPLE);

  /** From the plainest to the one to use, as tables and figures list them. */
  static final List<Estimator> IN_ORDER = List.of(SAMPLE, PAPER, REGULARISED);

  final ResultArray covariance;

  /** Null where the results have no inverse of it. */
  final @Nullable ResultArray precision;

  Estimator(ResultArray covariance, @Nullable ResultArray precision) {
    this.covariance = covariance;
    this.precision = precision;
  }

  /** Its own part of the tests. */
  @Nullable Assessment in(Tests tests) {
    return switch (this) {
      case REGULARISED -> tests.regularised();
      case PAPER -> tests.paper();
      case SAMPLE -> tests.sample();
    };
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
