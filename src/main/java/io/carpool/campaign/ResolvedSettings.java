package io.carpool.campaign;

import io.carpool.diagnose.Derivatives;
import io.carpool.diagnose.Plan;
import io.carpool.estimate.Matrices;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * The settings as they apply to the bins in use. A table that does not fit them is left unused,
 * since it may have been set before the first run.
 *
 * @param problems one sentence for each such table
 */
record Method(
    Layout layout,
    Settings settings,
    double @Nullable [] knownMean,
    double @Nullable [][] knownCovariance,
    @Nullable Derivatives derivatives,
    double @Nullable [][] reference,
    List<String> problems) {

  static Method of(Layout layout, Settings settings) {
    List<String> problems = new ArrayList<>(settings.misfits(layout.shape().bins()));
    class Reader {
      double @Nullable [][] read(Setting<Table> setting, UnaryOperator<double[][]> reduce) {
        Table table = settings.get(setting);
        if (table == null
            || table.rows().length != layout.shape().bins()
            || layout.used().length == 0) {
          return null;
        }
        double[][] rows = reduce.apply(table.rows());
        for (int k = 0; k < rows.length; k++) {
          if (!Arrays.stream(rows[k]).allMatch(Double::isFinite)) {
            problems.add(
                setting.flag()
                    + " is NaN or infinite for bin "
                    + layout.used()[k]
                    + ", where the runs are not. Mend the file");
            return null;
          }
        }
        return rows;
      }
    }
    Reader reader = new Reader();
    double[][] mean = reader.read(Setting.SURROGATE_MEAN, layout::reduceRows);
    double[][] slopes = reader.read(Setting.DERIVATIVES, layout::reduceRows);
    return new Method(
        layout,
        settings,
        mean == null ? null : Matrices.transposed(mean)[0],
        reader.read(Setting.SURROGATE_COVARIANCE, layout::reduce),
        slopes == null
            ? null
            : new Derivatives(
                Objects.requireNonNull(settings.get(Setting.DERIVATIVES)).names(), slopes),
        reader.read(Setting.REFERENCE_COVARIANCE, layout::reduce),
        problems);
  }

  /** What stands behind Σ_pool in the paper's estimate. */
  Plan.Pool pool() {
    if (knownCovariance != null) {
      return Plan.Pool.KNOWN;
    }
    return settings.separatePool() ? Plan.Pool.UNPAIRED : Plan.Pool.ALL;
  }

  /** The L of the paper's estimate. */
  double poolSize(int pairs, int surrogates) {
    return switch (pool()) {
      case ALL -> surrogates;
      case UNPAIRED -> surrogates - pairs;
      case KNOWN -> Double.POSITIVE_INFINITY;
    };
  }
}
