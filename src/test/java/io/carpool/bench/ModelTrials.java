package io.carpool.bench;

import io.carpool.estimate.CovarianceEstimate;
import java.util.Random;

/** Many campaigns on the {@link Lognormal} model, where the truth is exact. */
final class ModelTrials {
  static final Lognormal MODEL = new Lognormal(8, 0.98);

  private ModelTrials() {}

  /**
   * The paper's estimate and the mean, over many campaigns.
   *
   * @param bias of the variances, as a share of the true ones
   * @param biasError the standard error of {@code bias}
   * @param coverage the share of the elements whose 95% interval holds the truth
   * @param meanCoverage the same for the mean
   */
  record Calibration(double bias, double biasError, double coverage, double meanCoverage) {}

  static Calibration calibration(int pairs, int pool, int campaigns, Random random) {
    int bins = MODEL.bins();
    double[] biases = new double[campaigns];
    double covered = 0;
    double meansCovered = 0;
    for (int k = 0; k < campaigns; k++) {
      Dataset data = MODEL.draw(pairs, pool, random);
      PaperEstimate paper = PaperEstimate.of(data, pairs, pool);
      double[][] estimate = paper.covariance().covariance();
      double[][] error = paper.covariance().standardError();
      double factor = paper.mean().intervalFactor();
      for (int i = 0; i < bins; i++) {
        biases[k] += (estimate[i][i] / data.truth()[i][i] - 1) / bins;
        if (paper.mean().bound(-1)[i] < Lognormal.MEAN
            && Lognormal.MEAN < paper.mean().bound(1)[i]) {
          meansCovered++;
        }
        for (int j = 0; j <= i; j++) {
          covered += Math.abs(estimate[i][j] - data.truth()[i][j]) < factor * error[i][j] ? 1 : 0;
        }
      }
    }
    double bias = Scores.mean(biases);
    return new Calibration(
        bias,
        Math.sqrt((Math.pow(Scores.rms(biases), 2) - bias * bias) / (campaigns - 1)),
        covered / campaigns / (bins * (bins + 1) / 2.0),
        meansCovered / campaigns / bins);
  }

  static DataTrials.Stops stops(double target, int campaigns, Random random) {
    return DataTrials.stops(
        () -> MODEL.draw(1000, DataTrials.POOL + 1000, random), target, campaigns);
  }

  /**
   * Variance reductions, as geometric means over the elements and the campaigns.
   *
   * @param heldOut var(Y) / var(Y − βC) on 2,000 other pairs, with the campaign's β
   */
  record Reductions(double reported, double heldOut) {}

  static Reductions reductions(double correlation, int pairs, int campaigns, Random random) {
    Lognormal model = new Lognormal(MODEL.bins(), correlation);
    double elements = campaigns * model.bins() * (model.bins() + 1) / 2.0;
    double reported = 0;
    double heldOut = 0;
    for (int k = 0; k < campaigns; k++) {
      CovarianceEstimate paper =
          PaperEstimate.of(model.draw(pairs, pairs, random), pairs, pairs).covariance();
      Dataset others = model.draw(2000, 2000, random);
      for (int i = 0; i < model.bins(); i++) {
        for (int j = 0; j <= i; j++) {
          double beta = paper.beta()[i][j];
          reported += Math.log(paper.varianceReduction()[i][j]);
          heldOut += Math.log(scatter(others, i, j, 0) / scatter(others, i, j, beta));
        }
      }
    }
    return new Reductions(Math.exp(reported / elements), Math.exp(heldOut / elements));
  }

  /** var(Y − βC) of one element, about the model's true means. */
  private static double scatter(Dataset data, int i, int j, double beta) {
    double[] residuals = new double[data.simulations().length];
    for (int n = 0; n < residuals.length; n++) {
      double[] y = data.simulations()[n];
      double[] c = data.surrogates()[n];
      residuals[n] =
          (y[i] - Lognormal.MEAN) * (y[j] - Lognormal.MEAN)
              - beta * (c[i] - Lognormal.MEAN / 2) * (c[j] - Lognormal.MEAN / 2);
    }
    return Math.pow(Scores.rms(residuals), 2) - Math.pow(Scores.mean(residuals), 2);
  }
}
