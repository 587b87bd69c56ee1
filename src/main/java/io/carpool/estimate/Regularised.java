package io.carpool.estimate;

import io.carpool.estimate.Whitening.Guess;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * A positive-definite estimate from few pairs: the eigenvectors of the CARPool estimate, whitened
 * by a first guess, with each eigenvalue measured on held-out runs and made monotonic. The held-out
 * likelihood, Σ ln λ − 2 ln |det directions|, picks among three first guesses. It is a shrinkage
 * estimate, and so biased; docs/method.md has the steps and the limits.
 *
 * @param precision the inverse of the covariance
 */
public record Regularised(double[][] covariance, double[][] precision) {
  /** The fewest pairs that it is offered from. */
  public static final int FEWEST_PAIRS = 20;

  /** The estimate from all of a campaign's runs, which must be enough. */
  public static Regularised of(Training runs) throws NotComputable {
    int pairs = runs.pairs().count();
    int needed = 2 * runs.pairs().bins() + 1;
    if (pairs < FEWEST_PAIRS) {
      throw new NotComputable("needs at least " + FEWEST_PAIRS + " pairs, and has " + pairs);
    }
    if (runs.poolSize() < needed) {
      throw new NotComputable(
          "needs at least " + needed + " surrogates, and has " + (int) runs.poolSize());
    }
    return trainedOn(runs);
  }

  /** The estimate from what is left of enough runs when a fold is held out. */
  public static Regularised trainedOn(Training runs) throws NotComputable {
    int pairs = runs.pairs().count();
    double[] spare = runs.pairs().simulations().variances();
    Arrays.setAll(spare, i -> spare[i] > 0 ? spare[i] : 1);
    Guess[] guesses = Guess.values();
    double[] scores = new double[guesses.length];
    List<HeldOut> measured =
        HeldOut.measure(
            runs,
            training -> {
              Whitening whitening = new Whitening(training, spare);
              double heldOutShare = 1 - training.pairs().count() / (double) pairs;
              List<double[][]> sets = new ArrayList<>();
              for (int g = 0; g < guesses.length; g++) {
                Whitening.Basis basis = whitening.new Basis(guesses[g]);
                scores[g] += heldOutShare * basis.logVolume();
                sets.add(basis.directions());
              }
              return sets;
            });
    int best = 0;
    double[][] spectra = new double[guesses.length][];
    for (int g = 0; g < guesses.length; g++) {
      spectra[g] = spectrum(measured.get(g).variances());
      scores[g] += Arrays.stream(spectra[g]).map(Math::log).sum();
      best = scores[g] < scores[best] ? g : best;
    }
    if (!Double.isFinite(scores[best])) {
      throw new NotComputable("the held-out runs do not vary");
    }
    Whitening.Basis basis = new Whitening(runs, spare).new Basis(guesses[best]);
    double[] inverse = Arrays.stream(spectra[best]).map(value -> 1 / value).toArray();
    return Dependence.invertible(
        new Regularised(
            Matrices.sumOfOuters(basis.duals(), spectra[best]),
            Matrices.sumOfOuters(basis.directions(), inverse)));
  }

  /** The nearest rising sequence, by pooling adjacent violators, kept off zero. */
  private static double[] spectrum(double[] variances) {
    double[] sums = new double[variances.length];
    int[] counts = new int[variances.length];
    int blocks = 0;
    for (double variance : variances) {
      sums[blocks] = variance;
      counts[blocks++] = 1;
      while (blocks > 1
          && sums[blocks - 2] / counts[blocks - 2] > sums[blocks - 1] / counts[blocks - 1]) {
        blocks--;
        sums[blocks - 1] += sums[blocks];
        counts[blocks - 1] += counts[blocks];
      }
    }
    double floor = 1e-10 * sums[blocks - 1] / counts[blocks - 1];
    double[] rising = new double[variances.length];
    int start = 0;
    for (int block = 0; block < blocks; block++) {
      Arrays.fill(
          rising, start, start + counts[block], Math.max(floor, sums[block] / counts[block]));
      start += counts[block];
    }
    return rising;
  }
}
