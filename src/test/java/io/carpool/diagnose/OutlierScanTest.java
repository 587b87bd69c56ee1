package io.carpool.diagnose;

import static org.assertj.core.api.Assertions.assertThat;

import io.carpool.bench.Dataset;
import io.carpool.bench.Lognormal;
import io.carpool.diagnose.OutlierScan.Fit;
import io.carpool.diagnose.OutlierScan.Point;
import io.carpool.moments.PairSecondMoments;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import org.junit.jupiter.api.Test;

class OutlierScanTest {
  /** Errors of 3σ to 15σ cross the limit both ways as the fit drifts. */
  @Test
  void shouldFindAfterEveryPairWhatLeavingEachOneOutFinds() {
    Random random = new Random(51);
    int flagged = 0;
    int flaggedLate = 0;
    for (int trial = 0; trial < 20; trial++) {
      Dataset data = new Lognormal(3, 0.98).draw(150, 150, random);
      OutlierScan scan = new OutlierScan(new int[] {0, 1, 2}, 30);
      PairSecondMoments moments = new PairSecondMoments(3);
      List<Point> points = new ArrayList<>();
      Set<String> before = Set.of();
      for (int seed = 0; seed < 150; seed++) {
        double[] y = data.simulations()[seed];
        if (random.nextInt(25) == 0) {
          y[random.nextInt(3)] += 0.065 * random.nextDouble(3, 15);
        }
        points.add(new Point(Integer.toString(seed), y, data.surrogates()[seed]));
        moments.add(y, data.surrogates()[seed]);
        Set<String> found = new HashSet<>();
        scan.find(points, Fit.ofPairs(moments)).forEach(outlier -> found.add(outlier.run().seed()));
        assertThat(found).isEqualTo(seed < 29 ? Set.of() : leaveEachOut(points, moments.slopes()));
        flagged += found.size();
        if (seed > 29 && found.size() > before.size() && !found.contains(Integer.toString(seed))) {
          flaggedLate++;
        }
        before = found;
      }
    }
    assertThat(flagged).isGreaterThan(500);
    assertThat(flaggedLate).isGreaterThan(5);
  }

  private static Set<String> leaveEachOut(List<Point> points, double[] slopes) {
    Set<String> outliers = new HashSet<>();
    int others = points.size() - 1;
    for (int bin = 0; bin < slopes.length; bin++) {
      double[] residuals = new double[points.size()];
      for (int n = 0; n < residuals.length; n++) {
        residuals[n] = points.get(n).y()[bin] - slopes[bin] * points.get(n).c()[bin];
      }
      for (int out = 0; out < residuals.length; out++) {
        double mean = 0;
        double variance = 0;
        for (int n = 0; n < residuals.length; n++) {
          mean += n == out ? 0 : residuals[n] / others;
        }
        for (int n = 0; n < residuals.length; n++) {
          variance += n == out ? 0 : (residuals[n] - mean) * (residuals[n] - mean) / (others - 1);
        }
        if (Math.abs(residuals[out] - mean) > 8 * Math.sqrt(variance)) {
          outliers.add(points.get(out).seed());
        }
      }
    }
    return outliers;
  }
}
