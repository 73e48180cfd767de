package org.mortensen.internal.cuda;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalDouble;
import java.util.OptionalInt;
import java.util.SplittableRandom;
import java.util.function.Function;
import java.util.function.ToDoubleBiFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.mortensen.internal.estimation.cpu.CpuBackend;
import org.mortensen.internal.model.Model;
import org.mortensen.internal.problem.ProblemDefinition;
import org.mortensen.internal.problem.ProblemFile;
import org.mortensen.internal.record.Measurements;
import org.mortensen.internal.record.Signals;
import org.mortensen.internal.sampling.OpenLoopSource;
import org.mortensen.internal.sampling.backend.Backend;
import org.mortensen.internal.sampling.backend.LeastSquares.Block;
import org.mortensen.internal.solver.bdf4.OpenLoopProblem;
import org.mortensen.internal.solver.bdf4.SolverSettings;
import org.mortensen.internal.solver.sample.Endpoint;
import org.mortensen.internal.solver.sample.SamplePoint;
import org.mortensen.internal.support.execution.Execution;

/** Gives both back ends the same work, and compares their results and their times. */
public final class Benchmark {
  /** The difference up to which the back ends agree. */
  public static final double AGREEMENT = 1e-8;

  private static final SolverSettings SETTINGS =
      new SolverSettings(SolverSettings.Solver.NEWTON, 1e-10);
  private static final int SAMPLES_A_TIME = 8;
  private static final int TIME_COLUMNS = 10;

  private static final String OSCILLATOR =
      """
      [states]
      x = { rate = "w", mean = 0.1 }
      w = { rate = "-x + w - x^2*w + v", mean = 0.1 }
      [disturbances]
      v = {}
      [outputs]
      y = { value = "x" }
      """;

  private static final String FLOCK =
      """
      [parameters]
      N = 10
      [definitions]
      "d[i=1:N,j=1:N]" = "1 + (x[j]-x[i])^2 + (y[j]-y[i])^2"
      [states]
      "x[i=1:N]" = { rate = "p[i]", mean = "cos(i)/2" }
      "y[i=1:N]" = { rate = "q[i]", mean = "sin(i)/2" }
      "p[i=1:N]" = { rate = "sum(j=1:N, (p[j]-p[i]) / d[i,j]) / N + u[i]", mean = "cos(i)/2" }
      "q[i=1:N]" = { rate = "sum(j=1:N, (q[j]-q[i]) / d[i,j]) / N + v[i]", mean = "sin(i)/2" }
      [disturbances]
      "u[i=1:N]" = {}
      "v[i=1:N]" = {}
      [outputs]
      "a[i=1:N]" = { value = "x[i]" }
      "b[i=1:N]" = { value = "y[i]" }
      """;

  private final List<Integer> devices;
  private final Execution execution;

  /**
   * One piece of work. Times are of a second run, so they leave out compilation; the GPU's includes
   * its checks on the CPU. The figures of a back end that did not run are absent.
   */
  public record Row(
      String work, double cpuSeconds, OptionalDouble cudaSeconds, OptionalDouble difference) {}

  private record Timed<T>(List<T> results, double seconds) {}

  public Benchmark(List<Integer> devices, Execution execution) {
    this.devices = devices;
    this.execution = execution;
  }

  /**
   * Runs the comparisons.
   *
   * @param size scales the work: at 64, the CPU takes a few seconds for each row
   */
  public List<Row> run(int size, boolean withCuda) {
    return List.of(
        samples(OSCILLATOR, 128 * size, withCuda),
        samples(FLOCK, SAMPLES_A_TIME * size, withCuda),
        blocks(16 * size, 200, 3, withCuda),
        blocks(1, 128 * size, 40, withCuda));
  }

  /** Returns the largest difference on a little work of each kind. */
  double selfTest() {
    return Stream.of(samples(OSCILLATOR, 64, true), blocks(4, 200, 3, true))
        .mapToDouble(row -> row.difference().orElseThrow())
        .max()
        .orElseThrow();
  }

  private Row samples(String tables, int count, boolean withCuda) {
    ProblemDefinition problem = parse(tables);
    Measurements record = problem.simulate();
    Model model = problem.model();
    SplittableRandom random = new SplittableRandom(0);
    List<SamplePoint> points = new ArrayList<>();
    for (int i = 0; i < count; i++) {
      int group = i / SAMPLES_A_TIME;
      double[] offset = random.doubles(model.states(), -0.05, 0.05).toArray();
      double time = record.end() * (group + 1) * SAMPLES_A_TIME / count;
      points.add(new SamplePoint(time, Endpoint.offset(offset)));
    }
    var options = new OpenLoopSource.Options(1e-5, SETTINGS.solver(), OptionalInt.empty());
    Backend cpu = new CpuBackend(model, record.signals(), execution);
    List<OpenLoopProblem> batch =
        new OpenLoopSource(model, record, options, cpu.sampler(), execution).problems(points);
    return compare(
        count + " samples, n = " + model.states(),
        problem,
        withCuda,
        backend -> backend.sampler().sample(batch, SETTINGS),
        SampleCheck::distance);
  }

  private Row blocks(int count, int rows, int spaceColumns, boolean withCuda) {
    SplittableRandom random = new SplittableRandom(0);
    int[] node = IntStream.range(0, rows).toArray();
    double[] time = random.doubles((long) rows * TIME_COLUMNS, -1, 1).toArray();
    List<Block> blocks = new ArrayList<>();
    for (int i = 0; i < count; i++) {
      double[] space = random.doubles((long) rows * spaceColumns, -1, 1).toArray();
      double[] right = random.doubles(rows, -1, 1).toArray();
      blocks.add(new Block(space, spaceColumns, time, TIME_COLUMNS, node, right, 1));
    }
    return compare(
        count + " QR of " + rows + " x " + spaceColumns * TIME_COLUMNS,
        parse(OSCILLATOR),
        withCuda,
        backend -> backend.leastSquares().triangularise(blocks),
        Benchmark::differenceButForSigns);
  }

  private <T> Row compare(
      String name,
      ProblemDefinition problem,
      boolean withCuda,
      Function<Backend, List<T>> work,
      ToDoubleBiFunction<T, T> distance) {
    Model model = problem.model();
    Signals signals = problem.simulate().signals();
    Backend cpu = new CpuBackend(model, signals, execution);
    Timed<T> expected = time(name, cpu, work);
    if (!withCuda) {
      return new Row(name, expected.seconds(), OptionalDouble.empty(), OptionalDouble.empty());
    }
    try (Backend cuda = new CudaAccelerator().open(model, signals, cpu, true, devices, execution)) {
      Timed<T> found = time(name, cuda, work);
      OptionalDouble difference =
          IntStream.range(0, found.results().size())
              .mapToDouble(
                  i -> distance.applyAsDouble(expected.results().get(i), found.results().get(i)))
              .max();
      return new Row(name, expected.seconds(), OptionalDouble.of(found.seconds()), difference);
    }
  }

  private <T> Timed<T> time(String name, Backend backend, Function<Backend, List<T>> work) {
    Timed<T> last;
    int run = 0;
    do {
      execution.advance(name, run, 2);
      long begin = System.nanoTime();
      last = new Timed<>(work.apply(backend), (System.nanoTime() - begin) * 1e-9);
    } while (++run < 2);
    return last;
  }

  private static double differenceButForSigns(double[] expected, double[] found) {
    double difference = 0;
    double size = 0;
    for (int i = 0; i < expected.length; i++) {
      difference = Math.max(difference, Math.abs(Math.abs(expected[i]) - Math.abs(found[i])));
      size = Math.max(size, Math.abs(expected[i]));
    }
    return difference / size;
  }

  private static ProblemDefinition parse(String tables) {
    String record = "[data]\nsampling = \"continuous\"\n[time]\nend = 5\n[simulation]\nseed = 1\n";
    return ProblemFile.parse("format = 1\n" + tables + record, Path.of(""), "benchmark", List.of());
  }
}
