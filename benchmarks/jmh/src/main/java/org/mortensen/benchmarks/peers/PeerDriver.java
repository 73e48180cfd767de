package org.mortensen.benchmarks.peers;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.mortensen.internal.estimation.Pipeline;
import org.mortensen.internal.estimation.RunOptions;
import org.mortensen.internal.problem.ProblemDefinition;
import org.mortensen.internal.problem.ProblemFile;
import org.mortensen.internal.record.Measurements;
import org.mortensen.internal.record.csv.NumberTable;
import org.mortensen.internal.solver.sample.Endpoint;
import org.mortensen.internal.solver.sample.Sample;
import org.mortensen.internal.solver.sample.SamplePoint;
import org.mortensen.internal.solver.sample.ValueSource;
import org.mortensen.internal.solver.sequential.RowFilter;
import org.mortensen.internal.support.execution.Execution;
import org.mortensen.run.Progress;

/**
 * Times one job in a fresh JVM: {@code samples|record PROBLEM CSV TOLERANCE THREADS SECONDS}.
 *
 * <p>The first line of output holds three times in seconds: the set-up, the first pass, and the
 * best of the passes that follow within SECONDS. Each further line is a sample or a row's estimate.
 */
public final class PeerDriver {
  private final ProblemDefinition problem;
  private final Path table;
  private final double tolerance;
  private final Execution execution;
  private final double seconds;
  private final long begin = System.nanoTime();

  private PeerDriver(String[] arguments) {
    problem = ProblemFile.load(Path.of(arguments[1]), List.of());
    table = Path.of(arguments[2]);
    tolerance = Double.parseDouble(arguments[3]);
    execution = new Execution(Integer.parseInt(arguments[4]), Progress.NONE);
    seconds = Double.parseDouble(arguments[5]);
  }

  public static void main(String[] arguments) {
    PeerDriver driver = new PeerDriver(arguments);
    if (arguments[0].equals("samples")) {
      driver.samples();
    } else {
      driver.record();
    }
  }

  private void samples() {
    List<String> columns =
        Stream.concat(Stream.of("t"), problem.model().variables().states().stream()).toList();
    List<SamplePoint> points =
        Arrays.stream(NumberTable.read(table, columns))
            .map(
                row ->
                    new SamplePoint(row[0], Endpoint.fixed(Arrays.copyOfRange(row, 1, row.length))))
            .toList();
    RunOptions options =
        new RunOptions(
            Optional.empty(),
            OptionalDouble.of(tolerance),
            RunOptions.BackendChoice.CPU,
            List.of(),
            Optional.empty(),
            false);
    Measurements record = problem.measurements(Optional.empty());
    try (Pipeline pipeline = new Pipeline(problem, record, options, execution)) {
      ValueSource source = pipeline.source();
      for (Sample sample : timed(() -> source.sample(points))) {
        print(new double[] {sample.value()}, sample.gradient(), sample.hessian());
      }
    }
  }

  /** Feeds the streaming estimator, which like a moving horizon answers after each row. */
  private void record() {
    List<String> columns =
        Stream.concat(Stream.of("t"), problem.model().variables().outputs().stream()).toList();
    double[][] rows = NumberTable.read(table, columns);
    for (double[] estimate : timed(() -> estimates(rows))) {
      print(estimate);
    }
  }

  /** A time that goes back starts another record. */
  private double[][] estimates(double[][] rows) {
    double[][] estimates = new double[rows.length][];
    double[] noInputs = new double[0];
    for (int k = 0; k < rows.length; ) {
      RowFilter filter =
          RowFilter.exact(
              problem.model(),
              new boolean[0],
              OptionalDouble.empty(),
              tolerance,
              problem.method().search(),
              execution);
      do {
        filter.add(rows[k][0], Arrays.copyOfRange(rows[k], 1, rows[k].length), noInputs);
        estimates[k++] = filter.estimate();
      } while (k < rows.length && rows[k][0] > rows[k - 1][0]);
    }
    return estimates;
  }

  private <T> T timed(Supplier<T> pass) {
    double setUp = elapsed();
    T result = pass.get();
    double first = elapsed() - setUp;
    double best = first;
    for (double from = elapsed(); from < setUp + first + seconds; from = elapsed()) {
      result = pass.get();
      best = Math.min(best, elapsed() - from);
    }
    print(new double[] {setUp, first, best});
    return result;
  }

  private double elapsed() {
    return (System.nanoTime() - begin) * 1e-9;
  }

  private static void print(double[]... parts) {
    System.out.println(
        Arrays.stream(parts)
            .flatMapToDouble(Arrays::stream)
            .mapToObj(Double::toString)
            .collect(Collectors.joining(" ")));
  }
}
