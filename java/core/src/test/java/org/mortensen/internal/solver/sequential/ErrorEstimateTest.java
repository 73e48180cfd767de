package org.mortensen.internal.solver.sequential;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.mortensen.internal.problem.ProblemDefinition;
import org.mortensen.internal.record.Measurements;
import org.mortensen.internal.support.execution.Execution;
import org.mortensen.testing.Problems;

/** On seeded random models, the true error is within three times the estimated one. */
class ErrorEstimateTest {
  private static final List<String> TERMS =
      List.of("sin(%s)", "%s*%s/(1 + %1$s^2)", "tanh(%s - %s)", "-%s*cos(t)", "p*%s");

  static IntStream seeds() {
    return IntStream.rangeClosed(1, Integer.getInteger("seeds", 12));
  }

  @ParameterizedTest
  @MethodSource("seeds")
  void shortRecordsAgainstShooting(int seed) {
    ProblemDefinition problem = randomProblem(seed, 14);
    Measurements record = problem.measurements(Optional.empty());
    assertHonest(
        problem, record, new ShootingReference(problem.model(), record.rows()).estimates(), 1e-9);
  }

  /** In these, Newton's second step is far shorter than the first by chance. */
  @ParameterizedTest
  @ValueSource(ints = {72, 86, 277})
  void aLuckyContractionDoesNotEndASolve(int seed) {
    shortRecordsAgainstShooting(seed);
  }

  /** Shooting is unstable over so many rows, so a run at a far smaller tolerance stands in. */
  @ParameterizedTest
  @MethodSource("seeds")
  void longRecordsWhoseWindowsWait(int seed) {
    ProblemDefinition problem = randomProblem(seed, 120);
    Measurements record = problem.measurements(Optional.empty());
    SequentialResult careful =
        Sequential.exact(problem.model(), record, 1e-9, false, Execution.silent());
    assertHonest(problem, record, careful.estimate().states(), 2e-9);
  }

  private static void assertHonest(
      ProblemDefinition problem, Measurements record, double[][] truth, double itsError) {
    for (double tolerance : new double[] {1e-3, 1e-5}) {
      SequentialResult result =
          Sequential.exact(problem.model(), record, tolerance, false, Execution.silent());
      double error = 0;
      for (int i = 0; i < truth[0].length; i++) {
        double miss = 0;
        double size = 0;
        for (int k = 0; k < truth.length; k++) {
          miss += Math.pow(result.estimate().states()[k][i] - truth[k][i], 2);
          size += truth[k][i] * truth[k][i];
        }
        error = Math.max(error, Math.sqrt(miss / size));
      }
      assertThat(error).as("at %s", tolerance).isLessThan(3 * result.estimatedError() + itsError);
      assertThat(result.estimatedError()).isLessThanOrEqualTo(tolerance);
    }
  }

  /** Returns a damped ring of two to four states with random couplings and a parameter. */
  private static ProblemDefinition randomProblem(int seed, int rows) {
    Random random = new Random(31L * seed);
    int n = 2 + seed % 3;
    double step = 0.1 + 0.3 * random.nextDouble();
    StringBuilder states = new StringBuilder();
    for (int i = 0; i < n; i++) {
      String term = TERMS.get(random.nextInt(TERMS.size()));
      states.append(
          String.format(
              Locale.ROOT,
              "x%d = { rate = \"-0.2*x%1$d - 0.1*x%1$d^3 + %.2f*x%d + %.2f*(%s) + p*sin(t + %1$d) + v[%d]\", mean = %.2f, std = 0.3 }%n",
              i,
              i == 0 ? 1.2 : -0.9,
              (i + 1) % n,
              random.nextDouble() - 0.5,
              String.format(term, "x" + random.nextInt(n), "x" + random.nextInt(n)),
              i + 1,
              1 + random.nextDouble()));
    }
    return Problems.parse(
        """
        [parameters]
        p = { mean = 0.7, std = 0.1 }
        [states]
        %s
        [disturbances]
        "v[i=1:%d]" = { std = 0.1 }
        [outputs]
        y = { value = "x0 + 0.3*sin(x1)", std = 0.15 }
        [data]
        step = %s
        [time]
        end = %s
        [simulation]
        seed = %d
        random_disturbances = 1
        """
            .formatted(states, n, step, step * (rows - 1), seed));
  }
}
