package org.mortensen.internal.fit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import org.junit.jupiter.api.Test;

/** The time nodes and the Halton points. */
class SamplingPointsTest {
  @Test
  void theRootsAreThoseOfTheChebyshevPolynomial() {
    double[] roots = ChebyshevNodes.roots(2, 7, 30);
    Matrix basis = ChebyshevSeries.basis(2, 7, roots, 31);
    assertThat(roots).isSorted().doesNotHaveDuplicates();
    assertThat(basis.columnRange(30, 31).largest()).isLessThan(1e-12);
  }

  @Test
  void lobattoNodesAreNestedAndHoldBothEnds() {
    double[] coarse = ChebyshevNodes.lobatto(0.1, 0.7, 6);
    assertThat(coarse).startsWith(0.1).endsWith(0.7);
    assertThat(ChebyshevNodes.lobatto(0.1, 0.7, 12)).contains(coarse);
    assertThat(ChebyshevNodes.lobatto(0.1, 0.7, 18)).contains(coarse);
  }

  @Test
  void aSeriesThroughManyNodesReachesRoundingError() {
    double[] times = ChebyshevNodes.lobatto(0, 10, 128);
    double[][] values = new double[times.length][];
    Arrays.setAll(values, k -> new double[] {Math.sin(5 * times[k]), 4});
    double[] between = ChebyshevSeries.through(0, 10, times, values).at(3.21);
    assertThat(between[0]).isCloseTo(Math.sin(5 * 3.21), within(1e-13));
    assertThat(between[1]).isEqualTo(4);
  }

  @Test
  void haltonPointsFillEachStratumOnce() {
    int[] counts = {16, 27, 25};
    for (int j = 0; j < counts.length; j++) {
      int coordinate = j;
      int count = counts[j];
      assertThat(
              Arrays.stream(ScrambledHalton.points(3, count))
                  .mapToInt(point -> (int) ((point[coordinate] + 1) / 2 * count)))
          .doesNotHaveDuplicates()
          .allMatch(stratum -> stratum >= 0 && stratum < count);
    }
  }

  @Test
  void theFirstPointsInManyDimensionsAreFarFromACorner() {
    for (double[] point : ScrambledHalton.points(400, 10)) {
      assertThat(Arrays.stream(point).average().orElseThrow()).isBetween(-0.1, 0.1);
      assertThat(Arrays.stream(point).map(u -> u * u).average().orElseThrow())
          .isBetween(0.28, 0.39);
    }
  }

  @Test
  void aPointDependsOnNeitherTheCountNorLaterDimensions() {
    assertThat(ScrambledHalton.points(40, 50)[3]).startsWith(ScrambledHalton.points(5, 4)[3]);
  }
}
