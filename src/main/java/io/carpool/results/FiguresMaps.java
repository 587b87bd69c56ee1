package io.carpool.results;

import io.carpool.Internal;
import io.carpool.campaign.ResultArray;
import io.carpool.campaign.Results;
import io.carpool.campaign.Tests;
import io.carpool.diagnose.Assessment;
import io.carpool.estimate.Cholesky;
import io.carpool.linalg.Dense;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The heat maps, each as the rows of its lower triangle. Masked and constant bins are NaN. A large
 * matrix is thinned and not averaged, which would smooth away the noise that the maps are to show.
 *
 * @param stride cell (i, j) is the element of bins i × stride and j × stride
 * @param correlation Σᵢⱼ/√(Σᵢᵢ Σⱼⱼ), by estimate
 * @param precision the same of Σ⁻¹, for the estimates that have an inverse
 */
@Internal
public record FiguresMaps(
    int stride,
    Map<String, double[][]> correlation,
    Map<String, double[][]> precision,
    double @Nullable [][] varianceReduction) {
  private static final int MOST_CELLS_ACROSS = 120;

  private interface Element {
    double at(int row, int column);
  }

  static FiguresMaps of(Results results) {
    Integer bins = results.report().bins();
    int stride = bins == null ? 1 : (bins - 1) / MOST_CELLS_ACROSS + 1;
    Map<String, double[][]> matrices = results.matrices();
    Map<String, double[][]> correlation = new LinkedHashMap<>();
    Map<String, double[][]> precision = new LinkedHashMap<>();
    for (Estimator estimator : Estimator.values()) {
      double[][] covariance = matrices.get(estimator.covariance.fileName());
      double[][] inverse =
          estimator.precision == null
              ? inverseOf(covariance, estimator, results.report().tests())
              : matrices.get(estimator.precision.fileName());
      Figures.putKnown(correlation, estimator.word(), normalised(covariance, stride));
      Figures.putKnown(precision, estimator.word(), normalised(inverse, stride));
    }
    double[][] reduction = matrices.get(ResultArray.VARIANCE_REDUCTION.fileName());
    return new FiguresMaps(
        stride,
        correlation,
        precision,
        reduction == null
            ? null
            : triangle(reduction.length, stride, (i, j) -> Figures.rounded(reduction[i][j])));
  }

  /** The inverse over the bins in use, and 0 in the others. */
  private static double @Nullable [][] inverseOf(
      double @Nullable [][] full, Estimator estimator, @Nullable Tests tests) {
    Assessment assessment = tests == null ? null : estimator.in(tests);
    if (full == null || assessment == null || !assessment.positiveDefinite()) {
      return null;
    }
    int[] used = IntStream.range(0, full.length).filter(bin -> full[bin][bin] > 0).toArray();
    Cholesky factor = Cholesky.of(Dense.of(full).select(used, used).rows());
    return factor == null ? null : Dense.of(factor.inverse()).spreadTo(used, full.length).rows();
  }

  private static double @Nullable [][] normalised(double @Nullable [][] matrix, int stride) {
    if (matrix == null) {
      return null;
    }
    double[] roots = new double[matrix.length];
    Arrays.setAll(roots, i -> matrix[i][i] > 0 ? Math.sqrt(matrix[i][i]) : Double.NaN);
    return triangle(
        roots.length,
        stride,
        (i, j) -> Math.rint(1000 * matrix[i][j] / roots[i] / roots[j]) / 1000);
  }

  private static double[][] triangle(int bins, int stride, Element element) {
    double[][] rows = new double[(bins - 1) / stride + 1][];
    for (int i = 0; i < rows.length; i++) {
      int bin = i * stride;
      rows[i] = new double[i + 1];
      Arrays.setAll(rows[i], j -> element.at(bin, j * stride));
    }
    return rows;
  }
}
