package io.carpool.results;

import io.carpool.campaign.Campaign;
import io.carpool.campaign.Role;
import io.carpool.campaign.Run;
import java.util.Random;
import java.util.function.Consumer;

/** Seeded campaigns to draw, whose neighbouring bins have a correlation near 0.8. */
public final class FiguresData {
  private FiguresData() {}

  /** {@code edit} changes the values of every run. */
  public static Campaign campaign(int bins, int pairs, int surrogates, Consumer<double[]> edit) {
    Campaign campaign = new Campaign("xi");
    Random random = new Random(5);
    for (int seed = 0; seed < surrogates; seed++) {
      double[] surrogate = new double[bins];
      double[] simulation = new double[bins];
      double walk = random.nextGaussian();
      for (int bin = 0; bin < bins; bin++) {
        walk = 0.8 * walk + 0.6 * random.nextGaussian();
        surrogate[bin] = walk;
        simulation[bin] = walk + 0.2 * random.nextGaussian();
      }
      edit.accept(surrogate);
      edit.accept(simulation);
      campaign.add(new Run(Role.SURROGATE, "" + seed, surrogate));
      if (seed < pairs) {
        campaign.add(new Run(Role.SIMULATION, "" + seed, simulation));
      }
    }
    return campaign;
  }

  public static Campaign campaign(int bins, int pairs, int surrogates) {
    return campaign(bins, pairs, surrogates, unchanged -> {});
  }
}
