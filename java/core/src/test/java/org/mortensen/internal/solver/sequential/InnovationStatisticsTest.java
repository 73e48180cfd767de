package org.mortensen.internal.solver.sequential;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import java.util.Random;
import java.util.function.IntToDoubleFunction;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.mortensen.internal.model.Loss;

class InnovationStatisticsTest {
  private final Random random = new Random(1);

  private static Diagnostics of(int count, IntToDoubleFunction innovation) {
    InnovationStatistics statistics =
        new InnovationStatistics(List.of("y", "unread"), List.of(Loss.GAUSSIAN, Loss.GAUSSIAN));
    for (int k = 0; k < count; k++) {
      statistics.add(k, new double[] {innovation.applyAsDouble(k), Double.NaN});
    }
    return statistics.diagnostics();
  }

  @Test
  void whiteNoiseOfTheRightSizeRarelyWarns() {
    int warned = 0;
    for (int trial = 0; trial < 1000; trial++) {
      warned += of(1 + trial / 2, k -> random.nextGaussian()).warnings().size();
    }
    assertThat(warned).isLessThan(3);
  }

  @ParameterizedTest
  @CsvSource({
    "3, 0, 0, too narrow",
    "0.3, 0, 0, wider than need be",
    "0.7, 0.7, 0, above the predictions",
    "1, 0, 0.6, the estimate lags",
    "1, 0, -0.6, chases noise"
  })
  void eachKindOfMisfitIsNamed(double size, double offset, double memory, String words) {
    double[] last = {0};
    Diagnostics found =
        of(
            2000,
            k -> {
              last[0] = memory * last[0] + Math.sqrt(1 - memory * memory) * random.nextGaussian();
              return offset + size * last[0];
            });
    assertThat(found.warnings()).singleElement().asString().contains("output y", words);
    Diagnostics.Channel channel = found.outputs().get(0);
    assertThat(channel.rms() / Math.hypot(size, offset)).isCloseTo(1, within(0.1));
    if (offset == 0) {
      assertThat(channel.autocorrelation()[1]).isCloseTo(memory * memory, within(0.1));
    }
    assertThat(found.outputs().get(1).count()).isZero();
  }

  @Test
  void wildReadingIsLocated() {
    assertThat(of(300, k -> k == 123 ? 40 : random.nextGaussian()).warnings())
        .singleElement()
        .asString()
        .contains("one reading", "t = 123", "40 std");
  }
}
