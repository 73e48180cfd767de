package org.mortensen.internal.solver.sequential;

import java.util.Arrays;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.mortensen.internal.model.Model;
import org.mortensen.internal.record.Measurements;
import org.mortensen.internal.record.Rows;
import org.mortensen.internal.solver.cost.Row;
import org.mortensen.internal.solver.mesh.Refiner;
import org.mortensen.internal.solver.path.Gain;
import org.mortensen.internal.solver.path.Laplace;
import org.mortensen.internal.solver.path.Merit;
import org.mortensen.internal.solver.path.PathSolver;
import org.mortensen.internal.solver.path.PathSolver.Goal;
import org.mortensen.internal.solver.path.Solution;
import org.mortensen.internal.solver.path.Stage;
import org.mortensen.internal.solver.transition.Dynamics;
import org.mortensen.internal.solver.transition.ErrorScale;
import org.mortensen.internal.support.execution.Execution;
import org.mortensen.run.BadInputException;

/**
 * A discrete record's log-likelihood by Laplace's method, as a function of the logarithms of the
 * factors on the model's fitted noise levels. Each value is one solve of the whole path, from the
 * solution at a centre and on its steps, which keeps the function smooth.
 */
final class Likelihood {
  /** The steps' tolerance, and that of the std. Either shifts a level by about as much. */
  private static final double STEPS = 2e-4;

  /** The path's error enters in first order through the determinant, and differences magnify it. */
  private static final double SOLVED = 1e-8;

  /** If a logarithm ends this far away, the steps and the search for minima are made anew. */
  private static final double REACH = 1;

  private record Solved(
      double[] logs, Stage[] window, ErrorScale scale, double local, double value) {}

  private final Model model;
  private final Measurements measurements;
  private final boolean search;
  private final Execution execution;
  private double[] passedAt = new double[0];
  private @Nullable Solved centre;

  Likelihood(Model model, Measurements measurements, boolean search, Execution execution) {
    this.model = model;
    this.measurements = measurements;
    this.search = search;
    this.execution = execution;
  }

  Model model(double[] logs) {
    return model.with(model.variables().scaled(Arrays.stream(logs).map(Math::exp).toArray()));
  }

  /** Returns the record with the scatter of its repeated readings in units of the changed std. */
  Measurements measurements(double[] logs) {
    return measurements.map(run -> run.with(run.signals(), rescaled(run.rows(), logs)));
  }

  private Rows rescaled(Rows rows, double[] logs) {
    double[] old = model.variables().outputStd();
    double[] now = model(logs).variables().outputStd();
    double[] scatter = rows.scatter().clone();
    for (int k = 0; k < scatter.length; k++) {
      double ratio = Double.NaN;
      for (int j = 0; scatter[k] > 0 && j < old.length; j++) {
        if (rows.counts()[k][j] > 1 && Math.abs(ratio * now[j] / old[j] - 1) > 1e-12) {
          throw new BadInputException(
              "fit = true cannot tell apart the scatter of outputs that are all read more than once at t = "
                  + Warnings.number(rows.times()[k], 12)
                  + ". Give the readings times of their own, or make those outputs one family");
        }
        ratio = rows.counts()[k][j] > 1 ? old[j] / now[j] : ratio;
      }
      scatter[k] *= Double.isNaN(ratio) ? 1 : ratio * ratio;
    }
    return rows.withScatter(scatter);
  }

  /** Moves the centre, and returns the value there. */
  double centre(double[] logs) {
    Solved known = centre == null ? null : solve(logs, centre, true);
    if (known == null) {
      known = solve(logs, pass(logs), true);
    }
    if (known == null) {
      throw Warnings.unfitted();
    }
    centre = known;
    return known.value;
  }

  /** Makes the centre's path anew if it has come far, and returns whether that one is taken. */
  boolean renew() {
    Solved known = Objects.requireNonNull(centre);
    double moved = 0;
    for (int k = 0; k < passedAt.length; k++) {
      moved = Math.max(moved, Math.abs(known.logs[k] - passedAt[k]));
    }
    Solved fresh = moved > REACH ? solve(known.logs, pass(known.logs), true) : null;
    // A pass that ends in a poorer minimum than the one followed here is no news.
    if (fresh == null || known.value > fresh.value + 0.1) {
      return false;
    }
    centre = fresh;
    return true;
  }

  private Solved pass(double[] logs) {
    passedAt = logs;
    Dynamics dynamics = new Dynamics(model(logs), false);
    Effort effort = Effort.solving(STEPS, true, 1).searching(search);
    Minima minima = new Minima(dynamics, effort, Long.MAX_VALUE, Tracker.Client.STREAM, execution);
    Timeline timeline = new Timeline(dynamics.model, measurements);
    for (int k = 0; k < timeline.size(); k++) {
      minima.advance(timeline.leg(k), false);
    }
    Tracker tracker = minima.leader();
    return new Solved(logs, tracker.path.from(0), tracker.scale(), tracker.local(), Double.NaN);
  }

  /** Returns the value near the centre, or NaN if that solve fails. Threads may share it. */
  double near(double[] logs) {
    Solved solved = solve(logs, Objects.requireNonNull(centre), false);
    return solved == null ? Double.NaN : solved.value;
  }

  private @Nullable Solved solve(double[] logs, Solved from, boolean refine) {
    Dynamics dynamics = new Dynamics(model(logs), false);
    PathSolver solver = new PathSolver(dynamics, 1, execution);
    Stage[] window = reweighted(from, dynamics.model.variables().outputStd());
    if (!solver.lineariser.evaluate(window, from.scale)
        || !solver.lineariser.factor(window, true, from.scale)) {
      return null;
    }
    Goal goal = new Goal(null, from.scale, SOLVED, 1, SOLVED);
    Solution solution =
        refine ? new Refiner(solver).solve(window, goal, from.local) : solver.solve(window, goal);
    Stage[] solved = solution.window().clone();
    if (!solution.converged() || !solver.lineariser.evaluate(solved, from.scale)) {
      return null;
    }
    Timeline timeline = new Timeline(dynamics.model, measurements(logs));
    double value =
        -Merit.energy(solved, Tracker.prior(dynamics))
            - timeline.scatter(timeline.size())
            - Laplace.logDeterminant(solved) / 2
            - timeline.normalisers();
    ErrorScale scale = from.scale.withStd(Stage.last(solved).covariance().std());
    return new Solved(logs, solved, scale, from.local, value);
  }

  /** Returns a solved window with other std values in its rows, and nothing evaluated. */
  private Stage[] reweighted(Solved from, double[] now) {
    double[] old = model(from.logs).variables().outputStd();
    Stage[] window = new Stage[from.window.length];
    for (int k = 0; k < window.length; k++) {
      Stage stage = from.window[k];
      stage = stage.movedTo(stage.point(), from.window[Math.min(k + 1, window.length - 1)].point());
      Row row = stage.row();
      if (row != null) {
        double[] std = row.std().clone();
        Arrays.setAll(std, j -> std[j] * now[j] / old[j]);
        row = new Row(row.time(), row.readings(), std, row.inputs(), row.output());
      }
      window[k] =
          new Stage(
              row,
              stage.point(),
              null,
              stage.onward(),
              Gain.none(stage.gain().prior(), stage.gain().holds()));
    }
    return window;
  }
}
