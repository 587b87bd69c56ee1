package io.carpool.moments;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.within;

import io.carpool.bench.Dataset;
import io.carpool.bench.Lognormal;
import io.carpool.estimate.CovarianceEstimate;
import io.carpool.estimate.NotComputable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class PairMomentsTest {
  private static final int PAIRS = 120;

  private final Random random = new Random(31);

  @ParameterizedTest
  @CsvSource({"1, 1", "1, 9", "2, 3", "7, 1", "7, 5", "12, 9", "41, 1", "40, 3"})
  void shouldEqualTheTwoPassSumsStreamedMergedOrInBlocks(int bins, int q) {
    Dataset data = new Lognormal(bins, 0.9).draw(PAIRS, PAIRS, random);
    for (PairMoments moments :
        List.of(streamed(data, q, 0, PAIRS), merged(data, q), inBlocks(data, q))) {
      Snake snake = moments.snake();
      double[][] y = products(data.simulations(), snake);
      double[][] c = products(data.surrogates(), snake);
      for (int e = 0; e < snake.size(); e++) {
        assertSum(moments.simulationProducts(e), y[e], y[e]);
        for (int f = Math.max(0, e - q / 2); f < Math.min(snake.size(), e + q); f++) {
          if (f <= e + q / 2) {
            assertSum(moments.crossProducts(e, f), y[e], c[f]);
          }
          if (f >= e) {
            assertSum(moments.surrogateProducts(e, f), c[e], c[f]);
          }
        }
      }
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 3, 9})
  void shouldGiveTheSameCovarianceHoweverThePairsAreSplitAndMerged(int q) throws NotComputable {
    Dataset data = Dataset.read("pk").everyFifthBin();
    SecondMoments pool = new SecondMoments(16);
    Arrays.stream(data.surrogates()).forEach(pool::add);
    double[][] wanted =
        CovarianceEstimate.of(streamed(data, q, 0, PAIRS), pool.covariance(), 5000).covariance();
    for (int trial = 0; trial < 10; trial++) {
      double[][] got = CovarianceEstimate.of(merged(data, q), pool.covariance(), 5000).covariance();
      for (int i = 0; i < 16; i++) {
        for (int j = 0; j < 16; j++) {
          double unit = Math.sqrt(data.truth()[i][i] * data.truth()[j][j]);
          assertThat(got[i][j]).isCloseTo(wanted[i][j], within(1e-9 * unit));
        }
      }
    }
  }

  @Test
  void shouldOrderTheElementsAsASnake() {
    Snake snake = new PairMoments(4, 1).snake();
    assertThat(IntStream.range(0, snake.size()).mapToObj(e -> snake.row(e) + "" + snake.column(e)))
        .containsExactly("00", "11", "10", "20", "21", "22", "33", "32", "31", "30");
  }

  @Test
  void shouldRefuseAnotherSize() {
    PairMoments moments = new PairMoments(2, 1);
    assertThatIllegalArgumentException()
        .isThrownBy(() -> moments.add(new double[3], new double[2]));
    assertThatIllegalArgumentException().isThrownBy(() -> moments.merge(new PairMoments(3, 1)));
    assertThatIllegalArgumentException().isThrownBy(() -> moments.merge(new PairMoments(2, 3)));
  }

  private static PairMoments streamed(Dataset data, int q, int from, int to) {
    PairMoments moments = new PairMoments(data.truth().length, q);
    for (int seed = from; seed < to; seed++) {
      moments.add(data.simulations()[seed], data.surrogates()[seed]);
    }
    return moments;
  }

  private PairMoments inBlocks(Dataset data, int q) {
    PairMoments moments = new PairMoments(data.truth().length, q);
    for (int from = 0; from < PAIRS; ) {
      int to = Math.min(PAIRS, from + random.nextInt(random.nextBoolean() ? 6 : 60));
      moments.addAll(
          Arrays.asList(data.simulations()).subList(from, to),
          Arrays.asList(data.surrogates()).subList(from, to));
      from = to;
    }
    return moments;
  }

  /** Parts of any size, empty ones too, merged in a random tree. */
  private PairMoments merged(Dataset data, int q) {
    List<PairMoments> parts = new ArrayList<>();
    for (int from = 0; from < PAIRS; ) {
      int to = Math.min(PAIRS, from + random.nextInt(random.nextBoolean() ? 3 : 40));
      parts.add(streamed(data, q, from, to));
      from = to;
    }
    while (parts.size() > 1) {
      PairMoments part = parts.remove(random.nextInt(parts.size()));
      parts.get(random.nextInt(parts.size())).merge(part);
    }
    return parts.get(0);
  }

  /** For each element, the runs' products about their mean, less the mean of those. */
  private static double[][] products(double[][] runs, Snake snake) {
    double[][] products = new double[snake.size()][];
    for (int e = 0; e < products.length; e++) {
      int i = snake.row(e);
      int j = snake.column(e);
      double[] a = centred(Arrays.stream(runs).mapToDouble(run -> run[i]).toArray());
      double[] b = centred(Arrays.stream(runs).mapToDouble(run -> run[j]).toArray());
      products[e] = centred(IntStream.range(0, a.length).mapToDouble(n -> a[n] * b[n]).toArray());
    }
    return products;
  }

  private static double[] centred(double[] values) {
    double mean = Arrays.stream(values).average().orElseThrow();
    return Arrays.stream(values).map(value -> value - mean).toArray();
  }

  private static void assertSum(double got, double[] u, double[] v) {
    assertThat(got).isCloseTo(dot(u, v), within(1e-12 * Math.sqrt(dot(u, u) * dot(v, v))));
  }

  private static double dot(double[] u, double[] v) {
    return IntStream.range(0, u.length).mapToDouble(n -> u[n] * v[n]).sum();
  }
}
