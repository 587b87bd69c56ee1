/**
 * The transfer estimate, and the measured error of its inverse. A simulation y is modelled as a
 * linear transfer B of its surrogate c plus a residual, so that Σ = B P Bᵀ + R. docs/method.md
 * explains each step.
 *
 * <table>
 *   <caption>The steps, and the classes that take them</caption>
 *   <tr><td>P, the surrogates' covariance<td>{@code PoolCovariance}, {@code PoolGuess}
 *   <tr><td>the ways in which two codes differ<td>{@code Shapes}
 *   <tr><td>B and R along those shapes<td>{@code ShapedTransfer}, {@code EvidenceFit}
 *   <tr><td>what the shapes missed<td>{@code Ridge}, {@code Shrinkage}
 *   <tr><td>one fit, and the mean of five<td>{@code FoldFit}, {@code FoldFits}
 *   <tr><td>the error of the inverse<td>{@code InflationGauge}
 * </table>
 */
@NullMarked
package io.carpool.transfer;

import org.jspecify.annotations.NullMarked;
