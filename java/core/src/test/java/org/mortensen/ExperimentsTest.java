package org.mortensen;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.io.ByteArrayInputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.mortensen.run.BadInputException;

/** Impulses, dead times, tables and varying accuracies, against closed forms. */
class ExperimentsTest {
  private static final double NONE = Double.NaN;
  private static final double[] TIMES = IntStream.range(0, 31).mapToDouble(k -> k / 10.0).toArray();

  /** A lag whose gain is estimated from exact readings. */
  private static final String LAG =
      """
      [parameters]
      gain = { mean = 1, std = 100 }
      [inputs]
      u = {}
      [states]
      x = { rate = "gain*u - x", mean = 0, std = 0 }
      [outputs]
      y = { value = "x", std = 0.01 }
      """;

  private static Problem lag(String... settings) {
    return Problem.parse(LAG, Path.of(""), List.of(settings));
  }

  private static double[] at(DoubleUnaryOperator signal) {
    return Arrays.stream(TIMES).map(signal).toArray();
  }

  private static double[] last(Trajectory path) {
    return path.state(path.size() - 1);
  }

  /** Returns the result of a file, once a stream of its rows has ended in the same estimate. */
  private static Result both(Problem problem, double[] y, double[] u) {
    Result file = Estimator.create().estimate(problem.withData(TIMES, Map.of("y", y, "u", u)));
    StreamingEstimator stream = Estimator.create().stream(problem);
    for (int k = 0; k < TIMES.length; k++) {
      stream.add(TIMES[k], new double[] {y[k]}, new double[] {u[k]});
    }
    assertThat(stream.state()).containsExactly(last(file.estimate()), within(3e-5));
    assertThat(file.withinTolerance()).isTrue();
    return file;
  }

  /** The response to 1 from a time on, held or as a ramp. */
  private static double response(double since, boolean ramp) {
    return since <= 0 ? 0 : ramp ? since + Math.expm1(-since) : -Math.expm1(-since);
  }

  @ParameterizedTest
  @CsvSource({"0", "0.2", "0.37"})
  void impulsesCountJustBeforeTheirRows(double delay) {
    DoubleUnaryOperator pulse = since -> since > -1e-12 ? Math.exp(-since) : 0;
    double[] y =
        at(t -> 2 * (3 * pulse.applyAsDouble(t - delay) + pulse.applyAsDouble(t - 1.1 - delay)));
    double[] u = at(t -> t == 0 ? 3 : t == 1.1 ? 1 : NONE);
    Result result = both(lag("inputs.u.hold=impulse", "inputs.u.delay=" + delay), y, u);
    assertThat(result.smoothed().orElseThrow().series("x")).containsExactly(y, within(1e-5));
  }

  /**
   * In the first rows after the step, the minimum often lies where its delayed jump passes a row.
   */
  @ParameterizedTest
  @ValueSource(ints = {1, 2, 3, 4, 5, 6, 7, 8})
  void aNoisyStepResponseConvergesOnTheCornersOfItsDelay(int seed) {
    Random random = new Random(7919L * seed);
    double delay = 0.1 + 0.35 * random.nextDouble();
    double[] y = at(t -> 2 * response(t - 0.5 - delay, false) + 0.02 * random.nextGaussian());
    Problem problem =
        lag(
            "parameters.gain={ mean = 1, std = 2 }",
            "parameters.tau={ mean = 0.5, std = 0.5, min = 0.005 }",
            "parameters.theta={ mean = 0.25, std = 0.25, min = 0 }",
            "states.x.rate=(gain*u - x)/tau",
            "outputs.y.std=0.02",
            "inputs.u.delay=theta");
    Result result =
        Estimator.create()
            .estimate(problem.withData(TIMES, Map.of("y", y, "u", at(t -> t >= 0.5 ? 1 : 0))));
    assertThat(result.withinTolerance()).isTrue();
    assertThat(last(result.estimate())[3]).isCloseTo(delay, within(0.04));
  }

  /** Noisy responses to a step at t = 10, on which a search with defects circles or runs away. */
  @ParameterizedTest
  @ValueSource(
      strings = {
        "16 307 -127 -282 -198 243 146 -256 3363 5681 7901 9058 10092 10897 11656 12408",
        "-64 -20 117 149 71 1 117 -166 187 -138 3088",
        "-230 125 -18 4 34 180 -445 26 1445 6950",
        "-151 207 318 153 -119 -115 125 205 -288 -66 2490 4182 5818"
      })
  void aDeadTimeEndsAtAMinimumOfTheClosedForm(String readings) {
    double[] y =
        Arrays.stream(readings.split(" "))
            .mapToDouble(text -> Integer.parseInt(text) / 1e4)
            .toArray();
    double[] times = IntStream.range(0, y.length).mapToDouble(k -> 2 * k).toArray();
    double[] u = Arrays.stream(times).map(t -> t >= 10 ? 1 : 0).toArray();
    Problem problem =
        lag(
            "parameters.gain={ mean = 1, std = 2 }",
            "parameters.tau={ mean = 10, std = 10, min = 0.1 }",
            "parameters.theta={ mean = 5, std = 5, min = 0 }",
            "states.x.rate=(gain*u - x)/tau",
            "outputs.y.std=0.02",
            "inputs.u.delay=theta");
    Result result = Estimator.create().estimate(problem.withData(times, Map.of("y", y, "u", u)));
    assertThat(result.withinTolerance()).isTrue();
    double[] found = Arrays.copyOfRange(last(result.estimate()), 1, 4);
    Random random = new Random(1);
    for (int k = 0; k < 500; k++) {
      double[] moved =
          Arrays.stream(found).map(p -> p * (1 + 1e-3 * random.nextGaussian())).toArray();
      assertThat(stepEnergy(moved, y)).isGreaterThan(stepEnergy(found, y) - 1e-5);
    }
  }

  private static double stepEnergy(double[] p, double[] y) {
    double sum =
        Math.pow((p[0] - 1) / 2, 2) + Math.pow((p[1] - 10) / 10, 2) + Math.pow((p[2] - 5) / 5, 2);
    for (int k = 0; k < y.length; k++) {
      sum += Math.pow((y[k] + p[0] * Math.expm1(-Math.max(0, 2 * k - 10 - p[2]) / p[1])) / 0.02, 2);
    }
    return sum / 2;
  }

  @Test
  void aKnownStartAtZeroCanBeSimulated() {
    Problem problem =
        Problem.parse(
            """
            states.x = { rate = "1 - x", mean = 0, std = 0 }
            states.total = { rate = "x", mean = 0, std = 0 }
            parameters.offset = { mean = 0, std = 1 }
            outputs.y = { value = "total + offset", std = 1e-4 }
            data.step = 0.5
            time.end = 3
            simulation = { start = { x = 0, total = 0, offset = 0.25 }, seed = 1 }
            """,
            Path.of(""),
            List.of());
    assertThat(last(Estimator.create().estimate(problem).estimate()))
        .containsExactly(new double[] {1 - Math.exp(-3), 2 + Math.exp(-3), 0.25}, within(2e-4));
  }

  /** The best path often passes a knot of the table just at a row. */
  @ParameterizedTest
  @ValueSource(ints = {1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12})
  void aTableInAnOutputConvergesOnItsKnots(int seed) {
    Problem problem =
        Problem.parse(
            """
            parameters.knots = [0.7, 0.8, 0.9, 1.0]
            parameters.volts = [3.92, 4.0, 4.08, 4.2]
            parameters.drop = { mean = 0.04, std = 0.04 }
            parameters.capacity = { mean = 2.3, std = 0.3 }
            states.charge = { rate = "-1/90/capacity", mean = 0.85, std = 0.2 }
            outputs.y = { value = "interp(charge, knots, volts) - drop", std = 0.003 }
            data.step = 1
            time.end = 30
            simulation.start.charge = 0.95
            """,
            Path.of(""),
            List.of("simulation.seed=" + seed));
    assertThat(Estimator.create().estimate(problem).withinTolerance()).isTrue();
  }

  @Test
  void anImpulseOnAStateIsTheLimitOfNarrowPulses() {
    Problem problem = lag("inputs.u.hold=impulse", "states.x.rate=-gain*u*x", "states.x.mean=1");
    Result result = both(problem, at(t -> t < 1 ? 1 : Math.exp(-1.5)), at(t -> t == 1 ? 0.5 : 0));
    assertThat(last(result.estimate())[1]).isCloseTo(3, within(1e-4));
  }

  @Test
  void aContinuousRecordTakesImpulses() {
    Problem problem =
        lag(
                "inputs.u.hold=impulse",
                "data.sampling=continuous",
                "parameters.gain=2",
                "time.points=31")
            .withData(TIMES, Map.of("y", at(t -> 0), "u", at(t -> t == 0 || t == 1.5 ? 1 : 0)));
    Result result = Estimator.create().estimate(problem);
    double[] wanted = at(t -> 2 * Math.exp(-t) + (t >= 1.5 ? 2 * Math.exp(1.5 - t) : 0));
    assertThat(result.method()).isEqualTo(Method.EXACT);
    assertThat(result.estimate().series("x")).containsExactly(wanted, within(1e-5));
  }

  @ParameterizedTest
  @CsvSource({"0.2, false", "0.37, false", "0.37, true", "0.04, true"})
  void aKnownDelayShiftsTheInput(double delay, boolean ramp) {
    double[] y = at(t -> 2 * response(t - 0.1 - delay, ramp));
    double[] u = at(t -> ramp ? Math.max(0, t - 0.1) : t >= 0.1 ? 1 : 0);
    Problem problem =
        lag("inputs.u.delay=" + delay, "inputs.u.hold=" + (ramp ? "linear" : "previous"));
    assertThat(last(both(problem, y, u).estimate())[1]).isCloseTo(2, within(2e-5));
  }

  @ParameterizedTest
  @CsvSource({"0.37, false", "0.37, true", "0.4, false"})
  void anEstimatedDelayHasTheStdOfLeastSquares(double delay, boolean ramp) {
    double[] y = at(t -> response(t - 0.5 - delay, ramp) - response(t - 2 - delay, ramp));
    double[] u = at(t -> ramp ? Math.min(1.5, Math.max(0, t - 0.5)) : t >= 0.5 && t < 2 ? 1 : 0);
    Problem problem =
        lag(
            "parameters.gain=1",
            "parameters.theta={ mean = 0.2, std = 50, min = 0 }",
            "inputs.u.delay=theta",
            "inputs.u.hold=" + (ramp ? "linear" : "previous"));
    Trajectory estimate = both(problem, y, u).estimate();
    assertThat(last(estimate)[1]).isCloseTo(delay, within(1e-5));
    DoubleUnaryOperator slope =
        since -> ramp ? response(since, false) : since > 0 ? Math.exp(-since) : 0;
    double information =
        Arrays.stream(
                at(t -> slope.applyAsDouble(t - 0.5 - delay) - slope.applyAsDouble(t - 2 - delay)))
            .map(s -> s * s / 1e-4)
            .sum();
    double std = 1 / Math.sqrt(information);
    // With the jumps on rows, V has a corner, and the std is that of one side.
    assertThat(estimate.std(30)[1]).isCloseTo(std, within((delay == 0.4 ? 0.15 : 1e-3) * std));
  }

  @Test
  void aForecastTakesTheInputsOfLaterRows() {
    double[] u = at(t -> t >= 0.5 && t < 2.2 ? 1 : 0);
    double[] y = at(t -> 2 * (response(t - 0.55, false) - response(t - 2.25, false)));
    Problem problem = lag("inputs.u.delay=0.05", "time.end=2", "time.forecast=1");
    Trajectory forecast =
        Estimator.create()
            .estimate(problem.withData(TIMES, Map.of("y", y, "u", u)))
            .forecast()
            .orElseThrow();
    assertThat(forecast.series("x")).containsExactly(Arrays.copyOfRange(y, 20, 31), within(1e-5));
  }

  /** The spline's values are those of SciPy's PchipInterpolator, continued by its end slopes. */
  @ParameterizedTest
  @CsvSource({
    "interp, -1, -2",
    "interp, 1, 2",
    "interp, 2, 2.5",
    "interp, 6, 3",
    "spline, -1, -2.5",
    "spline, 0.5, 1.2053571428571428",
    "spline, 2, 2.7142857142857144",
    "spline, 3.5, 3",
    "spline, 6, 3"
  })
  void tablesInterpolateAndContinueLinearly(String function, double x, double wanted) {
    Problem problem =
        Problem.parse(
            """
            [parameters]
            xs = [0, 1, 3, 4]
            ys = [0, 2, 3, 3]
            [states]
            x = { rate = "0", mean = %s, std = 0 }
            area = { rate = "%s(x, xs, ys)", mean = 0, std = 0 }
            [outputs]
            y = { value = "x" }
            """
                .formatted(x, function));
    Result result =
        Estimator.create()
            .estimate(problem.withData(new double[] {0, 1}, Map.of("y", new double[] {x, x})));
    assertThat(last(result.estimate())[1]).isCloseTo(wanted, within(1e-12));
  }

  @Test
  void readingsOfOneTimeCountByTheirOwnAccuracy() {
    Problem problem =
        lag("parameters.gain=0", "states.x.std=1e8", "outputs.y.std=u")
            .withData(new double[2], Map.of("y", new double[] {1, 6}, "u", new double[] {1, 2}));
    Result result = Estimator.create().estimate(problem);
    assertThat(result.estimate().state(0)[0]).isCloseTo(2, within(1e-9));
    assertThat(result.estimate().std(0)[0]).isCloseTo(Math.sqrt(0.8), within(1e-9));
    assertThat(result.summary()).containsPattern("\"energy\": 2\\.(5|4999999)");
    assertThat(result.warnings()).noneMatch(warning -> warning.contains("disagree"));
  }

  /** Two sensors of one state are one, and correlated disturbances are mixed independent ones. */
  @ParameterizedTest
  @EnumSource(Method.class)
  void continuousMethodsHonourCorrelationsAndAVaryingStd(Method method) {
    String common =
        """
        [data]
        sampling = "continuous"
        [time]
        end = 2
        points = 9
        [states]
        a = { rate = "b + %s", mean = 1 }
        b = { rate = "-a - 0.2*a^3 + (1 + 0.2*a)*(%s)" }
        [disturbances]
        v = {}
        w = {}
        """;
    Problem correlated =
        Problem.parse(
            common.formatted("v", "w")
                + """
                [outputs]
                y = { value = "sin(a)", std = "1 + t" }
                z = { value = "sin(a)", std = "1 + t" }
                [correlations]
                outputs = [["y", "z", 0.28]]
                disturbances = [["v", "w", 0.6]]
                [simulation]
                noise = { y = "sin(3*t)", z = "0" }
                """);
    Problem plain =
        Problem.parse(
            common.formatted("v", "0.6*v + 0.8*w")
                + """
                [outputs]
                y = { value = "sin(a)/(1 + t)", std = 0.8 }
                [simulation]
                noise = { y = "sin(3*t)/2/(1 + t)" }
                """);
    Estimator estimator = Estimator.builder().method(method).smoothed(false).build();
    Trajectory one = estimator.estimate(correlated).estimate();
    Trajectory other = estimator.estimate(plain).estimate();
    for (int row = 0; row < one.size(); row++) {
      assertThat(one.state(row)).containsExactly(other.state(row), within(3e-5));
      assertThat(one.std(row)).containsExactly(other.std(row), within(3e-4));
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          inputs.u.delay=-1 | | inputs.u.delay: this must be 0 or more
          inputs.u.delay=x | | 'x' is a state. Only constants and estimated parameters
          inputs.u.hold=impulse | states.x.rate=u^2 | is not linear in an impulse
          inputs.u.hold=impulse | outputs.y.value=x + u | an output cannot hold an impulse
          inputs.u.delay=gain | states.x.rate=sin(u) | held input with an estimated delay
          inputs.u.delay=gain | inputs.u.hold=impulse | the delay of an impulse cannot be estimated
          outputs.y.std=x | | 'x' is a state. Only t, the inputs and constants
          outputs.y.std=0 | | Only the start of a state can be exact
          states.x.std=-1 | | this must be above 0
          time.forecast=0 | | time.forecast: this must be above 0
          correlations.states=[["x", "gian", 0.5]] | | Did you mean 'gain'?
          correlations.states=[["x", "gain", 1]] | | strictly between -1 and 1
          correlations.states=["x", "gain", 0.5] | | write a list of pairs
          correlations.states=[["x", "x", 0.5]] | | are the same, or are listed twice
          states.z={ rate = "0" } | correlations.states=[["x", "z", 0.9], ["z", "gain", 0.9]] | not positive definite
          parameters.xs=[0, 2, 1] | states.x.rate=interp(x, xs, xs) | parameters.xs: the knots of interp must increase, but number 3 is 1 after 2
          parameters.xs=[1] | states.x.rate=spline(x, xs, xs) | Give as many of each, from 2
          states.x.rate=interp(x, gain, 2) | | 'gain' is not a list of fixed parameters
          """)
  void badKeysAreNamed(String setting, String another, String message) {
    String[] settings = another == null ? new String[] {setting} : new String[] {setting, another};
    assertThatThrownBy(() -> lag(settings))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining(message);
  }

  @Test
  void aStdCellOfZeroNamesItsLine() {
    byte[] data = "t,y,u\n0,1,1\n1,,0\n2,1,0\n".getBytes(StandardCharsets.UTF_8);
    Problem problem = lag("outputs.y.std=u").withData(new ByteArrayInputStream(data), "log.csv");
    assertThatThrownBy(() -> Estimator.create().estimate(problem))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining("log.csv:4")
        .hasMessageContaining("the std of the reading of y is 0.0");
  }
}
