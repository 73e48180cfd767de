package org.mortensen.internal.solver.mesh;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.mortensen.internal.solver.path.Lineariser;
import org.mortensen.internal.solver.path.Stage;
import org.mortensen.internal.solver.transition.Crossing;
import org.mortensen.internal.solver.transition.ErrorScale;
import org.mortensen.internal.solver.transition.Interval;
import org.mortensen.internal.solver.transition.Radau;
import org.mortensen.internal.solver.transition.Scheme;
import org.mortensen.internal.solver.transition.Step;
import org.mortensen.internal.solver.transition.Tableau;

/**
 * Extends a path along its prediction, a step at a time. A step is checked against the next finer
 * scheme. One that fails gets a higher order, or at the highest is halved. Once two intervals in a
 * row get the same steps, those are repeated, and checked ever more rarely.
 */
public final class Marcher {
  /**
   * The local errors allowed, in the path and in the std values.
   *
   * @param hessians whether the matrices are a result to the path's own accuracy
   */
  public record Tolerance(double path, double matrices, boolean hessians) {}

  /**
   * Explicit steps stay accurate for a mode up to about this product of its rate and their length.
   */
  private static final double EXPLICIT_REACH = 1.5;

  /**
   * They are stable up to this times their order, which matters for a mode too faint to show an
   * error: the schemes' real stability limits are 2, 2.8, 3.3 and 6.
   */
  private static final double STABLE = 0.6;

  /** An implicit step costs about eight explicit ones, so fewer than that stay explicit. */
  private static final double STIFF_INTERVAL = 8 * EXPLICIT_REACH;

  /** An error this far below the tolerance lets a lower order be tried, and a check be left out. */
  private static final double AMPLE = 0.01;

  /**
   * With more states than this, the matrices are most of the cost. Where they need order 4, the
   * steps are so long that few of their errors add up, and each may be this many times as large.
   */
  private static final int MANY_STATES = 8;

  private static final double FEW_STEPS = 8;

  /** The most intervals between two checks of repeated steps. */
  private static final int LONGEST_WAIT = 32;

  /** The std values of the first intervals may be far wider than those that will matter. */
  private static final int WARM_UP = 3;

  private static final double SHORTEST_SHARE = 0x1p-48;

  /** A step that passed its checks. */
  private record Passed(Step step, double pathError, double bend) {}

  private final Lineariser lineariser;
  private Scheme path = Tableau.ORDER_5;
  private Scheme matrices = Tableau.ORDER_5;
  private Scheme stiff = Radau.ORDER_5;
  private double firstLength = Double.POSITIVE_INFINITY;
  private double nextShare;
  private long checkedIntervals;

  /** The steps of the last checked interval, and those so far of the present one. */
  private List<Passed> pattern = List.of();

  private List<Passed> passed = List.of();
  private int wait;
  private int repeats;
  private boolean repeating;
  private boolean onSlowManifold;
  private int steps;

  public Marcher(Lineariser lineariser) {
    this.lineariser = lineariser;
  }

  /** Returns a marcher that goes on as this one would. Call it between intervals. */
  public Marcher copy() {
    Marcher copy = new Marcher(lineariser);
    copy.path = path;
    copy.matrices = matrices;
    copy.stiff = stiff;
    copy.firstLength = firstLength;
    copy.checkedIntervals = checkedIntervals;
    copy.pattern = pattern;
    copy.wait = wait;
    copy.repeats = repeats;
    return copy;
  }

  /** Returns the most steps in an interval: what fits about a gigabyte, within limits. */
  public int mostSteps() {
    int n = lineariser.dynamics.n;
    return Math.max(500, Math.min(20_000, 20_000_000 / (n * n)));
  }

  /** Returns whether the last step was a repeat that looked as it did when it was checked. */
  public boolean isRoutine() {
    return repeating;
  }

  /**
   * Takes a step from the end of a path, a fraction of the way through an interval.
   *
   * @param atRest whether the new node keeps the old one's state, instead of the predicted one
   * @return the old end with its step, and the new end; nothing if no step can be taken
   */
  public Stage @Nullable [] step(
      Stage end,
      Interval interval,
      double from,
      ErrorScale scale,
      Tolerance tolerance,
      boolean atRest) {
    if (interval.length() == 0) {
      Step none = new Step(interval, 0, 1, Tableau.NONE, Tableau.NONE);
      return new StepTrial(lineariser, end, none, scale).stages(true, false);
    }
    // A new marcher may take over within an interval.
    if (from == 0 || steps == 0) {
      begin(interval, from, tolerance);
    }
    if (++steps > mostSteps()) {
      return null;
    }
    if (repeating) {
      Passed model = pattern.get(steps - 1);
      StepTrial trial = repeat(model, end, interval, scale, tolerance);
      if (trial != null) {
        return trial.stages(isTrusted(model.pathError), atRest);
      }
      repeating = false;
      nextShare = model.step.share();
      passed = new ArrayList<>(pattern.subList(0, steps - 1));
      pattern = List.of();
    }
    return checked(end, interval, from, scale, tolerance, atRest);
  }

  private void begin(Interval interval, double from, Tolerance tolerance) {
    steps = 0;
    onSlowManifold = false;
    // A repeat's matrices go unchecked, which is too rough for continuous samples of the Hessian.
    boolean strict = lineariser.dynamics.continuous && tolerance.hessians;
    repeating = repeats < wait && fits(interval) && !strict;
    repeats = repeating ? repeats + 1 : 0;
    if (!repeating) {
      passed = new ArrayList<>();
      nextShare = 1;
      while ((nextShare * interval.length() > 1.1 * firstLength || from % nextShare != 0)
          && nextShare > SHORTEST_SHARE) {
        nextShare /= 2;
      }
    }
  }

  /** A single step serves any shorter interval, and several only one of about their length. */
  private boolean fits(Interval interval) {
    if (pattern.isEmpty()) {
      return false;
    }
    double ratio = interval.length() / pattern.get(0).step.interval().length();
    return ratio <= 1.1 && (ratio >= 0.7 || pattern.size() == 1);
  }

  /** Without a check of its path, a step must bend about as little as it did when it had one. */
  private @Nullable StepTrial repeat(
      Passed model, Stage end, Interval interval, ErrorScale scale, Tolerance tolerance) {
    Step step = model.step.in(interval);
    StepTrial trial = new StepTrial(lineariser, end, step, scale);
    boolean plain = !step.isImplicit() && isTrusted(model.pathError);
    boolean good =
        (plain && !trial.arc.failed() && trial.arc.bend() <= 2 * model.bend)
            || trial.pathError() <= tolerance.path;
    return good && trial.predicted().isFinite() ? trial : null;
  }

  private boolean isTrusted(double pathError) {
    return pathError < AMPLE && !lineariser.dynamics.continuous && !lineariser.dynamics.hasCorners;
  }

  private Stage @Nullable [] checked(
      Stage end,
      Interval interval,
      double from,
      ErrorScale scale,
      Tolerance tolerance,
      boolean atRest) {
    Step probe = new Step(interval, from, 0, path, matrices);
    double stiffness =
        interval.length() * lineariser.transitions.fastestRate(probe, end.state(), scale);
    StepTrial trial = null;
    for (double share = nextShare; share >= SHORTEST_SHARE; ) {
      boolean stiffHere = stiffness > STIFF_INTERVAL;
      boolean implicit = stiffHere && (share * stiffness > EXPLICIT_REACH || onSlowManifold);
      Step step =
          new Step(interval, from, share, implicit ? stiff : path, implicit ? stiff : matrices);
      step = step.withLeeway(allowed(step, tolerance));
      if (!implicit && share * stiffness > STABLE * path.order()) {
        share /= raise(step, true) ? 1 : 2;
        continue;
      }
      trial = trial == null ? new StepTrial(lineariser, end, step, scale) : trial.next(step);
      double pathError = trial.pathError() / tolerance.path;
      double matrixError =
          pathError <= 1 ? trial.matrixError(share * stiffness) / allowed(step, tolerance) : 0;
      if (pathError <= 1 && matrixError <= 1) {
        // A step that only its fast modes' matrices keep short would be longer if it were implicit.
        onSlowManifold = stiffHere && pathError < AMPLE * (implicit ? 1 : matrixError);
        accept(trial, pathError, matrixError);
        return trial.stages(isTrusted(pathError), atRest);
      }
      if (!raise(step, pathError > 1)) {
        double error = Math.min(1e12, Math.max(pathError, matrixError));
        share /= error > Math.pow(4, step.path().order() + 1) ? 4 : 2;
      }
    }
    return null;
  }

  private double allowed(Step step, Tolerance tolerance) {
    return tolerance.matrices * leniency(step.matrices());
  }

  private double leniency(Scheme scheme) {
    boolean costly = lineariser.dynamics.n > MANY_STATES && scheme instanceof Tableau;
    return costly && scheme.order() >= 4 ? FEW_STEPS : 1;
  }

  /** Raises the order of the scheme that failed, unless it is the highest. */
  private boolean raise(Step step, boolean pathFailed) {
    Scheme failed = pathFailed ? step.path() : step.matrices();
    if (failed.isTop()) {
      return false;
    }
    if (step.isImplicit()) {
      stiff = failed.finer();
    } else if (pathFailed) {
      path = failed.finer();
    } else {
      matrices = failed.finer();
      path = path.order() < matrices.order() ? matrices : path;
    }
    return true;
  }

  private void accept(StepTrial trial, double pathError, double matrixError) {
    Step step = trial.step;
    double reached = step.from() + step.share();
    // A stiff step's error hardly follows its order, so doubling it is tried more readily.
    double doubling = step.isImplicit() ? 8 : Math.pow(2, step.path().order());
    boolean grows =
        pathError * doubling < 1 && (matrixError * doubling < 1 || !step.matrices().isTop());
    nextShare = grows && reached % (2 * step.share()) == 0 ? 2 * step.share() : step.share();
    if (step.from() == 0) {
      firstLength = step.share() == 1 ? Double.POSITIVE_INFINITY : step.length() * (grows ? 2 : 1);
    }
    if (checkedIntervals >= WARM_UP) {
      lower(step, pathError, matrixError);
    }
    passed.add(new Passed(step, pathError, trial.arc.bend()));
    if (step.endsInterval()) {
      wait = isRepeat() ? Math.min(LONGEST_WAIT, 2 * wait + 1) : 0;
      pattern = passed;
      checkedIntervals++;
    }
  }

  private void lower(Step step, double pathError, double matrixError) {
    boolean whole = step.share() == 1;
    if (step.isImplicit()) {
      stiff = whole && Math.max(pathError, matrixError) < AMPLE * AMPLE ? stiff.coarser() : stiff;
      return;
    }
    double stricter = leniency(matrices) / leniency(matrices.coarser());
    matrices = stricter * matrixError < 10 * AMPLE ? matrices.coarser() : matrices;
    if (whole && pathError < AMPLE && path.order() > Math.max(4, matrices.order())) {
      path = path.coarser();
    }
  }

  private boolean isRepeat() {
    boolean same = passed.size() == pattern.size();
    for (int k = 0; same && k < passed.size(); k++) {
      same = passed.get(k).step.share() == pattern.get(k).step.share();
    }
    return same;
  }

  /** Names an expression that is not finite where no step could be taken, if there is one. */
  public Optional<String> explain(Stage end, Interval interval, double from) {
    double[] zero = end.point().leaving();
    Step step = new Step(interval, from, Math.min(1 - from, 16 * SHORTEST_SHARE), path, path);
    return lineariser.transitions.explain(new Crossing(step, end.state(), zero, zero, null, null));
  }
}
