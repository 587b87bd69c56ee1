package io.carpool.transfer;

import io.carpool.linalg.Dense;
import io.carpool.linalg.Vectors;

/**
 * Some of the bins, each with the unit that a fit measures it in.
 *
 * @param bins their places in the moments
 */
record Scale(int[] bins, double[] units) {

  /** A symmetric matrix over all bins, cut to these and put into their units. */
  Dense of(Dense matrix) {
    return of(matrix, this);
  }

  /** The same for a matrix whose columns have other units than its rows. */
  Dense of(Dense matrix, Scale columns) {
    Dense cut = bins.length == matrix.height() ? matrix : matrix.select(bins, columns.bins);
    return cut.scaled(inverseUnits(), columns.inverseUnits());
  }

  /** The pairs' scatter, with this as the simulations' scale. */
  PairScatter of(PairScatter scatter, Scale surrogates) {
    return new PairScatter(
        of(scatter.yy()), of(scatter.yc(), surrogates), surrogates.of(scatter.cc()));
  }

  double[] inverseUnits() {
    return Vectors.map(units, unit -> 1 / unit);
  }
}
