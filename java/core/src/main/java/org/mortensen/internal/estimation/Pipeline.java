package org.mortensen.internal.estimation;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.Supplier;
import org.mortensen.internal.estimation.ValueSlice.Gaussian;
import org.mortensen.internal.estimation.cpu.CpuBackend;
import org.mortensen.internal.model.Model;
import org.mortensen.internal.observer.PolynomialEstimate;
import org.mortensen.internal.observer.PolynomialObserver;
import org.mortensen.internal.problem.Method;
import org.mortensen.internal.problem.MethodSettings;
import org.mortensen.internal.problem.ProblemDefinition;
import org.mortensen.internal.record.Measurements;
import org.mortensen.internal.record.Trajectory;
import org.mortensen.internal.sampling.backend.Backend;
import org.mortensen.internal.sampling.backend.LeastSquares;
import org.mortensen.internal.sampling.store.Shard;
import org.mortensen.internal.solver.sample.Sample;
import org.mortensen.internal.solver.sample.SamplePoint;
import org.mortensen.internal.solver.sample.ValueSource;
import org.mortensen.internal.solver.sequential.Evidence;
import org.mortensen.internal.solver.sequential.NoiseFit;
import org.mortensen.internal.support.execution.Aside;
import org.mortensen.internal.support.execution.Execution;
import org.mortensen.run.BadInputException;
import org.mortensen.run.NoSolutionException;

/** One problem with its record and back end. Closing it frees the back end. Not thread-safe. */
public final class Pipeline implements AutoCloseable {
  /** The EKF that is drawn beside an estimate need not be more accurate than this. */
  private static final double PICTURE_TOLERANCE = 1e-3;

  /** A result with a larger relative error has no reliable second digit. */
  static final double USABLE = 1e-2;

  /** Samples, failed ones included, and a message if the others miss the tolerance. */
  public record Values(List<Sample> samples, Optional<String> shortfall) {}

  /** How many solves a shard has, how many the store held already, and how many failed. */
  public record Share(int samples, int reused, int failed) {}

  private final String source;
  private final Model model;
  private final MethodSettings settings;
  private final Measurements record;
  private final RunOptions options;
  private final Execution execution;
  private final Method method;
  private final OptionalDouble forecastSpan;
  private final double tolerance;
  private final List<Evidence.Level> noise;
  private final Backend backend;
  private final SolverChoice choice;

  public Pipeline(
      ProblemDefinition problem, Measurements given, RunOptions options, Execution execution) {
    this.source = problem.source();
    this.settings = problem.method();
    this.options = options;
    forecastSpan = problem.layout().horizon().forecast();
    this.execution = execution;
    method = MethodChoice.of(problem, options, given.continuous(), execution);
    tolerance = options.tolerance().orElse(settings.tolerance());
    if (!(tolerance > 0 && tolerance < 1)) {
      throw new BadInputException(
          "the tolerance is "
              + tolerance
              + "; give a relative error between 0 and 1, such as 1e-5");
    }
    given.warnings().forEach(execution::warn);
    NoiseFit.Fitted fitted =
        problem.model().variables().assumptions().fitted().isEmpty()
            ? new NoiseFit.Fitted(problem.model(), given, List.of())
            : execution.timed(
                "noise", () -> NoiseFit.of(problem.model(), given, settings.search(), execution));
    model = fitted.model();
    record = fitted.measurements();
    noise = fitted.levels();
    Backend cpu = new CpuBackend(model, record.signals(), execution);
    backend = Backends.open(model, record.signals(), cpu, options, execution);
    choice =
        new SolverChoice(
            model, settings, record, options, tolerance, method, cpu.sampler(), backend, execution);
  }

  public Estimation estimate() {
    return estimate(true);
  }

  /** Estimates, with or without the smoothed path and the contours of V, which need it. */
  public Estimation estimate(boolean smooth) {
    boolean events =
        model.variables().assumptions().eventKeys().isPresent() || !record.runs().isEmpty();
    if (!options.comparisons() || method == Method.EKF || (record.continuous() && events)) {
      return estimate(smooth, Optional::empty);
    }
    try (Aside<KalmanRun> picture = new Aside<>(execution, this::kalmanForPictures)) {
      return estimate(
          smooth, () -> extra("ekf", "the report shows no extended Kalman filter", picture::get));
    }
  }

  private Estimation estimate(boolean smooth, Supplier<Optional<KalmanRun>> comparison) {
    Optional<KalmanRun> kalman =
        method == Method.EKF
            ? Optional.of(
                execution.timed(
                    "ekf", () -> KalmanRun.withError(model, record, tolerance, execution)))
            : Optional.empty();
    Filtered filtered = kalman.map(KalmanRun::filtered).orElseGet(this::mortensen);
    Optional<Trajectory> smoothed =
        smooth ? extra("smoothing", "there is no smoothed path", this::smoothed) : Optional.empty();
    Evidence evidence =
        filtered
            .evidence()
            .orElseGet(
                () ->
                    kalman.isPresent()
                        ? Evidence.NONE
                        : execution.timed("energy", choice.solver()::evidence));
    Optional<Trajectory> forecast =
        forecastSpan.isEmpty()
            ? Optional.empty()
            : extra("forecast", "there is no forecast", () -> forecast(filtered, kalman));
    Optional<KalmanRun> compared = comparison.get();
    Optional<ValueSlice> slice = Optional.empty();
    if (options.comparisons() && smoothed.isPresent()) {
      var last = (kalman.isPresent() ? kalman : compared).map(KalmanRun::last);
      slice =
          extra(
                  "contours",
                  "the report shows no contours of V",
                  () -> Slicer.slice(choice.solver(), model.states(), last))
              .flatMap(found -> found);
    }
    boolean sizesFixed = filtered.fit().map(PolynomialEstimate::handSized).orElse(false);
    Optional<String> shortfall = judge(filtered.error(), sizesFixed);
    choice.warnOfUnusedOptions();
    warnOfUnusedRegion(filtered);
    return new Estimation(
        model,
        record,
        method,
        backend.name(),
        tolerance,
        filtered.estimate(),
        smoothed,
        forecast,
        filtered.fit().map(PolynomialEstimate::polynomial),
        filtered.valueError(),
        filtered.fit().map(PolynomialEstimate::samples).orElse(0),
        choice.reused(),
        filtered.error(),
        shortfall,
        filtered.innovations(),
        filtered.diagnostics(),
        evidence.with(noise),
        compared.map(run -> run.filtered().estimate()),
        slice,
        execution.warnings(),
        execution.seconds());
  }

  /** Samples V at points within the record's times. */
  public Values value(List<SamplePoint> points) {
    if (!record.runs().isEmpty()) {
      throw new BadInputException(
          source
              + ": with run in [data], a time does not say which run is meant. Give one run as a file of its own");
    }
    // A time that was printed with ten digits may lie just outside the record.
    double slack = 1e-9 * Math.max(Math.abs(record.start()), Math.abs(record.end()));
    for (SamplePoint point : points) {
      if (!(point.time() >= record.start() - slack && point.time() <= record.end() + slack)) {
        throw new BadInputException(
            "V is wanted at t = "
                + point.time()
                + ", but the record runs from "
                + record.start()
                + " to "
                + record.end()
                + ". Change the point, or [time] in "
                + source);
      }
    }
    List<SamplePoint> inside =
        points.stream()
            .map(
                point ->
                    new SamplePoint(
                        Math.max(record.start(), Math.min(record.end(), point.time())),
                        point.end()))
            .toList();
    var checked = choice.solver().sample(inside);
    choice.warnOfUnusedOptions();
    return new Values(
        choice.secondOpinion(inside, checked.samples()), judge(checked.error(), false));
  }

  /** Solves one share of the samples that {@link #estimate} would fit or report. */
  public Share sampleShare(Shard shard) {
    Optional<GridSolver> grid =
        method == Method.EKF || !record.continuous() ? Optional.empty() : choice.solver().onGrid();
    if (grid.isEmpty()) {
      throw new BadInputException(
          source
              + ": this run goes through its record row by row, so it has no samples to share out."
              + " Shards need continuous sampling with smooth signals, and a method other than ekf; run estimate or sweep instead");
    }
    ShardSource samples = new ShardSource(grid.get().source(), shard);
    Optional<PolynomialObserver> fit =
        method == Method.EXACT ? Optional.empty() : Optional.of(observer(() -> samples));
    List<SamplePoint> points =
        fit.map(PolynomialObserver::plan).orElseGet(() -> Minimisers.points(record));
    int before = choice.reused();
    List<Sample> solved = new ArrayList<>(samples.share(points));
    fit.ifPresent(observer -> solved.addAll(samples.stored().sample(observer.boxesAround(solved))));
    long failed = solved.stream().filter(sample -> !sample.converged()).count();
    return new Share(solved.size(), choice.reused() - before, (int) failed);
  }

  public ValueSource source() {
    return choice.solver().source();
  }

  public LeastSquares leastSquares() {
    return backend.leastSquares();
  }

  @Override
  public void close() {
    backend.close();
  }

  private Trajectory forecast(Filtered filtered, Optional<KalmanRun> kalman) {
    double[][] rows = filtered.estimate().states();
    double[] covariance =
        kalman
            .map(run -> run.last().covariance())
            .orElseGet(() -> choice.solver().lastCovariance());
    Gaussian last = new Gaussian(rows[rows.length - 1], covariance);
    return Forecast.of(model, record, last, forecastSpan.orElseThrow(), tolerance, execution);
  }

  private Trajectory smoothed() {
    return method == Method.EKF ? choice.solver().smoothedQuickly() : choice.solver().smoothed();
  }

  private Filtered mortensen() {
    if (method == Method.EXACT) {
      return execution.timed("exact", () -> choice.solver().minimisers());
    }
    return execution.timed(
        "observer",
        () -> {
          PolynomialObserver observer = observer(this::source);
          PolynomialEstimate fit =
              method == Method.EQUATION ? observer.equation() : observer.minimize();
          return Filtered.of(fit, observer.valueError(fit));
        });
  }

  /** Takes the source lazily, so that a discrete record is refused before any solve. */
  private PolynomialObserver observer(Supplier<ValueSource> samples) {
    if (!record.continuous()) {
      throw new BadInputException(
          source
              + ": the method "
              + method.label()
              + " needs continuous sampling, and this record is discrete."
              + " Use the method exact or ekf, or set sampling = \"continuous\" in [data]");
    }
    return new PolynomialObserver(
        model, record, samples.get(), leastSquares(), settings.polynomial(), tolerance, execution);
  }

  private void warnOfUnusedRegion(Filtered filtered) {
    boolean asked = settings.polynomial().filter(p -> p.radiusStd().isPresent()).isPresent();
    if (asked && filtered.fit().isEmpty()) {
      execution.warn(
          "the method "
              + method.label()
              + " stores no polynomial, so method.polynomial.radius_std has no effect. It needs"
              + " continuous sampling and the method equation or minimize");
    }
  }

  private KalmanRun kalmanForPictures(Execution context) {
    return KalmanRun.of(
        model.with(model.variables().gaussian()),
        record,
        Math.max(tolerance, PICTURE_TOLERANCE),
        context);
  }

  /** Runs a stage that the estimate can do without: its failure is a warning. */
  private <T> Optional<T> extra(String stage, String consequence, Supplier<T> work) {
    try {
      return Optional.of(execution.timed(stage, work));
    } catch (NoSolutionException failure) {
      execution.warn(consequence + ": " + failure.getMessage());
      return Optional.empty();
    }
  }

  /**
   * Suggests only what can help: a looser run would be no nearer to an answer that was not found.
   */
  private String remedy(double error) {
    if (method == Method.EQUATION || method == Method.MINIMIZE) {
      return ". Try the method exact";
    }
    return error < USABLE
        ? ". The result is as good as that error says"
        : ". The result cannot be trusted: check the model and its std values against the record";
  }

  /** A miss is a failure, unless the user's own sizes or steps allow no better. */
  private Optional<String> judge(double error, boolean sizesFixed) {
    if (error <= tolerance) {
      return Optional.empty();
    }
    String miss =
        String.format(
            Locale.ROOT,
            "the estimated error is %.1e, which is %.3g times the tolerance of %.1e",
            error,
            error / tolerance,
            tolerance);
    if (sizesFixed) {
      execution.warn(
          miss
              + ". Raise the sizes in [method.polynomial], or remove that table to have them chosen");
    } else if (settings.steps().isPresent() && record.continuous()) {
      execution.warn(miss + ". Raise method.steps, or remove it to have the grid chosen");
    } else {
      return Optional.of(miss + remedy(error));
    }
    return Optional.empty();
  }
}
