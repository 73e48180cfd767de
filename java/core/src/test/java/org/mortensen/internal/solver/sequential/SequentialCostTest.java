package org.mortensen.internal.solver.sequential;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.lang.reflect.Proxy;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.Random;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.Test;
import org.mortensen.internal.model.Evaluator;
import org.mortensen.internal.model.Model;
import org.mortensen.internal.problem.ProblemDefinition;
import org.mortensen.internal.record.Measurements;
import org.mortensen.internal.solver.sample.Endpoint;
import org.mortensen.internal.solver.sample.Sample;
import org.mortensen.internal.solver.sample.SamplePoint;
import org.mortensen.internal.support.execution.Execution;
import org.mortensen.testing.Problems;

/** Old linearisations are reused, at a cost that is linear and an error that is known. */
class SequentialCostTest {
  /** Returns a densely sampled pendulum with two estimated parameters. */
  static ProblemDefinition swing(int rows) {
    return Problems.parse(
        """
        [parameters]
        g = { mean = 55, std = 10 }
        friction = { mean = 0.1, std = 0.1 }
        [states]
        q = { rate = "w", mean = 1.5, std = 0.1 }
        w = { rate = "-g*sin(q) - friction*w + v", mean = 0, std = 3 }
        [disturbances]
        v = { std = 0.05 }
        [outputs]
        y = { value = "q", std = 0.001 }
        [data]
        step = 0.002
        [time]
        end = %s
        [simulation]
        start = { q = 1.55, w = 2, g = 64, friction = 0.06 }
        seed = 1
        """
            .formatted(0.002 * rows));
  }

  @Test
  void tenTimesTheRowsTakeAtMostTwelveTimesTheEvaluations() {
    assertThat(evaluations(swing(15_000))).isLessThan(12 * evaluations(swing(1_500)));
  }

  @Test
  void rowsBetweenRefreshesAreAsGoodAsClaimed() {
    ProblemDefinition problem = swing(1_500);
    Measurements record = problem.measurements(Optional.empty());
    SequentialResult result = Runs.exact(problem, record);
    List<SamplePoint> points = new ArrayList<>();
    for (int k = 0; k < 1_500; k += 37) {
      points.add(new SamplePoint(record.outputTimes()[k], Endpoint.free()));
    }
    List<Sample> solved = Runs.sample(problem.model(), record, 1e-7, points, Execution.silent());
    for (int i = 0; i < 4; i++) {
      double miss = 0;
      double size = 0;
      for (int k = 0; k < solved.size(); k++) {
        miss += Math.pow(result.estimate().states()[37 * k][i] - solved.get(k).point()[i], 2);
        size += Math.pow(solved.get(k).point()[i], 2);
        double std = result.estimate().std().orElseThrow()[37 * k][i];
        assertThat(std / solved.get(k).std()[i]).isBetween(0.998, 1.002);
      }
      assertThat(Math.sqrt(miss / size)).isLessThan(Math.min(1e-5, 3 * result.estimatedError()));
    }
  }

  @Test
  void aStreamsCovarianceBelongsToItsStd() {
    ProblemDefinition problem = swing(1_500);
    var rows = problem.measurements(Optional.empty()).rows();
    RowFilter filter = Runs.filter(problem, Execution.silent());
    for (int k = 0; k < rows.times().length; k++) {
      filter.add(rows.times()[k], rows.outputs()[k], rows.inputs()[k]);
      double[] covariance = filter.covariance();
      for (int i = 0; i < 4; i++) {
        assertThat(Math.sqrt(covariance[5 * i]) / filter.std()[i]).isCloseTo(1, within(1e-12));
      }
    }
  }

  @Test
  void aStreamOfManyRunsIsAsGoodAsClaimed() {
    ProblemDefinition problem =
        Problems.parse(
            """
            parameters.a = { mean = 1.2, std = 0.5 }
            parameters.b = { mean = 0.5, std = 0.3 }
            states.x = { rate = "-a*x - b*x^3 + w", mean = 0, std = 1 }
            disturbances.w = { std = 0.02 }
            outputs.y = { value = "x", std = 0.05 }
            """);
    RowFilter usual = Runs.filter(problem, Execution.silent());
    RowFilter exact =
        RowFilter.exact(
            problem.model(),
            new boolean[0],
            OptionalDouble.empty(),
            1e-8,
            false,
            Execution.silent());
    Random random = new Random(1);
    double[] misses = new double[3];
    double[] sizes = new double[3];
    for (int run = 0; run < 16; run++) {
      double start = 1.5 * random.nextGaussian();
      usual.startRun();
      exact.startRun();
      for (int k = 0; k < 40; k++) {
        double fading = Math.exp(-0.05 * k);
        double x = start * fading / Math.sqrt(1 + 0.4 * start * start * (1 - fading * fading));
        double[] row = {0.05 * k, x + 0.05 * random.nextGaussian()};
        Runs.add(usual, problem, row);
        Runs.add(exact, problem, row);
        Arrays.setAll(
            misses, i -> misses[i] + Math.pow(usual.estimate()[i] - exact.estimate()[i], 2));
        Arrays.setAll(sizes, i -> sizes[i] + Math.pow(exact.estimate()[i], 2));
      }
    }
    for (int i = 0; i < 3; i++) {
      assertThat(Math.sqrt(misses[i] / sizes[i]))
          .isLessThan(Math.min(1e-5, 3 * usual.estimatedError()));
    }
  }

  private static long evaluations(ProblemDefinition problem) {
    AtomicLong lanes = new AtomicLong();
    Model model = counting(Model.class, problem.model(), lanes);
    Measurements record = problem.measurements(Optional.empty());
    Sequential.exact(model, record, Runs.TOLERANCE, false, Execution.silent()).smoothed();
    return lanes.get();
  }

  private static <T> T counting(Class<T> type, T inner, AtomicLong lanes) {
    return type.cast(
        Proxy.newProxyInstance(
            type.getClassLoader(),
            new Class<?>[] {type},
            (proxy, method, arguments) -> {
              if (method.getName().equals("evaluate")) {
                lanes.addAndGet((Integer) arguments[1]);
              }
              Object result = method.invoke(inner, arguments);
              if (result instanceof Model part) {
                return counting(Model.class, part, lanes);
              }
              return result instanceof Evaluator evaluator
                  ? counting(Evaluator.class, evaluator, lanes)
                  : result;
            }));
  }
}
