package org.mortensen.internal.record;

import static java.lang.Double.NaN;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import java.util.OptionalDouble;
import java.util.function.DoubleUnaryOperator;
import org.junit.jupiter.api.Test;

class ReadingsTest {
  private static final Channels CHANNELS =
      new Channels(
          List.of(
              new Channels.Output("y", "y", 0.5, 0), new Channels.Output("angle", "angle", 1, 360)),
          List.of(
              new Channels.Input("held", "held", false), new Channels.Input("ramp", "ramp", true)));

  @Test
  void repeatedTimesAreFusedWithoutChangingTheMisfit() {
    Rows rows =
        record(
                Horizon.ALL_ROWS,
                new double[][] {
                  {1, 2, 359, 0, 0}, {0, 7, NaN, 0, 0}, {1, 3, 3, 0, 0}, {1, 7, NaN, 0, 0}
                })
            .rows();
    assertThat(rows.times()).containsExactly(0, 1);
    assertThat(rows.counts()).isDeepEqualTo(new int[][] {{1, 0}, {3, 2}});
    assertThat(rows.outputs()[1]).containsExactly(4, 361);
    // At y = 1 and an angle of 0, the five readings have the residuals 1, 2, 6 and -1, 3.
    double separate = 0.5 * ((1 + 4 + 36) / 0.25 + 1 + 9);
    double fused = 0.5 * (3 * 9 / 0.25 + 2 * 1) + rows.scatter()[1];
    assertThat(fused).isCloseTo(separate, within(1e-12));
  }

  @Test
  void inputsFollowTheirHoldsAcrossGaps() {
    Measurements record =
        record(
            Horizon.ALL_ROWS,
            new double[][] {
              {0, 1, 1, 5, 0},
              {1, 1, 1, NaN, NaN},
              {3, 1, 1, 5, NaN},
              {4, 1, 1, 7, 8},
              {5, 1, 1, 7, 8}
            });
    assertThat(record.rows().inputs())
        .isDeepEqualTo(new double[][] {{5, 0}, {5, 2}, {5, 6}, {7, 8}, {7, 8}});
    assertThat(inputs(record, Math.nextDown(4.0))[0]).isEqualTo(5);
    assertThat(inputs(record, 4)).containsExactly(7, 8);
    assertThat(inputs(record, 0.5)).containsExactly(5, 1);
    assertThat(record.signals().breakpoints()).containsExactly(4);
    assertThat(record.warnings()).isEmpty();
  }

  @Test
  void guessesAboutInputsAreReported() {
    Measurements record =
        record(
            Horizon.ALL_ROWS, new double[][] {{0, 1, 1, 1, NaN}, {1, 1, 1, 1, 4}, {1, 1, 1, 2, 4}});
    assertThat(record.rows().inputs()).isDeepEqualTo(new double[][] {{1, 4}, {2, 4}});
    assertThat(record.warnings())
        .satisfiesExactly(
            warning -> assertThat(warning).contains("disagree on the input held"),
            warning -> assertThat(warning).contains("ramp has no value before t = 1"));
  }

  @Test
  void theHorizonCutsRowsButKeepsTheirInputsAndForgivesRounding() {
    Horizon horizon = new Horizon(false, OptionalDouble.of(0.05), OptionalDouble.of(0.3), 2, true);
    Measurements record =
        record(
            horizon,
            new double[][] {
              {0, 1, 1, 5, 0}, {0.1, 2, 1, 6, 2}, {3 * 0.1, 3, 1, 7, 2}, {0.4, 4, 1, 8, 2}
            });
    assertThat(record.start()).isEqualTo(0.05);
    assertThat(record.outputTimes()).containsExactly(0.1, 3 * 0.1);
    assertThat(inputs(record, 0.05)).containsExactly(5, 1);
  }

  @Test
  void interpolationIsOfFourthOrderOnUnevenRowsAndOfSecondIfLinear() {
    assertThat(Math.log(sineError(40, true) / sineError(80, true)) / Math.log(2))
        .isGreaterThan(3.8);
    assertThat(Math.log(sineError(40, false) / sineError(80, false)) / Math.log(2))
        .isBetween(1.9, 2.1);
  }

  @Test
  void anAngleIsInterpolatedTheShortWayRoundAndAChannelEndsWithItsData() {
    Measurements record =
        record(
            continuous(true),
            new double[][] {
              {0, NaN, 340, 0, 0}, {1, 1, 350, 0, 0}, {2, NaN, 0, 0, 0}, {3, 5, 10, 0, 0}
            });
    assertThat(outputs(record, 1.5)).containsExactly(new double[] {2, 355}, within(1e-12));
    assertThat(outputs(record, 0.5)[0]).isNaN();
    assertThat(record.signals().breakpoints()).containsExactly(1);
    assertThat(record.outputTimes()).containsExactly(0, 1.5, 3);
  }

  @Test
  void noiseBetweenTwoCloseRowsDoesNotThrowTheSplineOff() {
    Measurements record =
        record(
            continuous(true),
            new double[][] {
              {0, 0, 0, 0, 0},
              {1, 0, 0, 0, 0},
              {1 + 1e-9, 0.1, 0, 0, 0},
              {2, 0, 0, 0, 0},
              {3, 0, 0, 0, 0}
            });
    for (int k = 0; k <= 300; k++) {
      assertThat(outputs(record, k / 100.0)[0]).isBetween(-0.1, 0.2);
    }
  }

  @Test
  void theFingerprintFollowsTheNumbersAndNotTheirOrder() {
    double[] first = {0, 1, 2, 3, 4};
    double[] second = {1, 5, 6, 7, 8};
    String fingerprint = record(continuous(true), first, second).signals().fingerprint();
    assertThat(record(continuous(true), second, first).signals().fingerprint())
        .isEqualTo(fingerprint);
    assertThat(record(continuous(false), first, second).signals().fingerprint())
        .isNotEqualTo(fingerprint);
    for (int j = 0; j < second.length; j++) {
      double[] changed = second.clone();
      changed[j] = Math.nextUp(changed[j]);
      assertThat(record(continuous(true), first, changed).signals().fingerprint())
          .isNotEqualTo(fingerprint);
    }
  }

  @Test
  void aRowOfTheWrongSizeOrWithoutATimeIsRefused() {
    Readings readings = new Readings(CHANNELS);
    assertThatThrownBy(() -> readings.add(0, new double[1], new double[2]))
        .hasMessageContaining("1 outputs");
    assertThatThrownBy(() -> readings.add(NaN, new double[2], new double[2]))
        .hasMessageContaining("no time");
  }

  private static double sineError(int steps, boolean cubic) {
    DoubleUnaryOperator uneven = s -> 3 * s + 2 * s * s;
    double[][] rows = new double[steps + 1][];
    for (int k = 0; k <= steps; k++) {
      double time = uneven.applyAsDouble((double) k / steps);
      rows[k] = new double[] {time, Math.sin(time), 0, 0, 0};
    }
    Measurements record = record(continuous(cubic), rows);
    double error = 0;
    for (int k = 0; k <= 5000; k++) {
      error = Math.max(error, Math.abs(outputs(record, k / 1000.0)[0] - Math.sin(k / 1000.0)));
    }
    return error;
  }

  private static Horizon continuous(boolean cubic) {
    return new Horizon(true, OptionalDouble.empty(), OptionalDouble.empty(), 3, cubic);
  }

  /** Each row holds the time, the two outputs and the two inputs. */
  private static Measurements record(Horizon horizon, double[]... rows) {
    Readings readings = new Readings(CHANNELS);
    for (double[] row : rows) {
      readings.add(row[0], new double[] {row[1], row[2]}, new double[] {row[3], row[4]});
    }
    return readings.measurements(horizon, "log");
  }

  private static double[] inputs(Measurements record, double time) {
    double[] values = new double[2];
    record.signals().inputs(time, values);
    return values;
  }

  private static double[] outputs(Measurements record, double time) {
    double[] values = new double[2];
    record.signals().outputs(time, values);
    return values;
  }
}
