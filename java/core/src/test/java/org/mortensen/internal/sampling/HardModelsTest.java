package org.mortensen.internal.sampling;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.mortensen.internal.problem.ProblemDefinition;
import org.mortensen.internal.solver.sample.Endpoint;
import org.mortensen.internal.solver.sample.Sample;
import org.mortensen.internal.solver.sample.SamplePoint;
import org.mortensen.internal.solver.sample.Status;
import org.mortensen.testing.Problems;

/** Models without a reference: V must be consistent with its own derivatives. */
class HardModelsTest {
  private static final String OSCILLATOR =
      """
      [states]
      x = { rate = "w", mean = 1, std = %s }
      w = { rate = "%s", mean = 0, std = %s }
      [disturbances]
      v = { std = 1 }
      [outputs]
      y = { value = "%s", std = %s }
      [data]
      sampling = "continuous"
      [time]
      end = %s
      [simulation]
      disturbances = { v = "0.5*cos(1.2*t)" }
      noise = { y = "0.05*sin(5*t)" }
      """;

  private static final String LORENZ =
      """
      [states]
      x = { rate = "10*(y - x) + v", mean = 1, std = 2 }
      y = { rate = "x*(28 - z) - y", mean = 2, std = 2 }
      z = { rate = "x*y - 8/3*z", mean = 20, std = 2 }
      [disturbances]
      v = { std = 3 }
      [outputs]
      seen = { value = "x", std = 0.3 }
      [data]
      sampling = "continuous"
      [time]
      end = 2.5

      [simulation]
      start = { x = 2, y = 1, z = 21 }
      noise = { seen = "0.5*sin(20*t)" }
      """;

  static final Map<String, String> MODELS =
      new TreeMap<>(
          Map.of(
              "a factor that depends on the state",
                  OSCILLATOR.formatted(1, "-sin(x) + (1 + 0.5*cos(x + w))*v", 1, "x", 0.5, 5),
              "a nonlinear output",
                  OSCILLATOR.formatted(1, "-x + v", 1, "x + 0.2*x^3 + 0.1*x*w", 0.5, 5),
              "a tight prior", OSCILLATOR.formatted(1e-4, "-sin(x) + v", 1e-4, "x", 0.5, 5),
              "a wide prior", OSCILLATOR.formatted(1e3, "-x - 0.1*x^3 + v", 1e3, "x", 0.5, 5),
              "a precise sensor", OSCILLATOR.formatted(1, "-sin(x) + v", 1, "x", 1e-2, 3),
              "a long horizon", OSCILLATOR.formatted(1, "-x + (1 - x^2)*w + v", 1, "x", 0.3, 40),
              "a fast stable state",
                  OSCILLATOR.formatted(1, "-40*(w + sin(x)) + 10*v", 1, "x", 0.3, 3),
              "no effective disturbance",
                  OSCILLATOR.formatted(1, "-sin(x) - 0.5*w + 0*v", 1, "x", 0.3, 8),
              "an estimated parameter",
                  "[parameters]\nk = { mean = 1, std = 0.3 }\n"
                      + OSCILLATOR.formatted(1, "-k*sin(x) + v", 1, "x", 0.2, 12),
              "chaos", LORENZ));

  static Set<String> names() {
    return new TreeSet<>(MODELS.keySet());
  }

  @ParameterizedTest
  @MethodSource("names")
  void derivativesMatchFiniteDifferences(String name) {
    ProblemDefinition problem = Problems.parse(MODELS.get(name), "method.tolerance=1e-6");
    OpenLoopSource source = Sources.of(problem);
    double[] times = source.sketch().times();
    double time = 0.97 * times[times.length - 1];
    Sample minimum = source.sample(List.of(new SamplePoint(time, Endpoint.free()))).get(0);
    int n = minimum.point().length;
    // Along the first column of the covariance, so that a step is small in every direction.
    double[] direction = new double[n];
    for (int i = 0; i < n; i++) {
      direction[i] = minimum.covariance()[i] / minimum.std()[0];
    }
    double h = 0.005;
    List<SamplePoint> points = new ArrayList<>();
    for (double share : new double[] {0.2 - h, 0.2, 0.2 + h}) {
      points.add(new SamplePoint(time, Endpoint.offset(scaled(direction, share))));
    }
    List<Sample> line = source.sample(points);
    assertThat(line).allMatch(Sample::converged);
    Sample middle = line.get(1);
    assertThat((line.get(2).value() - line.get(0).value()) / (2 * h))
        .isCloseTo(dot(middle.gradient(), 0, direction), within(1e-4));
    for (int i = 0; i < n; i++) {
      double slope = (line.get(2).gradient()[i] - line.get(0).gradient()[i]) / (2 * h);
      assertThat(slope)
          .isCloseTo(
              dot(middle.hessian(), i * n, direction),
              within(1e-4 * Math.sqrt(minimum.hessian()[i * n + i])));
    }
  }

  @ParameterizedTest
  @MethodSource("names")
  void theStatedErrorHolds(String name) {
    OpenLoopSource source = Sources.of(Problems.parse(MODELS.get(name)));
    double[] times = source.sketch().times();
    List<SamplePoint> points = new ArrayList<>();
    for (int k = 1; k <= 23; k++) {
      points.add(new SamplePoint(times[times.length - 1] * k / 23, Endpoint.free()));
    }
    List<Sample> found = source.sample(points);
    List<Sample> truth = source.tightened(1e-2).sample(points);
    double miss = 0;
    double size = 0;
    for (int k = 0; k < points.size(); k++) {
      for (int i = 0; i < found.get(k).point().length; i++) {
        miss += Math.pow(found.get(k).point()[i] - truth.get(k).point()[i], 2);
        size += Math.pow(truth.get(k).point()[i], 2);
        assertThat(found.get(k).std()[i] / truth.get(k).std()[i]).isCloseTo(1, within(1e-4));
      }
    }
    assertThat(Math.sqrt(miss / size)).isLessThan(source.discretisationError());
    assertThat(source.discretisationError()).isLessThan(1e-5);
  }

  @Test
  void aLongHorizonCostsNoMoreForEachSampleAndAgreesWithTheWholePast() {
    String model = MODELS.get("a long horizon");
    OpenLoopSource windowed = Sources.of(Problems.parse(model));
    List<SamplePoint> end = List.of(new SamplePoint(40, Endpoint.offset(new double[] {0.1, -0.2})));
    assertThat(windowed.problems(end).get(0).grid().start()).isGreaterThan(25);
    OpenLoopSource whole = Sources.of(Problems.parse(model, "method.steps=12000"));
    assertThat(
            Discrepancy.atPoint(
                windowed.sample(end).get(0), whole.sample(end).get(0), new double[] {1, 0, 0, 1}))
        .isLessThan(1e-5);
    double[][] path = windowed.smoothed().states();
    double[][] wholePath = whole.smoothed().states();
    for (int row = 0; row < path.length; row++) {
      assertThat(path[row]).containsExactly(wholePath[row], within(3e-5));
    }
  }

  @Test
  void aChangeOfUnitsChangesNothingElse() {
    List<SamplePoint> end = List.of(new SamplePoint(5, Endpoint.free()));
    Sample plain = Sources.of(Problems.reference("duffing")).sample(end).get(0);
    for (double unit : new double[] {1e-8, 1e8}) {
      var problem =
          Problems.reference(
              "duffing",
              "states.x1.rate=\"x2/" + unit + "\"",
              "states.x2.std=" + unit,
              "states.x2.rate=\"" + unit + "*(x1 - x1^3 + v) - 0.3*x2\"",
              "simulation.start.x2=" + 0.493 * unit);
      Sample scaled = Sources.of(problem).sample(end).get(0);
      assertThat(scaled.point()[1] / unit).isCloseTo(plain.point()[1], within(1e-8));
      assertThat(scaled.std()[1] / unit).isCloseTo(plain.std()[1], within(1e-8));
    }
  }

  @Test
  void aPointOutsideTheModelsDomainFailsAndHoldsNoNumbers() {
    var problem = Problems.parse(OSCILLATOR.formatted(1, "-log(2 + x) - w + v", 1, "x", 0.5, 1));
    List<Sample> samples =
        Sources.of(problem)
            .sample(
                List.of(
                    new SamplePoint(1, Endpoint.fixed(new double[] {-5, 0})),
                    new SamplePoint(1, Endpoint.fixed(new double[] {1, 0}))));
    assertThat(samples.get(0).status()).isNotEqualTo(Status.CONVERGED);
    assertThat(samples.get(0).value()).isNaN();
    assertThat(samples.get(1).status()).isEqualTo(Status.CONVERGED);
  }

  private static double[] scaled(double[] vector, double factor) {
    return Arrays.stream(vector).map(x -> x * factor).toArray();
  }

  private static double dot(double[] a, int from, double[] b) {
    double sum = 0;
    for (int i = 0; i < b.length; i++) {
      sum += a[from + i] * b[i];
    }
    return sum;
  }
}
