package org.mortensen;

import java.io.InputStream;
import java.io.Writer;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.Function;
import org.mortensen.internal.estimation.Pipeline;
import org.mortensen.internal.estimation.RunOptions;
import org.mortensen.internal.estimation.results.Pictures;
import org.mortensen.internal.estimation.results.ResultFolder;
import org.mortensen.internal.estimation.results.RowEstimate;
import org.mortensen.internal.estimation.results.RowRelay;
import org.mortensen.internal.problem.ProblemDefinition;
import org.mortensen.internal.record.Measurements;
import org.mortensen.internal.sampling.store.Shard;
import org.mortensen.internal.solver.sample.Endpoint;
import org.mortensen.internal.solver.sample.SamplePoint;
import org.mortensen.internal.support.execution.Execution;
import org.mortensen.run.BackendUnavailableException;
import org.mortensen.run.BadInputException;
import org.mortensen.run.MortensenException;
import org.mortensen.run.NoSolutionException;
import org.mortensen.run.Progress;

/**
 * Runs problems. An estimator holds only settings, so one may serve many problems and threads.
 *
 * <p>A run blocks the calling thread. It stops with a {@link
 * java.util.concurrent.CancellationException} when {@link Progress#cancelled} says so, or when that
 * thread is interrupted.
 */
public final class Estimator {
  private final RunOptions options;
  private final boolean smoothed;
  private final Pictures pictures;
  private final int threads;
  private final Progress progress;

  private Estimator(Builder builder) {
    smoothed = builder.smoothed;
    pictures = new Pictures(builder.report, builder.figures, builder.threads);
    options =
        new RunOptions(
            builder.method.map(m -> org.mortensen.internal.problem.Method.valueOf(m.name())),
            builder.tolerance,
            RunOptions.BackendChoice.valueOf(builder.backend.name()),
            builder.devices,
            builder.store,
            pictures.any());
    threads = builder.threads;
    progress = builder.progress;
  }

  /** Returns an estimator that follows each problem's own settings, on all cores. */
  public static Estimator create() {
    return builder().build();
  }

  /** Starts from the settings of {@link #create}. */
  public static Builder builder() {
    return new Builder();
  }

  /**
   * Estimates the states over the problem's whole record. A result that misses the tolerance is
   * still returned: see {@link Result#withinTolerance}.
   *
   * @throws BadInputException if the record cannot be used, or the method does not suit it
   * @throws NoSolutionException if there is no result
   * @throws BackendUnavailableException if {@link Backend#CUDA} was asked for and does not work
   */
  public Result estimate(Problem problem) {
    return run(execution -> solve(problem, execution));
  }

  /**
   * Estimates as {@link #estimate(Problem)} does, and writes the files of {@link Result#write}. The
   * folder is tested before the work starts, and a run that fails leaves it as it was.
   */
  public Result estimate(Problem problem, Path folder) {
    pictures.requireWritable(folder);
    problem.requireApart(folder);
    return run(
        execution ->
            solve(problem, execution).write(folder, execution::warn, execution::checkCancelled));
  }

  /**
   * Starts to estimate row by row, on the CPU. The problem's own record is not used.
   *
   * @throws BadInputException unless the sampling is discrete and the method is exact or the EKF
   * @throws BackendUnavailableException if {@link Backend#CUDA} was asked for
   */
  public StreamingEstimator stream(Problem problem) {
    ProblemDefinition definition = problem.definition();
    Execution execution = new Execution(threads, progress);
    return new StreamingEstimator(
        definition.model().variables(),
        RowEstimate.start(definition, options, execution).filter(),
        execution);
  }

  /**
   * Answers each row of a data file, as soon as its line has arrived, with a row of {@code
   * estimate.csv}. A row that gives no estimate is answered with NaN and a {@link Progress#warn
   * warning}, and the stream goes on from the last good state. Neither stream is closed.
   *
   * @param name what messages call the input
   * @throws BadInputException as {@link #stream} does, or if a row cannot be read
   * @throws MortensenException if a hundred rows fail in succession
   */
  public StreamResult relay(Problem problem, InputStream in, String name, Writer out) {
    return relay(problem, in, name, out, Optional.empty());
  }

  /** Relays rows, and at their end puts {@code estimate.csv} and the summary in a folder too. */
  public StreamResult relay(Problem problem, InputStream in, String name, Writer out, Path folder) {
    ResultFolder.requireWritable(folder);
    return relay(problem, in, name, out, Optional.of(folder));
  }

  private StreamResult relay(
      Problem problem, InputStream in, String name, Writer out, Optional<Path> folder) {
    RowRelay relay =
        new RowRelay(
            problem.definition(), options, new Execution(threads, progress), progress::warn);
    String summary = relay.run(in, name, out, folder);
    return new StreamResult(summary, relay.failure());
  }

  /**
   * Solves for the value function, with its gradient and Hessian, at each point. One batch is much
   * cheaper than its points one by one. A point whose solve fails says so in {@link
   * ValueSample#failure}.
   *
   * @return a sample for each point, in order
   * @throws BadInputException if the record cannot be used, or a point does not suit the problem
   * @throws NoSolutionException if the samples cannot be had within the tolerance
   * @throws BackendUnavailableException if {@link Backend#CUDA} was asked for and does not work
   */
  public List<ValueSample> sample(Problem problem, List<Point> points) {
    SampleTable table = tabulate(problem, points);
    if (table.shortfall().isPresent()) {
      throw new NoSolutionException(table.shortfall().get());
    }
    return table.samples();
  }

  /**
   * Solves as {@link #sample} does, but also returns samples that miss the tolerance: see {@link
   * SampleTable#shortfall}.
   */
  public SampleTable tabulate(Problem problem, List<Point> points) {
    List<Point> asked = List.copyOf(points);
    List<SamplePoint> ends = new ArrayList<>();
    for (Point point : asked) {
      point.requireDimension(problem.definition().model().states());
      ends.add(new SamplePoint(point.time(), Endpoint.fixed(point.state())));
    }
    Pipeline.Values values = run(e -> inPipeline(problem, e, pipeline -> pipeline.value(ends)));
    List<ValueSample> samples = new ArrayList<>();
    for (int i = 0; i < asked.size(); i++) {
      samples.add(new ValueSample(asked.get(i), values.samples().get(i), false));
    }
    return SampleTable.solved(problem.states(), samples, values.shortfall());
  }

  /**
   * Solves one share of the samples that {@link #estimate} would ask for first, and keeps them in
   * the store. The shares may run anywhere and in any order; a later estimate gathers them.
   *
   * @param number from 1 to {@code count}
   * @throws BadInputException if there is no {@link Builder#store}, or no samples to share out
   */
  public Share sampleShare(Problem problem, int number, int count) {
    Shard shard = new Shard(number, count);
    if (options.store().isEmpty()) {
      throw new BadInputException("a share needs a folder for its samples; give a store");
    }
    return new Share(run(e -> inPipeline(problem, e, pipeline -> pipeline.sampleShare(shard))));
  }

  private Result solve(Problem problem, Execution execution) {
    pictures.requireDrawable();
    return Result.of(
        problem, inPipeline(problem, execution, pipeline -> pipeline.estimate(smoothed)), pictures);
  }

  /** Does the work of one call, and hands on its warnings however it ends. */
  private <T> T run(Function<Execution, T> work) {
    Execution execution = new Execution(threads, progress);
    try {
      return work.apply(execution);
    } finally {
      execution.tellWarnings();
    }
  }

  private <T> T inPipeline(Problem problem, Execution execution, Function<Pipeline, T> work) {
    execution.checkCancelled();
    Measurements record = execution.timed("record", problem::measurements);
    // A faulty clock can make the solve very long, so its warning cannot wait.
    record.warnings().forEach(execution::warn);
    execution.tellWarnings();
    try (Pipeline pipeline = new Pipeline(problem.definition(), record, options, execution)) {
      return work.apply(pipeline);
    }
  }

  /** The settings of an {@link Estimator}. A value out of range is a {@link BadInputException}. */
  public static final class Builder {
    private Optional<Method> method = Optional.empty();
    private OptionalDouble tolerance = OptionalDouble.empty();
    private Backend backend = Backend.AUTO;
    private List<Integer> devices = List.of();
    private Optional<Path> store = Optional.empty();
    private boolean smoothed = true;
    private boolean report;
    private boolean figures;
    private int threads = Runtime.getRuntime().availableProcessors();
    private Progress progress = Progress.NONE;

    private Builder() {}

    /** Chooses the method, in place of the problem's own or the default for its sampling. */
    public Builder method(Method method) {
      this.method = Optional.of(method);
      return this;
    }

    /** Sets the relative error of results, between 0 and 1, in place of the problem's own. */
    public Builder tolerance(double tolerance) {
      if (!(tolerance > 0 && tolerance < 1)) {
        throw new BadInputException("the tolerance is " + tolerance + "; give one in (0, 1)");
      }
      this.tolerance = OptionalDouble.of(tolerance);
      return this;
    }

    /** Chooses the back end. The default is {@link Backend#AUTO}. */
    public Builder backend(Backend backend) {
      this.backend = Objects.requireNonNull(backend);
      return this;
    }

    /** Chooses the GPUs, counted from 0. The default is all. */
    public Builder devices(int... devices) {
      if (Arrays.stream(devices).anyMatch(device -> device < 0)) {
        throw new BadInputException("a device is negative; they are counted from 0");
      }
      this.devices = Arrays.stream(devices).distinct().boxed().toList();
      return this;
    }

    /** Keeps samples in a folder as they finish, and takes from it those that are there. */
    public Builder store(Path folder) {
      store = Optional.of(folder);
      return this;
    }

    /** Says whether to compute the smoothed path, and what needs it. The default is true. */
    public Builder smoothed(boolean wanted) {
      smoothed = wanted;
      return this;
    }

    /**
     * Says whether {@code report.html} is written, and the EKF and the contours of V are computed
     * for it. That needs the artifact {@code mortensen-report}. The default is false.
     */
    public Builder report(boolean wanted) {
      report = wanted;
      return this;
    }

    /** Says whether the report's plots are written as SVG and PNG files. The default is false. */
    public Builder figures(boolean wanted) {
      figures = wanted;
      return this;
    }

    /** Sets the number of CPU threads, which does not change results. The default is all cores. */
    public Builder threads(int threads) {
      if (threads < 1) {
        throw new BadInputException("the number of threads is " + threads + "; give 1 or more");
      }
      this.threads = threads;
      return this;
    }

    /** Sets who follows the runs and may cancel them. */
    public Builder progress(Progress progress) {
      this.progress = Objects.requireNonNull(progress);
      return this;
    }

    /** Returns an estimator, which later changes to this builder do not affect. */
    public Estimator build() {
      return new Estimator(this);
    }
  }
}
