package org.mortensen.internal.report.plots;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.mortensen.internal.report.Runs;
import org.mortensen.internal.report.figure.Figure;
import org.mortensen.internal.report.figure.Mark;
import org.mortensen.internal.report.figure.Panel;

class PlotsTest {
  @Test
  void aStateStandsBesideItsBandItsDataAndTheOtherPaths() {
    List<Figure> figures = figures(Runs.of(Runs.OSCILLATOR));
    assertThat(figures)
        .extracting(Figure::name)
        .containsExactly("states", "residuals", "phase-plane", "value-function", "stages");
    Panel position = panel(figures, "states", 0);
    assertThat(position.marks())
        .extracting(Mark::label)
        .containsExactly(
            "± 2 std", "± 2 std, smoothed", "data", "smoothed", "estimate", "EKF", "truth");
    assertThat(panel(figures, "states", 1).marks()).extracting(Mark::label).doesNotContain("data");
    Mark.Band band = (Mark.Band) position.marks().get(0);
    assertThat(band.low()[100]).isCloseTo(Math.cos(10) + 0.1 - 1, within(1e-6));
    assertThat(band.high()[100]).isCloseTo(Math.cos(10) + 0.1 + 1, within(1e-6));
  }

  @Test
  void innovationsAndResidualsAreInUnitsOfTheOutputsStd() {
    Panel misfit = panel(figures(Runs.of(Runs.OSCILLATOR)), "residuals", 0);
    assertThat(Arrays.stream(line(misfit, "innovation").y()))
        .hasSize(101)
        .allSatisfy(value -> assertThat(value).isCloseTo(-0.1 / 0.25, within(1e-6)));
    assertThat(line(misfit, "residual").y()).containsExactly(new double[101], within(1e-6));
  }

  @Test
  void anIndirectOutputHasItsOwnPanel() {
    String doubled = Runs.OSCILLATOR.replace("value = \"x\"", "value = \"2*x\"");
    List<Figure> figures = figures(Runs.of(doubled));
    assertThat(panel(figures, "states", 0).marks()).extracting(Mark::label).doesNotContain("data");
    assertThat(line(panel(figures, "outputs", 0), "estimate").y()[0]).isCloseTo(2.2, within(1e-9));
  }

  @Test
  void anAngleIsShownBesideItsEstimateWhateverTurnItWasReadIn() {
    String angle =
        Runs.OSCILLATOR.replace("std = 0.25", "std = 0.25, period = 6") + "noise = { y = \"12\" }";
    List<Figure> figures = figures(Runs.of(angle));
    assertThat(line(panel(figures, "states", 0), "data").y()[0]).isCloseTo(1, within(1e-9));
    assertThat(line(panel(figures, "residuals", 0), "residual").y()[0]).isCloseTo(0, within(1e-9));
  }

  @Test
  void parametersHaveTheirOwnFigureAndNoPhasePlane() {
    String decay =
        """
        format = 1
        [parameters]
        k = { mean = 1, std = 1 }
        [states]
        x = { rate = "-k*x", mean = 1 }
        [outputs]
        y = { value = "x" }
        [time]
        end = 1
        points = 1000
        [simulation]
        seed = 1
        """;
    List<Figure> figures = figures(Runs.of(decay).bare());
    assertThat(figures)
        .extracting(Figure::name)
        .containsExactly("states", "parameters", "residuals", "autocorrelation", "stages");
    assertThat(panel(figures, "parameters", 0).title()).isEqualTo("k");
  }

  @Test
  void aPlanarFamilyGetsATrackForEachAgentToScale() {
    Panel tracks = panel(figures(Runs.swarm(3).bare()), "tracks", 0);
    assertThat(tracks.equalAspect()).isTrue();
    assertThat(tracks.marks()).filteredOn(mark -> mark.label().equals("estimate")).hasSize(3);
    Mark.Line first = line(tracks, "estimate");
    assertThat(first.x()[0]).isCloseTo(Math.cos(1) + 0.1, within(1e-9));
    assertThat(first.y()[0]).isCloseTo(Math.sin(1) + 0.1, within(1e-9));
  }

  @Test
  void theContoursOfAQuadraticValueFunctionAreTheKalmanEllipses() {
    Panel plane = panel(figures(Runs.of(Runs.OSCILLATOR)), "value-function", 0);
    List<Mark.Line> curves =
        plane.marks().stream()
            .filter(Mark.Line.class::isInstance)
            .map(Mark.Line.class::cast)
            .toList();
    assertThat(curves)
        .extracting(Mark.Line::member)
        .containsExactly("1 std", "2 std", "1 std", "2 std");
    for (int k = 0; k < curves.size(); k++) {
      Mark.Line curve = curves.get(k);
      assertThat(curve.x()).isNotEmpty();
      for (int row = 0; row < curve.x().length; row++) {
        assertThat(Math.hypot(curve.x()[row], curve.y()[row] / 2))
            .isCloseTo(1 + k % 2, within(2e-3));
      }
    }
  }

  @Test
  void aThinnedRecordKeepsItsSpikeAndDropsItsMissingCell() {
    Panel position = panel(figures(Runs.longRecord(20_000)), "states", 0);
    double[] data = ((Mark.Points) position.marks().get(2)).y();
    assertThat(data).hasSizeLessThanOrEqualTo(500).contains(Runs.SPIKE);
    assertThat(Arrays.stream(data).anyMatch(Double::isNaN)).isFalse();
  }

  private static List<Figure> figures(Runs run) {
    return Plots.of(run.build(), 500);
  }

  private static Panel panel(List<Figure> figures, String name, int index) {
    Figure figure = figures.stream().filter(it -> it.name().equals(name)).findFirst().orElseThrow();
    return figure.panels().get(index);
  }

  private static Mark.Line line(Panel panel, String label) {
    return (Mark.Line)
        panel.marks().stream().filter(mark -> mark.label().equals(label)).findFirst().orElseThrow();
  }
}
