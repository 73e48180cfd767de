package org.mortensen.internal.estimation;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.mortensen.internal.estimation.ValueSlice.Gaussian;
import org.mortensen.internal.solver.sample.Endpoint;
import org.mortensen.internal.solver.sample.Sample;

/** Samples V on a coarse grid in the plane of the first two states, and interpolates it. */
final class Slicer {
  private static final double REACH = 2.5;
  private static final int SAMPLES = 7;

  /** Points of the slice in each cell between samples. */
  private static final int REFINEMENT = 8;

  private static final double SPACING = 2 * REACH / (SAMPLES - 1);

  /** The change of all states for one std along each axis of the plane. */
  private final double[][] axes;

  private final int n;

  private Slicer(double[] covariance, int n) {
    this.n = n;
    double xx = covariance[0];
    double xy = covariance[1];
    double yy = covariance[n + 1];
    double determinant = xx * yy - xy * xy;
    axes = new double[2][n];
    for (int i = 0; i < n; i++) {
      axes[0][i] = Math.sqrt(xx) * (covariance[i] * yy - covariance[n + i] * xy) / determinant;
      axes[1][i] = Math.sqrt(yy) * (covariance[n + i] * xx - covariance[i] * xy) / determinant;
    }
  }

  /** Returns the slice, unless there is but one state or the minimum was not found. */
  static Optional<ValueSlice> slice(ExactSolver solver, int n, Optional<Gaussian> ekf) {
    if (n < 2) {
      return Optional.empty();
    }
    Sample centre = solver.sketchEnd(List.of(Endpoint.free())).get(0);
    Slicer slicer = new Slicer(centre.covariance(), n);
    if (!Double.isFinite(slicer.axes[0][0] + slicer.axes[1][1])) {
      return Optional.empty();
    }
    double[][] values = slicer.interpolate(solver.sketchEnd(slicer.ends()));
    return Optional.of(
        new ValueSlice(
            centre.time(),
            0,
            1,
            slicer.ticks(centre, 0),
            slicer.ticks(centre, 1),
            values,
            Arrays.copyOf(centre.point(), 2),
            centre.value(),
            ekf.map(all -> all.marginal(0, 1))));
  }

  private List<Endpoint> ends() {
    List<Endpoint> ends = new ArrayList<>();
    for (int index = 0; index < SAMPLES * SAMPLES; index++) {
      int column = index / SAMPLES;
      double x = column * SPACING - REACH;
      double y = index % SAMPLES * SPACING - REACH;
      double[] offset = new double[n];
      Arrays.setAll(offset, i -> x * axes[0][i] + y * axes[1][i]);
      ends.add(Endpoint.offset(offset));
    }
    return ends;
  }

  private double[] ticks(Sample centre, int axis) {
    double[] ticks = new double[(SAMPLES - 1) * REFINEMENT + 1];
    Arrays.setAll(
        ticks, i -> centre.point()[axis] + (i * SPACING / REFINEMENT - REACH) * axes[axis][axis]);
    return ticks;
  }

  /** Bicubic Hermite interpolation, from each sample's value, slopes and mixed derivative. */
  private double[][] interpolate(List<Sample> samples) {
    double[][] jets = samples.stream().map(this::jet).toArray(double[][]::new);
    for (int index = 0; index < jets.length; index++) {
      jets[index][3] = (twist(jets, index, 1, 1) + twist(jets, index, SAMPLES, 2)) / 2;
    }
    double[][] values = new double[(SAMPLES - 1) * REFINEMENT + 1][(SAMPLES - 1) * REFINEMENT + 1];
    for (int i = 0; i < values.length; i++) {
      int a = Math.min(SAMPLES - 2, i / REFINEMENT);
      double[][] alongX = hermite((double) i / REFINEMENT - a);
      for (int j = 0; j < values.length; j++) {
        int b = Math.min(SAMPLES - 2, j / REFINEMENT);
        double[][] alongY = hermite((double) j / REFINEMENT - b);
        for (int corner = 0; corner < 4; corner++) {
          double[] jet = jets[(a + corner / 2) * SAMPLES + b + corner % 2];
          double[] x = alongX[corner / 2];
          double[] y = alongY[corner % 2];
          values[i][j] +=
              x[0] * (y[0] * jet[0] + y[1] * jet[2]) + x[1] * (y[0] * jet[1] + y[1] * jet[3]);
        }
      }
    }
    return values;
  }

  /**
   * Returns the change of one slope along the other axis, between the neighbours that converged.
   */
  private static double twist(double[][] jets, int index, int stride, int slope) {
    int place = index / stride % SAMPLES;
    int before = place > 0 && !Double.isNaN(jets[index - stride][0]) ? 1 : 0;
    int after = place < SAMPLES - 1 && !Double.isNaN(jets[index + stride][0]) ? 1 : 0;
    double change = jets[index + after * stride][slope] - jets[index - before * stride][slope];
    return change / (SPACING * Math.max(1, before + after));
  }

  /** Returns V, V_x and V_y along the axes, with room for V_xy. */
  private double[] jet(Sample sample) {
    double[] jet = {sample.value(), 0, 0, 0};
    for (int i = 0; sample.converged() && i < n; i++) {
      jet[1] += sample.gradient()[i] * axes[0][i];
      jet[2] += sample.gradient()[i] * axes[1][i];
    }
    return jet;
  }

  /** Returns the weights of the value and of the slope, at each end of a cell. */
  private static double[][] hermite(double s) {
    double right = s * s * (3 - 2 * s);
    return new double[][] {
      {1 - right, SPACING * s * (1 - s) * (1 - s)}, {right, -SPACING * s * s * (1 - s)}
    };
  }
}
