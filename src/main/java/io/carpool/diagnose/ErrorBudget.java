package io.carpool.diagnose;

import io.carpool.estimate.NotComputable;
import io.carpool.estimate.Regression;
import io.carpool.moments.PairMoments;
import io.carpool.moments.Snake;

/**
 * Where the error of the paper's estimate comes from: error² = A/N + B/L, for N pairs and a pool of
 * L, where plain simulations would have V/N. Each term is a mean over the p² elements, in units of
 * Σᵢᵢ Σⱼⱼ.
 *
 * @param simulationTerm A, the mean of var(Y − βC)
 * @param poolTerm B, the mean of var(βC)
 * @param plainTerm V, the mean of var(Y)
 */
public record ErrorBudget(double simulationTerm, double poolTerm, double plainTerm) {

  /** The budget of these pairs; the pool's variances enter the units only. */
  public static ErrorBudget of(PairMoments pairs, double[] poolVariances) throws NotComputable {
    Regression regression = Regression.ofProducts(pairs);
    double[] weights = pairs.second().variances(poolVariances);
    for (int i = 0; i < weights.length; i++) {
      weights[i] = 1 / (weights[i] * weights.length);
    }
    ErrorBudget budget =
        pairs.neighbours() == 1
            ? byRows(pairs, regression, weights)
            : byElements(pairs.snake(), regression, weights);
    if (!Double.isFinite(budget.simulationTerm + budget.poolTerm + budget.plainTerm)) {
      throw new NotComputable("the variance of a bin is zero or out of range");
    }
    return budget;
  }

  /** The RMS standard error of the elements, in units of √(Σᵢᵢ Σⱼⱼ). */
  public double error(int pairs, double poolSize) {
    return Math.sqrt(simulationTerm / pairs + poolTerm / poolSize);
  }

  /** The error of the sample covariance of this many simulations. */
  public double plainError(double simulations) {
    return Math.sqrt(plainTerm / simulations);
  }

  /** How many plain simulations reach this error. */
  public double equivalentSimulations(double error) {
    return plainTerm / (error * error);
  }

  private static ErrorBudget byElements(Snake snake, Regression regression, double[] weights)
      throws NotComputable {
    double residual = 0;
    double explained = 0;
    double plain = 0;
    for (int e = 0; e < snake.size(); e++) {
      int i = snake.row(e);
      int j = snake.column(e);
      double weight = (i == j ? 1 : 2) * weights[i] * weights[j];
      Regression.Fit fit = regression.fit(e);
      residual += weight * fit.residual();
      explained += weight * fit.explained();
      plain += weight * fit.plain();
    }
    return new ErrorBudget(residual, explained, plain);
  }

  /** The same for q = 1, in loops that vectorise: this runs after every pair. */
  private static ErrorBudget byRows(PairMoments pairs, Regression regression, double[] weights) {
    int bins = weights.length;
    double[] yy = new double[bins];
    double[] yc = new double[bins];
    double[] cc = new double[bins];
    double[] totalOfColumn = new double[bins];
    double[] explainedOfColumn = new double[bins];
    for (int i = 0; i < bins; i++) {
      pairs.productsOfRow(i, yy, yc, cc);
      yy[i] /= 2;
      cc[i] *= 2;
      addRow(i + 1, 2 * weights[i], yy, yc, cc, totalOfColumn, explainedOfColumn);
    }
    double total = 0;
    double explained = 0;
    for (int j = 0; j < bins; j++) {
      total += weights[j] * totalOfColumn[j];
      explained += weights[j] * explainedOfColumn[j];
    }
    Regression.Fit sum = regression.fitOf(0, new double[1], total, explained);
    return new ErrorBudget(sum.residual(), sum.explained(), sum.plain());
  }

  private static void addRow(
      int length,
      double weight,
      double[] yy,
      double[] yc,
      double[] cc,
      double[] total,
      double[] explained) {
    for (int j = 0; j < length; j++) {
      total[j] += weight * yy[j];
    }
    for (int j = 0; j < length; j++) {
      // A constant surrogate has yc = cc = 0, and explains nothing.
      explained[j] += weight * yc[j] * (yc[j] / (cc[j] + Double.MIN_NORMAL));
    }
  }
}
