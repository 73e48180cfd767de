package org.mortensen.internal.report;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import org.mortensen.internal.estimation.Estimation;
import org.mortensen.internal.estimation.ValueSlice;
import org.mortensen.internal.fit.ValueError;
import org.mortensen.internal.model.Model;
import org.mortensen.internal.problem.Method;
import org.mortensen.internal.problem.ProblemDefinition;
import org.mortensen.internal.problem.ProblemFile;
import org.mortensen.internal.record.Measurements;
import org.mortensen.internal.record.Rows;
import org.mortensen.internal.record.Trajectory;
import org.mortensen.internal.solver.sequential.Diagnostics;
import org.mortensen.internal.solver.sequential.Evidence;

/**
 * Made-up results for real models, so that tests know every number and wait for no solver. The
 * estimate is the truth plus 0.1, the EKF is the truth plus 0.3, and every std is 0.5.
 */
public final class Runs {
  public static final String MARKUP = "</script><img src=x onerror=alert(1)><!-- \"&amp;' é\\";
  public static final double SPIKE = 25;

  public static final String OSCILLATOR =
      """
      format = 1
      [states]
      x = { rate = "v", mean = 1 }
      v = { rate = "-x + w" }
      [disturbances]
      w = { std = 1 }
      [outputs]
      y = { value = "x", std = 0.25 }
      [data]
      sampling = "continuous"
      [time]
      end = 10
      points = 101
      [simulation]
      start = { x = 1, v = 0 }
      """;

  private final Model model;
  private final Measurements measurements;
  private final List<String> warnings = new ArrayList<>();
  private Method method = Method.EXACT;
  private double error = 2e-6;
  private Optional<String> shortfall = Optional.empty();
  private Optional<ValueError> valueError = Optional.empty();
  private boolean comparisons = true;

  private Runs(Model model, Measurements measurements) {
    this.model = model;
    this.measurements = measurements;
  }

  public static ProblemDefinition problem(String toml) {
    return ProblemFile.parse(toml, Path.of("."), "test.toml", List.of());
  }

  public static Runs of(String toml) {
    ProblemDefinition problem = problem(toml);
    return new Runs(problem.model(), problem.simulate());
  }

  /** Agents that circle in the plane, with four states and two outputs each. */
  public static Runs swarm(int agents) {
    return of(
        """
        format = 1
        [states]
        "zx[i=1:AGENTS]" = { rate = "qx[i]", mean = "cos(i)" }
        "zy[i=1:AGENTS]" = { rate = "qy[i]", mean = "sin(i)" }
        "qx[i=1:AGENTS]" = { rate = "-qy[i]", mean = "i/AGENTS*cos(i)" }
        "qy[i=1:AGENTS]" = { rate = "qx[i]", mean = "i/AGENTS*sin(i)" }
        [outputs]
        "yx[i=1:AGENTS]" = { value = "zx[i]" }
        "yy[i=1:AGENTS]" = { value = "zy[i]" }
        [data]
        sampling = "continuous"
        [time]
        end = 2
        [simulation]
        seed = 1
        """
            .replace("AGENTS", Integer.toString(agents)));
  }

  /** The oscillator, read each millisecond from a Unix time on, with noise and one spike. */
  public static Runs longRecord(int count) {
    ProblemDefinition problem = problem(OSCILLATOR);
    Random noise = new Random(1);
    double[] times = new double[count];
    double[][] states = new double[count][];
    double[][] outputs = new double[count][];
    for (int row = 0; row < count; row++) {
      times[row] = 1.7e9 + row / 1000.0;
      double phase = 60.0 * row / count;
      states[row] = new double[] {Math.cos(phase), -Math.sin(phase)};
      outputs[row] = new double[] {states[row][0] + 0.25 * noise.nextGaussian()};
    }
    outputs[count / 3][0] = SPIKE;
    outputs[count / 2][0] = Double.NaN;
    int[][] counts = new int[count][];
    Arrays.fill(counts, new int[] {1});
    Rows rows =
        new Rows(times, outputs, counts, new double[count][0], new boolean[0], new double[count]);
    Optional<Trajectory> truth = Optional.of(new Trajectory(times, states, Optional.empty()));
    return new Runs(
        problem.model(),
        new Measurements(false, times[0], times, problem.simulate().signals(), rows, truth));
  }

  /** The oscillator with markup in an output's name and in a warning. */
  public static Runs withMarkup() {
    return of(OSCILLATOR.replace("\ny = ", "\n\"" + inToml(MARKUP) + "\" = ")).warning(MARKUP);
  }

  public Runs warning(String text) {
    warnings.add(text);
    return this;
  }

  public Runs method(Method chosen) {
    method = chosen;
    return this;
  }

  public Runs error(double estimated) {
    error = estimated;
    return this;
  }

  public Runs shortfall(String text) {
    shortfall = Optional.of(text);
    return this;
  }

  /** Leaves out the smoothed path, the EKF and the slice of V. */
  public Runs bare() {
    comparisons = false;
    return this;
  }

  public Runs withValueError(ValueError measured) {
    valueError = Optional.of(measured);
    return this;
  }

  public Estimation build() {
    boolean discrete = !measurements.continuous();
    return new Estimation(
        model,
        measurements,
        method,
        "cpu",
        1e-5,
        truthPlus(0.1),
        comparisons ? Optional.of(truthPlus(0)) : Optional.empty(),
        Optional.empty(),
        Optional.empty(),
        valueError,
        0,
        0,
        error,
        shortfall,
        discrete ? measurements.rows().outputs() : new double[0][],
        discrete ? Optional.of(diagnostics()) : Optional.empty(),
        Evidence.NONE,
        comparisons ? Optional.of(truthPlus(0.3)) : Optional.empty(),
        comparisons && model.states() > 1 ? Optional.of(bowl()) : Optional.empty(),
        warnings,
        Map.of("solve", 1.5));
  }

  private Trajectory truthPlus(double offset) {
    Trajectory truth = measurements.truth().orElseThrow();
    double[][] states = new double[truth.times().length][model.states()];
    for (int row = 0; row < states.length; row++) {
      for (int state = 0; state < model.states(); state++) {
        states[row][state] = truth.states()[row][state] + offset;
      }
    }
    double[][] std = new double[states.length][];
    Arrays.fill(std, new double[model.states()]);
    Arrays.fill(std[0], 0.5);
    return new Trajectory(truth.times(), states, Optional.of(std));
  }

  private Diagnostics diagnostics() {
    double[] autocorrelation = {0.1, -0.05, 0.02};
    return new Diagnostics(
        model.variables().outputs().stream()
            .map(name -> new Diagnostics.Channel(name, 100, 0, 1, autocorrelation))
            .toList(),
        List.of());
  }

  /** V = 7 + (x^2 + y^2 / 4) / 2, beside the Gaussian that it belongs to. */
  private static ValueSlice bowl() {
    double[] x = new double[51];
    double[] y = new double[51];
    Arrays.setAll(x, k -> (k - 25) / 10.0);
    Arrays.setAll(y, k -> 2 * x[k]);
    double[][] values = new double[51][51];
    for (int i = 0; i < x.length; i++) {
      for (int j = 0; j < y.length; j++) {
        values[i][j] = 7 + (x[i] * x[i] + y[j] * y[j] / 4) / 2;
      }
    }
    ValueSlice.Gaussian kalman = new ValueSlice.Gaussian(new double[2], new double[] {1, 0, 0, 4});
    return new ValueSlice(10, 0, 1, x, y, values, new double[2], 7, Optional.of(kalman));
  }

  private static String inToml(String text) {
    return text.replace("\\", "\\\\").replace("\"", "\\\"");
  }
}
