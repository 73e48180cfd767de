package org.mortensen;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.google.gson.JsonParser;
import java.io.ByteArrayInputStream;
import java.io.StringWriter;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.hipparchus.linear.ArrayRealVector;
import org.hipparchus.linear.CholeskyDecomposition;
import org.hipparchus.linear.MatrixUtils;
import org.hipparchus.linear.RealMatrix;
import org.hipparchus.linear.RealVector;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Runs, correlations, accuracies and known starts, against conditioning one large Gaussian. */
class GaussianExperimentsTest {
  private static final String PROBLEM =
      """
      [parameters]
      p = { mean = 0.5, std = 2 }
      [inputs]
      acc = {}
      [states]
      a = { rate = "p + v", mean = 1, std = %s }
      b = { rate = "w", mean = -1, std = %s }
      [disturbances]
      v = { std = 0.3 }
      w = { std = 0.2 }
      [outputs]
      y = { value = "a", std = "acc*(1 + t/10)" }
      z = { value = "a + b", std = 0.4 }
      [correlations]
      states = [["a", "p", 0.6], ["a", "b", -0.3]]
      disturbances = [["w", "v", 0.7]]
      outputs = [["y", "z", -0.5]]
      [data]
      run = "trial"
      [time]
      start = 0
      forecast = 2
      """;

  /** The weights of a, b and p in a run at a time; a reading also has a value and a std. */
  private record Probe(int run, double time, double[] weights, double value, double std) {}

  private final List<Probe> readings = new ArrayList<>();
  private final StringBuilder data = new StringBuilder("trial,t,y,z,acc\n");

  GaussianExperimentsTest() {
    Random random = new Random(4);
    for (int run = 0; run < 3; run++) {
      for (int row = run == 1 ? 0 : 1; row < 7; row++) {
        double t = 0.5 * row;
        double acc = 0.2 + random.nextDouble();
        double y = row == 3 ? Double.NaN : t + random.nextGaussian() / 2;
        double z = row == 4 ? Double.NaN : t + random.nextGaussian() / 2;
        data.append("r%s,%s,%s,%s,%s\n".formatted(run, t, y, z, acc));
        readings.add(new Probe(run, t, new double[] {1, 0, 0}, y, acc * (1 + t / 10)));
        readings.add(new Probe(run, t, new double[] {1, 1, 0}, z, 0.4));
      }
    }
    readings.removeIf(reading -> Double.isNaN(reading.value));
  }

  private Problem problem(double a, double b) {
    return Problem.parse(PROBLEM.formatted(a, b)).withData(content(), "data");
  }

  private ByteArrayInputStream content() {
    return new ByteArrayInputStream(data.toString().getBytes(StandardCharsets.UTF_8));
  }

  @ParameterizedTest
  @CsvSource({
    "1.5, 0.8, EXACT",
    "0, 0.8, EXACT",
    "0, 0, EXACT",
    "1.5, 0.8, EKF",
    "1.5, 300, EXACT"
  })
  void everyResultIsTheConditionalGaussian(double a, double b, Method method) {
    Result result = Estimator.builder().method(method).build().estimate(problem(a, b));
    Oracle all = new Oracle(a, b, readings);
    Trajectory smoothed = result.smoothed().orElseThrow();
    for (int row = 0; row < smoothed.size(); row++) {
      int run = Integer.parseInt(result.runs().get(row).substring(1));
      double time = smoothed.time(row);
      all.assertHolds(smoothed, row, run);
      List<Probe> soFar =
          readings.stream().filter(r -> r.run < run || (r.run == run && r.time <= time)).toList();
      new Oracle(a, b, soFar).assertHolds(result.estimate(), row, run);
    }
    Trajectory forecast = result.forecast().orElseThrow();
    assertThat(forecast.times()).containsExactly(3, 3.5, 4, 4.5, 5);
    all.assertHolds(forecast, 4, 2);
    double likelihood =
        JsonParser.parseString(result.summary())
            .getAsJsonObject()
            .get("log_likelihood")
            .getAsDouble();
    assertThat(likelihood).isCloseTo(all.logLikelihood(), within(1e-6));
  }

  @Test
  void veryWidePriorsLeaveTheSmoothedStdAsWideOnesDo() {
    List<Trajectory> paths = new ArrayList<>();
    for (double std : new double[] {1e5, 1e11}) {
      Problem wide = problem(std, std).with("correlations.states", "[]");
      paths.add(Estimator.create().estimate(wide).smoothed().orElseThrow());
    }
    for (int row = 0; row < paths.get(0).size(); row++) {
      assertThat(paths.get(1).std(row)).containsExactly(paths.get(0).std(row), within(1e-6));
      assertThat(paths.get(1).state(row)).containsExactly(paths.get(0).state(row), within(1e-6));
    }
  }

  @Test
  void aStreamGivesTheRowsOfTheFile() {
    Problem problem = problem(1.5, 0.8);
    Trajectory file = Estimator.create().estimate(problem).estimate();
    StringWriter out = new StringWriter();
    Estimator.create().relay(problem, content(), "data", out);
    List<String> lines = out.toString().lines().toList();
    assertThat(lines.get(0)).startsWith("run,t,a,b,p,");
    assertThat(lines).hasSize(1 + file.size());
    for (int row = 0; row < file.size(); row++) {
      String[] cells = lines.get(row + 1).split(",", -1);
      assertThat(Double.parseDouble(cells[2])).isCloseTo(file.state(row)[0], within(1e-9));
      assertThat(Double.parseDouble(cells[7])).isCloseTo(file.std(row)[2], within(1e-9));
    }
  }

  @Test
  void tablesNameTheRunsAndKeepTheirColumns() {
    Result result = Estimator.create().estimate(problem(1.5, 0.8));
    assertThat(result.table("smoothed.csv")).startsWith("run,t,a,b,p\nr0,0.5,");
    assertThat(result.table("smoothed-std.csv")).startsWith("run,t,std(a),std(b),std(p)\nr0,0.5,");
    assertThat(result.table("forecast.csv"))
        .startsWith("run,t,a,b,p,std(a),std(b),std(p)\nr2,3.0,");
  }

  private static final class Oracle {
    private final RealMatrix prior;
    private final List<Probe> seen;
    private final CholeskyDecomposition factors;
    private final RealVector miss;

    Oracle(double a, double b, List<Probe> seen) {
      this.seen = seen;
      prior =
          MatrixUtils.createRealMatrix(
              new double[][] {
                {a * a, -0.3 * a * b, 1.2 * a}, {-0.3 * a * b, b * b, 0}, {1.2 * a, 0, 4}
              });
      RealMatrix joint = MatrixUtils.createRealMatrix(seen.size(), seen.size());
      miss = new ArrayRealVector(seen.size());
      for (int i = 0; i < seen.size(); i++) {
        Probe one = seen.get(i);
        miss.setEntry(i, one.value - mean(one));
        for (int j = 0; j < seen.size(); j++) {
          Probe other = seen.get(j);
          boolean together = one.run == other.run && one.time == other.time;
          double noise = (i == j ? 1 : together ? -0.5 : 0) * one.std * other.std;
          joint.setEntry(i, j, covariance(one, other) + noise);
        }
      }
      factors = new CholeskyDecomposition(joint, 1e-10, 0);
    }

    private static RealVector atStart(Probe probe) {
      double[] w = probe.weights;
      return new ArrayRealVector(new double[] {w[0], w[1], w[2] + probe.time * w[0]});
    }

    private static double mean(Probe probe) {
      return atStart(probe).dotProduct(new ArrayRealVector(new double[] {1, -1, 0.5}));
    }

    private double covariance(Probe one, Probe other) {
      if (one.run != other.run) {
        RealVector shared = prior.getColumnVector(2);
        return atStart(one).dotProduct(shared) * atStart(other).dotProduct(shared) / 4;
      }
      double[] u = one.weights;
      double[] w = other.weights;
      double rate = 0.09 * u[0] * w[0] + 0.04 * u[1] * w[1] + 0.042 * (u[0] * w[1] + u[1] * w[0]);
      return atStart(one).dotProduct(prior.operate(atStart(other)))
          + rate * Math.min(one.time, other.time);
    }

    void assertHolds(Trajectory path, int row, int run) {
      for (int i = 0; i < 3; i++) {
        double[] unit = new double[3];
        unit[i] = 1;
        Probe state = new Probe(run, path.time(row), unit, 0, 0);
        RealVector cross =
            new ArrayRealVector(seen.stream().mapToDouble(r -> covariance(state, r)).toArray());
        RealVector gain = factors.getSolver().solve(cross);
        double variance = covariance(state, state) - gain.dotProduct(cross);
        assertThat(path.state(row)[i]).isCloseTo(mean(state) + gain.dotProduct(miss), within(1e-6));
        assertThat(path.std(row)[i]).isCloseTo(Math.sqrt(variance), within(1e-6));
      }
    }

    double logLikelihood() {
      double normaliser = Math.log(factors.getDeterminant()) + seen.size() * Math.log(2 * Math.PI);
      return -(miss.dotProduct(factors.getSolver().solve(miss)) + normaliser) / 2;
    }
  }
}
