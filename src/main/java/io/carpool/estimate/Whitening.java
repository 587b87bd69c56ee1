package io.carpool.estimate;

import io.carpool.moments.PairSecondMoments;
import java.util.Arrays;

/**
 * The pairs seen along the principal components of the surrogates' correlation matrix, in units of
 * the simulations' σ. Each {@link Guess} at the covariance is diagonal there, so all three share
 * this work.
 */
final class Whitening {
  /** A first guess at the simulations' correlation matrix. */
  enum Guess {
    /** The surrogates' components, with variances measured on the pairs and then smoothed. */
    COMPONENTS,
    /** 0.8 of the surrogates' correlation matrix and 0.2 of the identity. */
    BLEND,
    /** The identity. */
    DIAGONAL
  }

  /** Width, in ln(eigenvalue), of the kernel that smooths the measured variances. */
  private static final double SMOOTHING = 0.4;

  /** A repeated bin leaves a direction with no variance, whose rounding must not be whitened. */
  private static final double LEAST_GUESS = 1e-8;

  // With no slope to speak of and fewer pairs than bins, many eigenvalues are zero. A slight ramp
  // then settles their eigenvectors, which rounding, and so the order of the runs, would pick.
  private static final double LEAST_SLOPE = 1e-3;
  private static final double TIE_BREAK = 1e-3;

  private final double[] sigma;
  private final double[] sizes;
  private final double[][] components;
  private final double[][] axes;

  // Covariances along the axes, the surrogates' scaled by the per-bin slopes.
  private final double[][] yy;
  private final double[][] poolLessCc;
  private final double[] cc;
  private final double[] yc;
  private final int pairCount;

  /** A bin that is constant in these runs takes its σ² from {@code spareVariances}. */
  Whitening(Training runs, double[] spareVariances) throws NotComputable {
    PairSecondMoments pairs = runs.pairs();
    double[][] poolCovariance = runs.poolCovariance();
    pairCount = pairs.count();
    double[] variances = new double[pairs.bins()];
    Arrays.setAll(variances, i -> pairs.variance(i, poolCovariance[i][i]));
    Arrays.setAll(variances, i -> variances[i] > 0 ? variances[i] : spareVariances[i]);
    sigma = Arrays.stream(variances).map(Math::sqrt).toArray();

    double[] scale = Matrices.inverseRoots(Matrices.diagonal(poolCovariance));
    double[][] shape = Matrices.scaled(scale, poolCovariance, scale);
    for (int i = 0; i < shape.length; i++) {
      shape[i][i] = 1;
    }
    SymmetricEigen eigen = SymmetricEigen.of(shape);
    double floor = 1e-12 * eigen.values()[shape.length - 1];
    sizes = Arrays.stream(eigen.values()).map(size -> Math.max(size, floor)).toArray();
    components = eigen.vectors();

    axes = Matrices.scaledColumns(components, Matrices.inverseRoots(variances));
    double[][] controls = Matrices.scaledColumns(axes, pairs.slopes());
    yy = Matrices.congruent(axes, pairs.simulations().covariance());
    cc = new QuadraticForm(pairs.surrogates().covariance()).at(controls);
    double[][] difference = pairs.surrogates().matrix(-1.0 / (pairs.count() - 1));
    for (int i = 0; i < difference.length; i++) {
      Matrices.addScaled(difference[i], 1, poolCovariance[i]);
    }
    poolLessCc = Matrices.congruent(controls, difference);
    yc = new QuadraticForm(Matrices.scaledColumns(pairs.crossMatrix(), pairs.slopes())).at(axes);
    Arrays.setAll(yc, k -> yc[k] / (pairs.count() - 1));
  }

  /** The eigenvectors of the CARPool estimate after whitening by one guess. */
  final class Basis {
    private final double[] guessed;
    private final double[][] rotation;

    /** Diagonalises S_yy − α² (S_cc − Σ_pool), with one slope α for the whole matrix. */
    Basis(Guess guess) throws NotComputable {
      guessed = guessedVariances(guess);
      double cross = 0;
      double scatter = 0;
      for (int k = 0; k < guessed.length; k++) {
        cross += yc[k] / guessed[k];
        scatter += cc[k] / guessed[k];
      }
      double alpha = scatter > 0 ? Math.max(0, cross / scatter) : 0;
      double[][] estimate = new double[guessed.length][];
      for (int k = 0; k < guessed.length; k++) {
        estimate[k] = yy[k].clone();
        Matrices.addScaled(estimate[k], alpha * alpha, poolLessCc[k]);
        if (alpha < LEAST_SLOPE && pairCount <= guessed.length) {
          estimate[k][k] += TIE_BREAK * guessed[k] * k / guessed.length;
        }
      }
      double[] whiten = Matrices.inverseRoots(guessed);
      rotation = SymmetricEigen.of(Matrices.scaled(whiten, estimate, whiten)).vectors();
    }

    /** One direction to a row, by rising eigenvalue. */
    double[][] directions() {
      return Matrices.times(Matrices.scaledColumns(rotation, Matrices.inverseRoots(guessed)), axes);
    }

    /** The transposed inverse of {@link #directions}. */
    double[][] duals() {
      double[] roots = Arrays.stream(guessed).map(Math::sqrt).toArray();
      return Matrices.times(
          Matrices.scaledColumns(rotation, roots), Matrices.scaledColumns(components, sigma));
    }

    /** −2 ln |det directions|. */
    double logVolume() {
      double sum = 0;
      for (int k = 0; k < guessed.length; k++) {
        sum += Math.log(guessed[k]) + 2 * Math.log(sigma[k]);
      }
      return sum;
    }
  }

  private double[] guessedVariances(Guess guess) {
    return switch (guess) {
      case COMPONENTS -> smoothedVariances();
      case BLEND -> Arrays.stream(sizes).map(size -> 0.8 * size + 0.2).toArray();
      case DIAGONAL -> Arrays.stream(sizes).map(size -> 1).toArray();
    };
  }

  private double[] smoothedVariances() {
    double[] ratios = new double[sizes.length];
    for (int k = 0; k < sizes.length; k++) {
      double slope = cc[k] > HeldOut.ROUNDING ? yc[k] / cc[k] : 0;
      double pool = poolLessCc[k][k] + cc[k];
      ratios[k] = (Math.max(0, yy[k][k] - slope * yc[k]) + slope * slope * pool) / sizes[k];
    }
    double[] logSizes = Arrays.stream(sizes).map(Math::log).toArray();
    double[] smoothed = new double[sizes.length];
    for (int k = 0; k < sizes.length; k++) {
      double sum = 0;
      double weights = 0;
      for (int m = 0; m < sizes.length; m++) {
        double distance = (logSizes[k] - logSizes[m]) / SMOOTHING;
        double weight = Math.exp(-0.5 * distance * distance);
        sum += weight * ratios[m];
        weights += weight;
      }
      smoothed[k] = Math.max(sizes[k] * sum / weights, LEAST_GUESS);
    }
    return smoothed;
  }
}
