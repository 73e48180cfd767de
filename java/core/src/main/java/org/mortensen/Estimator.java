package org.mortensen;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalDouble;
import org.mortensen.internal.estimation.Pipeline;
import org.mortensen.internal.estimation.RunOptions;
import org.mortensen.internal.estimation.results.RowEstimate;
import org.mortensen.internal.problem.ProblemDefinition;
import org.mortensen.internal.solver.sample.Endpoint;
import org.mortensen.internal.solver.sample.SamplePoint;
import org.mortensen.internal.support.execution.Execution;
import org.mortensen.run.BackendUnavailableException;
import org.mortensen.run.BadInputException;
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
  private final int threads;
  private final Progress progress;

  private Estimator(Builder builder) {
    options =
        new RunOptions(
            builder.method.map(m -> org.mortensen.internal.problem.Method.valueOf(m.name())),
            builder.tolerance,
            RunOptions.BackendChoice.valueOf(builder.backend.name()),
            builder.devices,
            builder.store,
            false);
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
    try (Pipeline pipeline = pipeline(problem, new Execution(threads, progress))) {
      return new Result(pipeline.estimate());
    }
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
    List<Point> asked = List.copyOf(points);
    List<SamplePoint> ends = new ArrayList<>();
    for (Point point : asked) {
      point.requireDimension(problem.definition().model().states());
      ends.add(new SamplePoint(point.time(), Endpoint.fixed(point.state())));
    }
    try (Pipeline pipeline = pipeline(problem, new Execution(threads, progress))) {
      Pipeline.Values values = pipeline.value(ends);
      if (values.shortfall().isPresent()) {
        throw new NoSolutionException(values.shortfall().get());
      }
      List<ValueSample> samples = new ArrayList<>();
      for (int i = 0; i < asked.size(); i++) {
        samples.add(new ValueSample(asked.get(i), values.samples().get(i), false));
      }
      return List.copyOf(samples);
    }
  }

  private Pipeline pipeline(Problem problem, Execution execution) {
    execution.checkCancelled();
    return new Pipeline(
        problem.definition(), execution.timed("record", problem::measurements), options, execution);
  }

  /** The settings of an {@link Estimator}. A value out of range is a {@link BadInputException}. */
  public static final class Builder {
    private Optional<Method> method = Optional.empty();
    private OptionalDouble tolerance = OptionalDouble.empty();
    private Backend backend = Backend.AUTO;
    private List<Integer> devices = List.of();
    private Optional<Path> store = Optional.empty();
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
