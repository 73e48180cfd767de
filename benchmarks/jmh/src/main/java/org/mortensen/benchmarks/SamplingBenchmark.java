package org.mortensen.benchmarks;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.concurrent.TimeUnit;
import org.mortensen.internal.estimation.Pipeline;
import org.mortensen.internal.estimation.RunOptions;
import org.mortensen.internal.problem.ProblemDefinition;
import org.mortensen.internal.problem.ProblemFile;
import org.mortensen.internal.record.Measurements;
import org.mortensen.internal.solver.sample.Endpoint;
import org.mortensen.internal.solver.sample.Sample;
import org.mortensen.internal.solver.sample.SamplePoint;
import org.mortensen.internal.solver.sample.ValueSource;
import org.mortensen.internal.support.execution.Execution;
import org.mortensen.run.Progress;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.OperationsPerInvocation;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.Warmup;

/**
 * Samples a second at the default tolerance: ten points around the estimate at each of 20 times.
 */
@State(Scope.Benchmark)
@OutputTimeUnit(TimeUnit.SECONDS)
@Warmup(iterations = 3, time = 2)
@Measurement(iterations = 4, time = 2)
@SuppressWarnings("NullAway.Init") // JMH fills the fields.
public class SamplingBenchmark {
  private static final int TIMES = 20;
  private static final int POINTS = 10;

  @Param({"van-der-pol", "cucker-smale"})
  public String example;

  @Param({"1", "2"})
  public int threads;

  private final List<SamplePoint> points = new ArrayList<>();
  private ValueSource source;

  @Setup
  public void prepare() {
    ProblemDefinition problem = ProblemFile.load(Path.of("examples", example + ".toml"), List.of());
    Measurements record = problem.measurements(Optional.empty());
    source =
        new Pipeline(problem, record, RunOptions.DEFAULT, new Execution(threads, Progress.NONE))
            .source();
    Random random = new Random(1);
    for (int node = 0; node < TIMES; node++) {
      for (int point = 0; point < POINTS; point++) {
        double[] offset = random.doubles(problem.model().states(), -0.03, 0.03).toArray();
        points.add(new SamplePoint(record.end() * (node + 0.5) / TIMES, Endpoint.offset(offset)));
      }
    }
    if (!source.sample(points).stream().allMatch(Sample::converged)) {
      throw new IllegalStateException("a sample failed");
    }
  }

  @Benchmark
  @OperationsPerInvocation(TIMES * POINTS)
  public List<Sample> sample() {
    return source.sample(points);
  }
}
