package org.mortensen.internal.solver.sequential;

import static org.mortensen.internal.solver.sequential.Radau.LAST;
import static org.mortensen.internal.solver.sequential.Radau.STAGES;

import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.mortensen.internal.model.Order;

/**
 * Extends the chain over a new interval along the undisturbed model, in steps that meet the mesh's
 * limit, and sweeps them. By itself this is the extended Kalman filter.
 */
final class Predictor {
  private static final int ITERATIONS = 12;

  /** The most steps between two rows. */
  static final int MOST_STEPS = 200_000;

  /** The march is given up if this many steps show that it would need far more than the most. */
  private static final int LAP = 2_000;

  /** While the steps are far shorter than they need be, only one in this many is checked. */
  private static final int SPOT_CHECK = 32;

  private final Chain chain;
  private final Layout layout;
  private final Scales scales;
  private final Mesh mesh;
  private final StartDefect defect;
  private final StageMatrix stages;
  private final double[] correction;

  /** The normalised innovations of the last row. */
  final double[] innovations;

  private Experience experience = new Experience(Double.POSITIVE_INFINITY, 0, 0, 0, 0);
  private Experience confirmed = experience;
  private @Nullable Step failed;

  /**
   * What the last checked step taught.
   *
   * @param opening the step with which to start an interval
   * @param validUntil the interval up to which steps like it need no check
   */
  private record Experience(
      double opening, double h, double error, double defect, long validUntil) {}

  Predictor(Chain chain, Scales scales, Mesh mesh) {
    this.chain = chain;
    this.scales = scales;
    this.mesh = mesh;
    layout = chain.layout;
    defect = new StartDefect(chain, scales);
    stages = new StageMatrix(layout);
    correction = new double[STAGES * layout.d];
    innovations = new double[layout.r];
  }

  /** Keeps what the last interval taught about step sizes, because its row was accepted. */
  void confirm() {
    confirmed = experience;
  }

  /** Forgets what was learnt since then. */
  void discard() {
    experience = confirmed;
  }

  /** Covers an interval from a state, and returns false if no step is short enough. */
  boolean predict(Interval interval, double[] state) {
    return predict(interval, state, null);
  }

  /** The same along a disturbed path, if {@code drive} gives each new step its disturbances. */
  boolean predict(Interval interval, double[] state, @Nullable Consumer<Step> drive) {
    failed = null;
    double length = interval.length();
    double wish = experience.opening();
    double offset = 0;
    double milestone = 0;
    for (int count = 1; count <= MOST_STEPS; count++) {
      if (count % LAP == 0) {
        if ((offset - milestone) * MOST_STEPS < length * LAP / 10) {
          return false;
        }
        milestone = offset;
      }
      double pieces = Math.ceil((length - offset) / wish * 0.95);
      double h = pieces > 1 ? (length - offset) / pieces : length - offset;
      Step step = new Step(layout, interval, offset, h, !(pieces > 1));
      System.arraycopy(offset == 0 ? state : chain.end().centre, 0, step.point, 0, layout.n);
      if (drive != null) {
        for (int i = 0; i < layout.n; i++) {
          step.point[i] = offset == 0 ? state[i] : chain.last().point[layout.end(i)];
        }
        drive.accept(step);
      }
      chain.add(step);
      boolean finite = integrate(step) && sweep(step);
      step.error = finite ? check(step) : Double.POSITIVE_INFINITY;
      boolean shortest = h <= Mesh.SHORTEST * length;
      wish = h * growth(step.error);
      if (step.error <= mesh.limit() || (shortest && step.error < 1e-3)) {
        if (step.last) {
          return true;
        }
        offset += h;
        wish = Math.max(wish, Mesh.SHORTEST * length);
      } else {
        chain.cut(chain.size() - 1);
        failed = finite ? failed : step;
        wish = Math.min(wish, h / 1.8);
        if (shortest) {
          return false;
        }
      }
    }
    return false;
  }

  /** The local error is of order 6. */
  private double growth(double error) {
    double ratio = mesh.limit() / error;
    return ratio > 1e5 ? 5 : Math.max(0.2, 0.75 * Math.pow(ratio, 1.0 / 6));
  }

  /** Covers an interval by one step that rests at a state: a start for Newton's method. */
  boolean rest(Interval interval, double[] state) {
    Step step = new Step(layout, interval, 0, interval.length(), true);
    System.arraycopy(state, 0, step.point, 0, layout.n);
    guess(step, 0);
    step.drift = Double.POSITIVE_INFINITY;
    chain.add(step);
    failed = failed == null ? step : failed;
    return sweep(step);
  }

  /** Names the expression that stopped the last prediction, if one did. */
  Optional<String> explain() {
    return failed == null ? Optional.empty() : chain.model.explain(failed, Order.JACOBIAN);
  }

  private boolean sweep(Step step) {
    boolean finite = chain.sweep(step, chain.before(chain.size() - 1), true);
    System.arraycopy(chain.forward.innovations, 0, innovations, 0, layout.r);
    return finite;
  }

  private double check(Step step) {
    if (step.h == 0) {
      return 0;
    }
    boolean whole = step.last && step.offset == 0;
    double startDefect = defect.of(step);
    long index = step.interval.index();
    if (whole
        && index < experience.validUntil()
        && step.h <= 1.3 * experience.h()
        && startDefect <= mesh.limit() + 4 * experience.defect()) {
      return experience.error();
    }
    double error = mesh.checkLast();
    if (step.offset == 0 && error <= mesh.limit()) {
      boolean ample = whole && error < mesh.limit() / 100;
      long validUntil = ample ? index + Math.min(index / 4, SPOT_CHECK) : 0;
      double opening = ample ? Double.POSITIVE_INFINITY : step.h * Math.max(1, growth(error));
      experience = new Experience(opening, step.h, error, startDefect, validUntil);
    }
    return error;
  }

  /** Solves the collocation equations for the stages, from Euler's line or else from rest. */
  private boolean integrate(Step step) {
    defect.evaluate(step, false);
    if (step.h > 0 && !stages.stiff()) {
      guess(step, step.h);
      if (iterate(step)) {
        return true;
      }
    }
    guess(step, 0);
    return step.h == 0 || iterate(step);
  }

  private void guess(Step step, double h) {
    for (int stage = 0; stage < STAGES; stage++) {
      for (int i = 0; i < layout.d; i++) {
        double move = h == 0 ? 0 : Radau.NODE[stage] * h * defect.rates[i];
        step.point[layout.state(stage) + i] = step.point[i] + move;
      }
    }
  }

  private boolean iterate(Step step) {
    StageValues model = chain.model;
    for (int iteration = 0; iteration < ITERATIONS; iteration++) {
      model.load(step, 0);
      model.evaluate(Order.JACOBIAN, STAGES);
      for (int i = 0; i < layout.d; i++) {
        for (int stage = 0; stage < STAGES; stage++) {
          correction[STAGES * i + stage] = model.defect(step, 0, stage, i);
        }
      }
      stages.factorise(step.h, model, 0);
      stages.solve(correction);
      if (!Double.isFinite(RowOperations.dot(correction, correction, correction.length))) {
        return false;
      }
      if (correct(step) < 0.03 * mesh.limit()) {
        return true;
      }
    }
    return false;
  }

  /** Applies the correction, and returns its squared relative size: the error that it leaves. */
  private double correct(Step step) {
    double largest = 0;
    for (int i = 0; i < layout.d; i++) {
      double move = 0;
      for (int stage = 0; stage < STAGES; stage++) {
        step.point[layout.state(stage) + i] -= correction[STAGES * i + stage];
        move += Math.abs(correction[STAGES * i + stage]) / STAGES;
      }
      largest = Math.max(largest, move / scales.size(i, step.point[layout.state(LAST) + i], 0));
    }
    return largest * largest;
  }
}
