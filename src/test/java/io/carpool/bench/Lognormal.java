package io.carpool.bench;

import io.carpool.campaign.Table;
import java.util.Random;

/**
 * A non-Gaussian model whose covariance is known in closed form. A simulation is yᵢ = exp(s gᵢ),
 * for a unit Gaussian g with the correlations Rᵢⱼ = 0.6^|i − j|, so that Σᵢⱼ = exp(s²) (exp(s² Rᵢⱼ)
 * − 1). Its surrogate is 50% low: cᵢ = ½ exp(s hᵢ), for an h like g.
 *
 * @param correlation of gᵢ and hᵢ
 */
public record Lognormal(int bins, double correlation) {
  /** s, which gives a skewness of 0.95 and an excess kurtosis of 1.6. */
  private static final double WIDTH = 0.3;

  private static final double NEIGHBOURS = 0.6;

  /** The mean of every bin of the simulations. */
  public static final double MEAN = Math.exp(WIDTH * WIDTH / 2);

  /** New runs; the one parameter shifts every bin alike. */
  public Dataset draw(int pairs, int pool, Random random) {
    double[][] simulations = new double[pairs][bins];
    double[][] surrogates = new double[pool][bins];
    double own = Math.sqrt(1 - correlation * correlation);
    for (int seed = 0; seed < pool; seed++) {
      double[] g = field(random);
      double[] noise = field(random);
      for (int i = 0; i < bins; i++) {
        surrogates[seed][i] = Math.exp(WIDTH * (correlation * g[i] + own * noise[i])) / 2;
        if (seed < pairs) {
          simulations[seed][i] = Math.exp(WIDTH * g[i]);
        }
      }
    }
    double[][] truth = new double[bins][bins];
    double[][] derivatives = new double[bins][];
    for (int i = 0; i < bins; i++) {
      derivatives[i] = new double[] {1};
      for (int j = 0; j < bins; j++) {
        truth[i][j] =
            MEAN * MEAN * Math.expm1(WIDTH * WIDTH * Math.pow(NEIGHBOURS, Math.abs(i - j)));
      }
    }
    return new Dataset(simulations, surrogates, truth, new Table(derivatives));
  }

  private double[] field(Random random) {
    double[] field = new double[bins];
    field[0] = random.nextGaussian();
    for (int i = 1; i < bins; i++) {
      field[i] =
          NEIGHBOURS * field[i - 1]
              + Math.sqrt(1 - NEIGHBOURS * NEIGHBOURS) * random.nextGaussian();
    }
    return field;
  }
}
