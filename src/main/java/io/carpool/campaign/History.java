package io.carpool.campaign;

import io.carpool.diagnose.InverseError;
import java.util.List;

/**
 * A campaign against its number of pairs, the live runs taken in the order that they came.
 *
 * @param points every pair up to 50, then every 2%
 * @param tests the paper's tests at 20, 30, 50, 75, 100, ... pairs and at the last analysis
 * @param inverses the error of the inverse at some earlier counts, and at the last analysis
 */
public record History(List<Point> points, List<Tests> tests, List<InverseError> inverses) {

  /** A history with no error of the inverse. */
  public History(List<Point> points, List<Tests> tests) {
    this(points, tests, List.of());
  }

  /** This history with other points, as when runs have come since its analysis. */
  public History withPoints(List<Point> others) {
    return new History(others, tests, inverses);
  }

  /**
   * The error after one pair.
   *
   * @param sampleError that of the sample covariance of the same simulations
   * @param time in milliseconds since 1970; 0 if unknown
   */
  public record Point(int pairs, int surrogates, double error, double sampleError, long time) {}
}
