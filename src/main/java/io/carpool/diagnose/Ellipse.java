package io.carpool.diagnose;

import java.util.ArrayList;
import java.util.List;

/**
 * The 1σ and 2σ contours of two parameters, marginalised over the rest: Δχ² = 2.30 and 6.18, which
 * hold 68.3% and 95.4%. Each semi-axis is √(Δχ² λ) for an eigenvalue λ of their 2 × 2 covariance.
 *
 * @param angle of the major axis from the x axis, in radians, in the parameters' own units
 * @param oneSigma the major and the minor semi-axis
 */
public record Ellipse(String x, String y, double angle, double[] oneSigma, double[] twoSigma) {
  private static final double ONE_SIGMA = 2.295748928898636;
  private static final double TWO_SIGMA = 6.180074306244173;

  /** One for every two parameters. */
  static List<Ellipse> allOf(List<String> names, double[][] covariance) {
    List<Ellipse> ellipses = new ArrayList<>();
    for (int i = 0; i < names.size(); i++) {
      for (int j = i + 1; j < names.size(); j++) {
        double xx = covariance[i][i];
        double yy = covariance[j][j];
        double xy = covariance[i][j];
        double major = (xx + yy) / 2 + Math.hypot((xx - yy) / 2, xy);
        // From the determinant: a difference would cancel where the units differ widely.
        double minor = Math.max(0, xx * yy - xy * xy) / major;
        ellipses.add(
            new Ellipse(
                names.get(i),
                names.get(j),
                Math.atan2(2 * xy, xx - yy) / 2,
                new double[] {Math.sqrt(ONE_SIGMA * major), Math.sqrt(ONE_SIGMA * minor)},
                new double[] {Math.sqrt(TWO_SIGMA * major), Math.sqrt(TWO_SIGMA * minor)}));
      }
    }
    return ellipses;
  }
}
