package io.carpool.campaign;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/**
 * Everything computed from one snapshot of a campaign. The arrays have the names and the meanings
 * of the results folder; one that cannot be computed is absent, and {@link Report#missing} says
 * why.
 */
public final class Results {
  /** The names of all arrays that results can hold. */
  public static final List<String> ARRAYS =
      List.of(
          "x",
          "mean",
          "mean-error",
          "mean-lower",
          "mean-upper",
          "covariance",
          "covariance-error",
          "variance-reduction",
          "beta",
          "covariance-sample",
          "precision-sample",
          "covariance-regularised",
          "precision",
          "fisher");

  private final Report report;
  private final Map<String, double[]> vectors;
  private final Map<String, double[][]> matrices;
  private final List<History.Point> points;
  final Findings findings;

  Results(
      Report report,
      Map<String, double[]> vectors,
      Map<String, double[][]> matrices,
      List<History.Point> points,
      Findings findings) {
    this.report = report;
    this.vectors = vectors;
    this.matrices = matrices;
    this.points = points;
    this.findings = findings;
  }

  public Report report() {
    return report;
  }

  /** The arrays with one value per bin. */
  public Map<String, double[]> vectors() {
    return vectors;
  }

  public Map<String, double[][]> matrices() {
    return matrices;
  }

  public History history() {
    List<Tests> tests = new ArrayList<>(findings.earlierTests());
    Tests last = findings.tests();
    if (last != null) {
      tests.removeIf(earlier -> earlier.pairs() == last.pairs());
      tests.add(last);
    }
    return new History(points, tests);
  }

  /** The {@link Campaign.Version#sequence} of the snapshot. */
  public long sequence() {
    return findings.sequence();
  }
}
