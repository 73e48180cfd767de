package org.mortensen.testing;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.mortensen.internal.problem.ProblemDefinition;
import org.mortensen.internal.problem.ProblemFile;
import org.mortensen.internal.solver.sample.Endpoint;
import org.mortensen.internal.solver.sample.Sample;
import org.mortensen.internal.solver.sample.SamplePoint;

/** Problems and reference samples for the solvers' tests. */
public final class Problems {
  private Problems() {}

  public static ProblemDefinition reference(String name, String... overrides) {
    return ProblemFile.load(
        ReferenceTable.simulated(name).resolve("problem.toml"), List.of(overrides));
  }

  public static ProblemDefinition parse(String toml, String... overrides) {
    return ProblemFile.parse("format = 1\n" + toml, Path.of("."), "test.toml", List.of(overrides));
  }

  public static ReferenceTable table(String name, String file) {
    return ReferenceTable.read(ReferenceTable.simulated(name).resolve(file + ".csv"));
  }

  public static List<SamplePoint> points(String name) {
    return Arrays.stream(table(name, "points").rows())
        .map(row -> new SamplePoint(row[0], Endpoint.fixed(Arrays.copyOfRange(row, 1, row.length))))
        .toList();
  }

  /** Returns the relative L2 errors of V, its gradient and its Hessian at {@link #points}. */
  public static List<Double> valueErrors(String name, List<Sample> samples) {
    ReferenceTable table = table(name, "value");
    int n = samples.get(0).point().length;
    double[] times = table.times();
    return List.of(
        table.error(
            times,
            samples.stream().map(s -> new double[] {s.value()}).toArray(double[][]::new),
            1 + n),
        table.error(times, samples.stream().map(Sample::gradient).toArray(double[][]::new), 2 + n),
        table.error(
            times,
            samples.stream().map(Problems::upperTriangle).toArray(double[][]::new),
            2 + 2 * n));
  }

  private static double[] upperTriangle(Sample sample) {
    if (!sample.converged()) {
      throw new AssertionError("at t = " + sample.time() + " " + sample.status().cause());
    }
    int n = sample.point().length;
    List<Double> entries = new ArrayList<>();
    for (int i = 0; i < n; i++) {
      for (int j = i; j < n; j++) {
        entries.add(sample.hessian()[i * n + j]);
      }
    }
    return entries.stream().mapToDouble(x -> x).toArray();
  }
}
