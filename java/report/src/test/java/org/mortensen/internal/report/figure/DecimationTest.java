package org.mortensen.internal.report.figure;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.Random;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;

class DecimationTest {
  private static final Pen PEN = Pen.solid(Ink.BLUE);

  @Property(seed = "1", tries = 100)
  void keepsTheEndsAndTheExtremesWithinTheLimit(
      @ForAll @IntRange(min = 1, max = 3000) int rows,
      @ForAll @IntRange(min = 20, max = 400) int limit,
      @ForAll boolean ordered) {
    double[] x = ordered ? counting(rows) : noise(rows, 1);
    double[] y = noise(rows, 2);
    Mark.Line line = (Mark.Line) Decimation.thin(new Mark.Line("a", x, y, PEN), limit);
    assertThat(line.x()).hasSizeLessThanOrEqualTo(limit).contains(min(x), max(x));
    assertThat(line.y()).contains(min(y), max(y)).startsWith(y[0]).endsWith(y[rows - 1]);
    Mark.Points dots = (Mark.Points) Decimation.thin(new Mark.Points("a", x, y, Ink.RED), limit);
    assertThat(dots.y()).hasSizeLessThanOrEqualTo(limit).contains(min(y), max(y));
  }

  @Test
  void aBandKeepsItsOuterEdges() {
    double[] low = noise(5000, 3);
    double[] high = Arrays.stream(noise(5000, 4)).map(value -> value + 20).toArray();
    Mark.Band band =
        (Mark.Band) Decimation.thin(new Mark.Band("a", counting(5000), low, high, Ink.RED), 50);
    assertThat(band.x()).hasSizeLessThanOrEqualTo(50).isSorted();
    assertThat(band.low()).contains(min(low));
    assertThat(band.high()).contains(max(high));
  }

  @Test
  void aGapStaysAGap() {
    double[] y = noise(5000, 5);
    y[1234] = Double.NaN;
    Mark.Line line = (Mark.Line) Decimation.thin(new Mark.Line("a", counting(5000), y, PEN), 50);
    assertThat(line.y()[Arrays.binarySearch(line.x(), 1234)]).isNaN();
  }

  @Test
  void thinnedNoiseIsStillMostlyNearItsMean() {
    Mark noise = new Mark.Points("a", counting(200_000), noise(200_000, 6), Ink.RED);
    double[] kept = ((Mark.Points) Decimation.thin(noise, 2000)).y();
    assertThat(Arrays.stream(kept).filter(value -> Math.abs(value) < 2).count())
        .isGreaterThan(kept.length * 2L / 3);
  }

  private static double[] counting(int rows) {
    return IntStream.range(0, rows).asDoubleStream().toArray();
  }

  private static double[] noise(int rows, long seed) {
    Random random = new Random(seed);
    return IntStream.range(0, rows).mapToDouble(row -> random.nextGaussian()).toArray();
  }

  private static double min(double[] values) {
    return Arrays.stream(values).min().orElseThrow();
  }

  private static double max(double[] values) {
    return Arrays.stream(values).max().orElseThrow();
  }
}
