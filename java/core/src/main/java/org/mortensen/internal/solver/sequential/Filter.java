package org.mortensen.internal.solver.sequential;

import java.util.Arrays;
import java.util.Objects;
import java.util.Optional;
import org.mortensen.internal.model.Loss;
import org.mortensen.internal.solver.cost.Row;
import org.mortensen.internal.solver.cost.RowCost;
import org.mortensen.internal.solver.cost.RowFit;
import org.mortensen.internal.solver.mesh.Marcher;
import org.mortensen.internal.solver.path.Covariance;
import org.mortensen.internal.solver.path.Gain;
import org.mortensen.internal.solver.path.Lineariser;
import org.mortensen.internal.solver.path.PathSolver;
import org.mortensen.internal.solver.path.Point;
import org.mortensen.internal.solver.path.Stage;
import org.mortensen.internal.solver.sample.Status;
import org.mortensen.internal.solver.transition.ErrorScale;
import org.mortensen.internal.solver.transition.Interval;
import org.mortensen.internal.solver.transition.Step;

/** The extended Kalman filter's two moves on the end of a path: predict, and update. */
final class Filter {
  /** How far, in std, a prediction is moved off a point where an output has no slope. */
  private static final double NUDGE = 1e-6;

  /** An innovation of this many std is rare enough to look into. */
  static final double FAR = 4;

  private final PathSolver solver;
  private final Lineariser lineariser;
  private final Path path;
  private final boolean exact;
  Marcher marcher;

  /** Crosses the present impulse, whose steps say nothing of those between rows. */
  private Marcher pulses;

  Marcher.Tolerance tolerance;

  /** The last row's innovations over their std, with NaN for its missing cells. */
  double[] innovations;

  Filter(PathSolver solver, Path path, Effort effort) {
    this.solver = solver;
    this.path = path;
    lineariser = solver.lineariser;
    exact = effort.relinearises();
    marcher = new Marcher(lineariser);
    pulses = marcher;
    tolerance = effort.local();
    innovations = new double[lineariser.dynamics.model.outputs()];
    Arrays.fill(innovations, Double.NaN);
  }

  /** Takes up what another filter has learnt of the steps, and its last row's innovations. */
  void continueFrom(Filter other) {
    marcher = other.marcher.copy();
    tolerance = other.tolerance;
    innovations = other.innovations;
  }

  /** Returns the rise of the linearised V from the last row, given the node as it is updated. */
  double rise(Point updated) {
    RowFit fit = path.last().fit();
    double rise = 0;
    for (int j = 0; fit != null && j < updated.multipliers().length; j++) {
      rise += fit.pull()[j] * updated.multipliers()[j] / 2;
    }
    return rise;
  }

  /**
   * Extends the path over an interval. If the undisturbed model escapes or leaves its domain, a
   * disturbed path may not: the exact estimate looks for one, from a path at rest.
   */
  void predict(Interval interval, ErrorScale scale) {
    int start = path.size() - 1;
    Stage first = path.last();
    double reached = march(interval, scale, false);
    if (reached < 1) {
      Optional<String> cause = marcher.explain(path.last(), interval, reached);
      path.replace(start, first);
      if (!exact || march(interval, scale, true) < 1) {
        throw unintegrable(interval, reached, cause);
      }
    }
  }

  private double march(Interval interval, ErrorScale scale, boolean atRest) {
    double reached = 0;
    while (reached < 1) {
      Stage[] two =
          marcherFor(interval, reached)
              .step(path.last(), interval, reached, scale, tolerance, atRest);
      if (two == null) {
        break;
      }
      reached = append(two);
    }
    return reached;
  }

  /** Extends the path by one step, and returns the fraction of the interval that it reaches. */
  double step(Interval interval, double from, ErrorScale scale) {
    Stage[] two =
        marcherFor(interval, from).step(path.last(), interval, from, scale, tolerance, false);
    if (two == null) {
      throw unintegrable(interval, from, marcher.explain(path.last(), interval, from));
    }
    return append(two);
  }

  private Marcher marcherFor(Interval interval, double from) {
    if (interval.kind() != Interval.Kind.PULSE) {
      return marcher;
    }
    pulses = from == 0 ? new Marcher(lineariser) : pulses;
    return pulses;
  }

  private double append(Stage[] two) {
    path.replace(path.size() - 1, two);
    Step step = two[0].edge().step();
    return step.from() + step.share();
  }

  private RuntimeException unintegrable(Interval interval, double reached, Optional<String> cause) {
    double time = interval.start() + reached * interval.length();
    Optional<String> advice = exact ? Warnings.withRootAdvice(cause, lineariser.dynamics) : cause;
    return Warnings.unintegrable(time, interval.end(), marcher.mostSteps(), advice);
  }

  /** Gives the path's last node its row, linearised at the prediction. */
  void read(Row row) {
    Stage end = path.last();
    if (row.isEmpty()) {
      innovations = row.readings();
      path.replace(path.size() - 1, new Stage(row, end.point(), null, null, end.gain()));
      return;
    }
    Covariance prior = end.gain().prior();
    Point point = end.point().withTerms(lineariser.cost.terms);
    RowFit fit = fit(row, point);
    if (exact && isFlat(fit)) {
      point = nudged(point, prior);
      fit = fit(row, point);
    }
    innovations = new double[innovations.length];

    for (int j = 0; j < innovations.length; j++) {

      innovations[j] =
          Double.isNaN(row.readings()[j])
              ? Double.NaN
              : fit.pull()[j] / fit.weight()[j] / spread(prior, fit, j);
    }
    Gain gain = lineariser.riccati.inform(prior, fit, null);
    path.replace(path.size() - 1, new Stage(row, point, fit, null, gain));
  }

  /**
   * Returns the innovations as the solved path sees them. A far reading that a nonlinear model
   * explains cheaply, as by an earlier jump, has a small multiplier, and is no misfit.
   */
  double[] misfits() {
    double[] misfits = innovations;
    for (int j = 0; j < misfits.length; j++) {
      if (Math.abs(innovations[j]) > FAR) {
        Gain gain = path.last().gain();
        double spread = spread(gain.prior(), Objects.requireNonNull(gain.fit()), j);
        double solved = Math.abs(path.last().point().multipliers()[j]) * spread;
        misfits = misfits.clone();
        boolean gaussian =
            Loss.GAUSSIAN.equals(
                lineariser.dynamics.model.variables().assumptions().losses().get(j));
        misfits[j] =
            solved < FAR && gaussian ? Math.copySign(solved, innovations[j]) : innovations[j];
      }
    }
    return misfits;
  }

  /** Returns the std of a whitened reading's innovation. */
  private double spread(Covariance prior, RowFit fit, int term) {
    return Math.sqrt(lineariser.riccati.variance(prior.free(), fit, term) + 1);
  }

  private RowFit fit(Row row, Point point) {
    RowCost cost = lineariser.cost;
    cost.load(0, row, point.state(), point.multipliers());
    cost.evaluate(false, 1);
    RowFit fit = cost.fit(0);
    if (Double.isNaN(fit.cost())) {
      throw Warnings.unsolved(
          row.time(), Status.NOT_FINITE, lineariser.explain(row, point.state()));
    }
    return fit;
  }

  /**
   * Returns whether a reading is missed by an output with no slope: on a ridge, or a corner's top.
   */
  private boolean isFlat(RowFit fit) {
    RowCost cost = lineariser.cost;
    for (int j = 0; j < cost.terms; j++) {
      boolean flat = fit.pull()[j] != 0 && cost.starts[j + 1] > cost.starts[j];
      for (int e = cost.starts[j]; flat && e < cost.starts[j + 1]; e++) {
        flat = fit.slopes()[e] == 0;
      }
      if (flat) {
        return true;
      }
    }
    return false;
  }

  private static Point nudged(Point point, Covariance prior) {
    double[] std = prior.std();
    double[] costate = new double[std.length];
    Arrays.setAll(costate, i -> std[i] > 0 ? NUDGE / std[i] / (1 + i) : 0);
    double[] state = prior.times(costate);
    Arrays.setAll(state, i -> point.state()[i] + state[i]);
    return new Point(state, costate, point.leaving(), point.multipliers(), point.reactions());
  }

  /** Returns the last stages after one linear correction, to replace those of the path. */
  Stage[] updated() {
    Stage[] window = path.from(path.size() - (lineariser.dynamics.continuous ? 2 : 1));
    Stage[] updated = Stage.moved(window, solver.sweep.targets(window, null), 1);
    double sum = 0;
    for (double entry : Stage.last(updated).state()) {
      sum += entry;
    }
    if (!Double.isFinite(sum)) {
      double time = Objects.requireNonNull(path.last().row()).time();
      throw Warnings.unsolved(time, Status.NOT_FINITE, Optional.empty());
    }
    return updated;
  }
}
