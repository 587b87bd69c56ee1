package io.carpool.diagnose;

import io.carpool.Internal;
import io.carpool.estimate.Cholesky;
import io.carpool.estimate.Matrices;
import io.carpool.estimate.NotComputable;
import io.carpool.estimate.SymmetricEigen;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The paper's likelihood, eigenspectrum and Fisher tests of one covariance estimate (Chartier and
 * Wandelt 2021). What needs a reference, derivatives or an inverse is null without it.
 *
 * @param negativeLogLikelihood per reference simulation: ½ [p ln 2π + ln det Σ̂ + tr(Σ̂⁻¹ S_ref)]
 * @param eigenvalues in rising order
 * @param eigenvalueRatios to the reference's, in the same order
 * @param sigma marginal parameter errors √(F⁻¹)ᵢᵢ, with no Hartlap factor
 * @param parameterCovariance F⁻¹
 */
public record Assessment(
    boolean positiveDefinite,
    @Nullable Double negativeLogLikelihood,
    @Nullable Double conditionNumber,
    double[] eigenvalues,
    double @Nullable [] eigenvalueRatios,
    double @Nullable [] sigma,
    double @Nullable [][] parameterCovariance,
    @Nullable List<Ellipse> ellipses) {

  /** The held-out truth that estimates are tested against. */
  @Internal
  public record Reference(double[][] covariance, double[] eigenvalues) {
    public static Reference of(double[][] covariance) throws NotComputable {
      return new Reference(covariance, SymmetricEigen.valuesOf(covariance));
    }
  }

  /** Tests an estimate, given its factor if it is positive definite. */
  @Internal
  public static Assessment of(
      double[][] estimate,
      @Nullable Cholesky factor,
      @Nullable Reference reference,
      @Nullable Derivatives derivatives)
      throws NotComputable {
    double[] eigenvalues = SymmetricEigen.valuesOf(estimate);
    double[] ratios = null;
    if (reference != null) {
      ratios = new double[eigenvalues.length];
      Arrays.setAll(ratios, k -> eigenvalues[k] / reference.eigenvalues()[k]);
    }
    if (factor == null) {
      return new Assessment(false, null, null, eigenvalues, ratios, null, null, null);
    }
    Double condition =
        eigenvalues[0] > 0 ? eigenvalues[eigenvalues.length - 1] / eigenvalues[0] : null;
    if (reference == null && derivatives == null) {
      return new Assessment(true, null, condition, eigenvalues, null, null, null, null);
    }
    double[][] precision = factor.inverse();
    Double likelihood = reference == null ? null : likelihood(factor, precision, reference);
    double[][] parameters = derivatives == null ? null : forecast(derivatives, precision);
    if (derivatives == null || parameters == null) {
      return new Assessment(true, likelihood, condition, eigenvalues, ratios, null, null, null);
    }
    return new Assessment(
        true,
        likelihood,
        condition,
        eigenvalues,
        ratios,
        Arrays.stream(Matrices.diagonal(parameters)).map(Math::sqrt).toArray(),
        parameters,
        Ellipse.allOf(derivatives.names(), parameters));
  }

  private static double likelihood(Cholesky factor, double[][] precision, Reference reference) {
    double trace = 0;
    for (int i = 0; i < precision.length; i++) {
      trace += Matrices.dot(precision[i], reference.covariance()[i]);
    }
    return (precision.length * Math.log(2 * Math.PI) + factor.logDeterminant() + trace) / 2;
  }

  private static double @Nullable [][] forecast(Derivatives derivatives, double[][] precision) {
    try {
      return derivatives.parameterCovariance(precision);
    } catch (NotComputable singular) {
      // The report names the parameters once, for the regularised estimate.
      return null;
    }
  }
}
