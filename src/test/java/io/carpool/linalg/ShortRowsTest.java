package io.carpool.linalg;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.carpool.Program;
import io.carpool.campaign.Campaign;
import io.carpool.campaign.Role;
import io.carpool.campaign.Run;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.Test;

/**
 * A campaign with fewer bins than a vector has lanes, in a JVM that has compiled the numerics for
 * larger ones. It runs in a new JVM with {@code -Xbatch}, so that the compiled code is always the
 * same.
 */
class ShortRowsTest {
  @Test
  void shouldEstimateASmallCampaignAfterLargerOnes() {
    String printed =
        new Program(
                Map.of(),
                Program.JAVA,
                "-Xbatch",
                "-XX:+UseSerialGC",
                "--add-exports=java.base/jdk.internal.module=ALL-UNNAMED",
                "-cp",
                System.getProperty("java.class.path"),
                ShortRowsTest.class.getName())
            .finish()
            .ok();

    assertThat(Double.parseDouble(printed.strip())).isCloseTo(errorOf(3), withinPercentage(1e-7));
  }

  public static void main(String[] arguments) {
    for (int i = 0; i < 3; i++) {
      errorOf(20);
    }
    System.out.println(errorOf(3));
  }

  private static double errorOf(int bins) {
    Random random = new Random(1);
    Campaign campaign = new Campaign("pk");
    for (int seed = 0; seed < 3000; seed++) {
      double[] surrogate = Vectors.of(bins, bin -> random.nextGaussian());
      campaign.add(new Run(Role.SURROGATE, "" + seed, surrogate));
      if (seed < 100) {
        double[] simulation = Vectors.map(surrogate, value -> value + 0.1 * random.nextGaussian());
        campaign.add(new Run(Role.SIMULATION, "" + seed, simulation));
      }
      if (seed < 40 || seed % 100 == 99) {
        campaign.report();
      }
    }
    return campaign.report().error();
  }
}
