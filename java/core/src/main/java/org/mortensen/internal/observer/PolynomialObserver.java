package org.mortensen.internal.observer;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import org.mortensen.internal.fit.ValueError;
import org.mortensen.internal.fit.ValuePolynomial;
import org.mortensen.internal.model.Model;
import org.mortensen.internal.observer.ErrorCheck.Miss;
import org.mortensen.internal.record.Measurements;
import org.mortensen.internal.record.Trajectory;
import org.mortensen.internal.sampling.backend.LeastSquares;
import org.mortensen.internal.solver.sample.Sample;
import org.mortensen.internal.solver.sample.SamplePoint;
import org.mortensen.internal.solver.sample.ValueSource;
import org.mortensen.internal.support.execution.Execution;
import org.mortensen.run.BadInputException;
import org.mortensen.run.NoSolutionException;

/**
 * The Mortensen observer from a polynomial fit of V: sample, fit, read the estimate off, check it
 * against exact solves, and refine what the user left open until the check passes. Later calls
 * reuse the samples of earlier ones. With {@code radius_std}, a {@link RegionFit} then widens the
 * polynomial. Not thread-safe.
 */
public final class PolynomialObserver {
  /** Refinement ends after this many rounds in a row without a clear gain. */
  private static final int PATIENCE = 3;

  private static final double CLEAR_GAIN = 0.7;

  /** The excess that stands for a breakdown, where none can be measured. */
  private static final double BREAKDOWN_EXCESS = 10;

  /** The factor by which the samples' tolerance is tightened, and the least that is worth it. */
  private static final double TIGHTENING = 0.03;

  private static final double TIGHTEST = 1e-11;

  private final ObserverProblem problem;
  private final PolynomialSettings settings;
  private final Optional<PolynomialSettings> region;
  private final ExactMinimisers exact;
  private final Sizing sizing;
  private boolean tightened;

  private record Attempt(Approximation fit, Trajectory estimate, ErrorCheck check) {}

  /**
   * Prepares the observer, and takes no sample yet.
   *
   * @param tolerance the relative L2 error allowed in the estimate
   */
  public PolynomialObserver(
      Model model,
      Measurements measurements,
      ValueSource source,
      LeastSquares leastSquares,
      Optional<PolynomialSettings> settings,
      double tolerance,
      Execution execution) {
    if (!measurements.continuous()) {
      throw new BadInputException(
          "the methods equation and minimize need continuous sampling, and this record is"
              + " discrete. Use the method exact or ekf, or set data.sampling = \"continuous\"");
    }
    StateScale scale = StateScale.of(source.sketch());
    this.problem =
        new ObserverProblem(
            model,
            measurements,
            source,
            leastSquares,
            execution,
            scale,
            Kinks.of(measurements),
            tolerance,
            source.discretisationError());
    this.region = settings.filter(PolynomialSettings::region);
    region.ifPresent(wanted -> RegionFit.requireFeasible(model.states(), wanted));
    this.settings = settings.filter(given -> !given.region()).orElse(PolynomialSettings.SELF_SIZED);
    this.exact = new ExactMinimisers(problem);
    this.sizing =
        this.settings.frame() == PolynomialSettings.Frame.FIXED
            ? new FixedFrameSizing(problem, this.settings)
            : new MovingFrameSizing(problem, this.settings, exact);
  }

  /**
   * Solves what settles the sizes, and returns the points that the first fit then needs, which
   * other processes may solve beforehand.
   */
  public List<SamplePoint> plan() {
    List<SamplePoint> points = new ArrayList<>(sizing.plan());
    try {
      region.ifPresent(wanted -> points.addAll(regionFit(wanted).plan()));
    } catch (NoSolutionException failure) {
      warnOfNoRegion(failure);
    }
    return points;
  }

  /** Returns the points that follow from some samples of the plan, without the others. */
  public List<SamplePoint> boxesAround(List<Sample> firstSamples) {
    return firstSamples.stream().flatMap(sample -> sizing.around(sample).stream()).toList();
  }

  /** Returns the polynomial at its present sizes, whether or not it yields an estimate. */
  public ValuePolynomial polynomial() {
    return sizing.approximate().polynomial();
  }

  /** Integrates the observer equation, with the gain from the polynomial. */
  public PolynomialEstimate equation() {
    return widened(estimate(Readout.EQUATION));
  }

  /** Minimises the polynomial at each output time. */
  public PolynomialEstimate minimize() {
    return widened(estimate(Readout.MINIMIZE));
  }

  /** Measures the polynomial of a result at new samples. */
  public ValueError valueError(PolynomialEstimate result) {
    return ValueCheck.measure(problem, result.polynomial(), result.samples());
  }

  /** Replaces the polynomial by that of the user's region, if any. The estimate stays as it is. */
  private PolynomialEstimate widened(PolynomialEstimate narrow) {
    if (region.isEmpty()) {
      return narrow;
    }
    try {
      RegionFit.Result wide = regionFit(region.get()).around(narrow.polynomial());
      return new PolynomialEstimate(
          narrow.estimate(),
          wide.polynomial(),
          narrow.samples() + wide.samples(),
          narrow.estimatedError(),
          narrow.handSized());
    } catch (NoSolutionException | Breakdown failure) {
      warnOfNoRegion(failure);
      return narrow;
    }
  }

  private RegionFit regionFit(PolynomialSettings wanted) {
    return new RegionFit(problem, wanted, exact, sizing.jumps());
  }

  private void warnOfNoRegion(RuntimeException failure) {
    problem
        .execution()
        .warn(
            "V could not be fitted over the box of method.polynomial.radius_std, so the stored"
                + " polynomial holds only close to the estimate: "
                + failure.getMessage()
                + ". Lower radius_std");
  }

  private PolynomialEstimate estimate(Readout readout) {
    Attempt best = null;
    for (int idle = 0; ; ) {
      Approximation fit = sizing.approximate();
      try {
        Trajectory estimate = readout.apply(problem, fit);
        ErrorCheck check = ErrorCheck.of(problem, exact, fit, estimate);
        idle = best == null || check.excess() < CLEAR_GAIN * best.check.excess() ? 0 : idle + 1;
        if (best == null || check.excess() <= 1 || check.error() < best.check.error()) {
          best = new Attempt(fit, estimate, check);
        }
        if (check.excess() > 1 && idle > 0) {
          Optional<PolynomialEstimate> tighter = withTighterSamples(readout, best);
          if (tighter.isPresent()) {
            return tighter.get();
          }
        }
        if (check.excess() <= 1 || idle >= PATIENCE || !sizing.refine(check.misses(), readout)) {
          return conclude(best);
        }
      } catch (Breakdown breakdown) {
        List<Miss> place = List.of(new Miss(breakdown.time(), 1, BREAKDOWN_EXCESS));
        if (++idle > 4 * PATIENCE || !sizing.refine(place, readout)) {
          if (best == null) {
            throw new NoSolutionException(breakdown.getMessage() + ". " + remedy(), breakdown);
          }
          return conclude(best);
        }
      }
    }
  }

  /**
   * When more nodes bring no gain, the samples' own error is the likely cause: the equation sums up
   * that of their Hessians. Starts again, once, with better samples, and returns a better result.
   */
  private Optional<PolynomialEstimate> withTighterSamples(Readout readout, Attempt best) {
    if (tightened
        || settings.frame() == PolynomialSettings.Frame.FIXED
        || TIGHTENING * problem.tolerance() < TIGHTEST) {
      return Optional.empty();
    }
    tightened = true;
    try {
      PolynomialObserver again =
          new PolynomialObserver(
              problem.model(),
              problem.measurements(),
              problem.source().tightened(TIGHTENING),
              problem.leastSquares(),
              Optional.of(settings),
              problem.tolerance(),
              problem.execution());
      again.tightened = true;
      double bar = Math.max(problem.tolerance(), best.check.error() + problem.gridError());
      return again.problem.gridError() < problem.gridError() / 2
          ? Optional.of(again.estimate(readout)).filter(result -> result.estimatedError() <= bar)
          : Optional.empty();
    } catch (NoSolutionException failure) {
      // The result in hand stands, with its own error estimate.
      return Optional.empty();
    }
  }

  private PolynomialEstimate conclude(Attempt attempt) {
    exact.reportFailures();
    Execution execution = problem.execution();
    warnOfJumps(
        attempt.fit.jumps().stream().mapToDouble(Double::doubleValue).sorted().toArray(),
        execution);
    double error = attempt.check.error() + problem.gridError();
    double stdError = attempt.check.stdError();
    if (error <= problem.tolerance()
        && stdError > 3 * ErrorCheck.STD_ALLOWANCE * problem.tolerance()) {
      execution.warn(
          String.format(
              Locale.ROOT,
              "the states are within the tolerance, but their std has a relative error of %.1e",
              stdError));
    }
    return new PolynomialEstimate(
        attempt.estimate,
        attempt.fit.polynomial(),
        attempt.fit.samples(),
        error,
        settings.handSized());
  }

  /** Warns of the first of some sorted times at which the estimate jumps, if there are any. */
  public static void warnOfJumps(double[] times, Execution execution) {
    if (times.length > 0) {
      execution.warn(
          "the estimate jumps to another minimum of the value function at t = "
              + (float) times[0]
              + (times.length > 1 ? ", and again later" : ""));
    }
  }

  private String remedy() {
    if (settings.frame() == PolynomialSettings.Frame.FIXED) {
      return "In [method.polynomial], set frame = \"moving\", or raise time_nodes, space_samples or"
          + " the Hessian's share of weights, or change time_degree, cross or radius";
    }
    return settings.handSized()
        ? "In [method.polynomial], raise time_nodes, time_degree or space_samples, or lower"
            + " radius; or remove the table to have the sizes chosen"
        : "The Hessian is too close to singular to interpolate: set method.name = \"exact\", or"
            + " give each stable state a small disturbance";
  }
}
