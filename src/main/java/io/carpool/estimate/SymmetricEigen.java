package io.carpool.estimate;

import java.util.Arrays;
import java.util.Comparator;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.factory.DecompositionFactory_DDRM;
import org.ejml.interfaces.decomposition.EigenDecomposition_F64;

/**
 * The symmetric eigenproblem, by EJML, which is up to five times as fast at it as Hipparchus.
 *
 * @param values in rising order
 * @param vectors one unit vector to a row, in the same order
 */
public record SymmetricEigen(double[] values, double[][] vectors) {
  public static SymmetricEigen of(double[][] matrix) throws NotComputable {
    EigenDecomposition_F64<DMatrixRMaj> solved = solve(matrix, true);
    Integer[] order = new Integer[matrix.length];
    Arrays.setAll(order, k -> k);
    Arrays.sort(order, Comparator.comparingDouble(k -> solved.getEigenvalue(k).real));
    double[] values = new double[order.length];
    double[][] vectors = new double[order.length][];
    for (int k = 0; k < order.length; k++) {
      values[k] = solved.getEigenvalue(order[k]).real;
      vectors[k] = solved.getEigenVector(order[k]).data;
    }
    return new SymmetricEigen(values, vectors);
  }

  /** The eigenvalues alone, in rising order. */
  public static double[] valuesOf(double[][] matrix) throws NotComputable {
    EigenDecomposition_F64<DMatrixRMaj> solved = solve(matrix, false);
    double[] values = new double[matrix.length];
    Arrays.setAll(values, k -> solved.getEigenvalue(k).real);
    Arrays.sort(values);
    return values;
  }

  private static EigenDecomposition_F64<DMatrixRMaj> solve(double[][] matrix, boolean withVectors)
      throws NotComputable {
    DMatrixRMaj copy = new DMatrixRMaj(matrix);
    EigenDecomposition_F64<DMatrixRMaj> solver =
        DecompositionFactory_DDRM.eig(matrix.length, withVectors, true);
    if (!Arrays.stream(copy.data).allMatch(Double::isFinite) || !solver.decompose(copy)) {
      throw new NotComputable("its eigenvalues could not be found: look for outliers");
    }
    return solver;
  }
}
