package org.mortensen.internal.solver.path;

import java.util.Arrays;
import java.util.Objects;
import java.util.Random;
import org.jspecify.annotations.Nullable;
import org.mortensen.internal.solver.cost.RowCost;
import org.mortensen.internal.solver.cost.RowFit;
import org.mortensen.internal.solver.transition.Arc;
import org.mortensen.internal.solver.transition.Element;
import org.mortensen.internal.solver.transition.Work;
import org.mortensen.internal.support.linear.Dense;
import org.mortensen.internal.support.linear.Ldl;

/**
 * Solves for a Newton correction with the kept factors, at a cost of n^2 a stage. The residuals are
 * exact, so rough or old factors slow the convergence but do not change the solution.
 *
 * <p>Forward, it carries the m in dx = m + P dlambda, as a Kalman filter carries its mean. A stage
 * has three residuals: the defect by which its arc misses the next state, the tilt by which its
 * costates fail to balance, and its terms' pulls. Backward, it carries dlambda. The window's first
 * node moves along its arrival cost, with m = 0. A workspace: not thread-safe.
 */
public final class Sweep {
  /** What the backward pass needs of the forward one at a stage. */
  private static final class Memo {

    final double[] tilt;

    /** m after the node, and the part of that move that no rotation made, times E. */
    final double[] mean;

    final double[] information;
    final double[] rests;

    Memo(int n, int terms) {

      tilt = new double[n];
      mean = new double[n];
      information = new double[n];
      rests = new double[terms + n];
    }
  }

  private final int n;
  private final Dense dense;
  private final Ldl ldl;
  private final RowCost cost;
  private final Work work;
  private final DiffuseStart diffuse;
  private final double[] zero;

  /** The costate with which a free end is left. */
  private double[] endForce;

  private final double[] shares;
  private final double[] m;
  private final double[] gradient;
  private final double[] theta;
  private final double[] back;
  private final double[] mu;
  private final double[] zeta;
  private final double[] dx;
  private final double[] dlambda;
  private Random random = new Random(0);
  private Memo[] memos = new Memo[0];

  public Sweep(Dense dense, RowCost cost, Work work) {
    this.work = work;
    this.dense = dense;
    this.cost = cost;
    n = dense.n;
    ldl = new Ldl(dense);
    diffuse = new DiffuseStart(dense);
    zero = new double[n];
    endForce = zero;
    shares = new double[cost.terms];
    m = new double[n];
    gradient = new double[n];
    theta = new double[n];
    back = new double[n];
    mu = new double[n];
    zeta = new double[n];
    dx = new double[n];
    dlambda = new double[n];
  }

  /**
   * Returns the points that a full Newton step leads to.
   *
   * @param end the state in which the path must end, unless that is free
   */
  public Point[] targets(Stage[] window, double @Nullable [] end) {
    return targets(Evaluation.done(window), end);
  }

  /** Does the same for a window whose stages are still arriving. */
  Point[] targets(Evaluation evaluation, double @Nullable [] end) {
    forward(evaluation, end != null, 0);
    return backward(evaluation.window(), end);
  }

  /** Returns the targets if a force pulled at the free end. */
  Point[] pulled(Stage[] window, double[] force) {
    endForce = force;
    Point[] targets = targets(window, null);
    endForce = zero;
    return targets;
  }

  /** Returns the state of a free end's target, which needs only the forward pass. */
  double[] lastState(Stage[] window) {
    forward(Evaluation.done(window), false, 0);
    return Point.plus(Stage.last(window).state(), 1, memos[window.length - 1].mean, zero);
  }

  /** Returns the targets if each costate were tilted a little, in a pattern that the seed fixes. */
  Point[] perturbed(Stage[] window, double @Nullable [] end, double sigmas, long seed) {
    random = new Random(seed);
    forward(Evaluation.done(window), end != null, sigmas / Math.sqrt((double) n * window.length));
    return backward(window, end);
  }

  /**
   * Returns how the residuals move the filter's mean at each node. A node's own step lies in its
   * future, so there the costate leaves as it does in a reference.
   */
  public double[][] filtered(Stage[] window, Stage[] reference) {
    begin(window);
    double[][] means = new double[window.length][];
    for (int k = 0; k < window.length; k++) {
      double[] leaving = leaving(window[k], false);
      double[] unaware = leaving(reference[k], false);
      findTilt(window[k], arriving(window, k), unaware, memos[k].tilt);
      update(window, k, memos[k]);
      means[k] = memos[k].mean.clone();
      if (leaving != unaware) {
        findTilt(window[k], arriving(window, k), leaving, memos[k].tilt);
        update(window, k, memos[k]);
      }
      predict(window, k);
    }
    return means;
  }

  /** Returns minus the gradient of the Lagrangian in each state, at the window last swept. */
  double[][] forces(Stage[] window) {
    double[][] forces = new double[window.length][];
    for (int k = 0; k < window.length; k++) {
      forces[k] = memos[k].tilt.clone();
      RowFit fit = window[k].fit();
      if (fit != null) {
        cost.addSlopes(fit, fit.pull(), forces[k]);
      }
    }
    return forces;
  }

  private void forward(Evaluation evaluation, boolean fixed, double perturbation) {
    Stage[] window = evaluation.window();
    begin(window);
    boolean quiet = perturbation == 0;
    for (int k = 0; k < window.length; k++) {
      evaluation.await(k);
      Stage stage = window[k];
      Memo memo = memos[k];
      Point next = k + 1 < window.length ? window[k + 1].point() : null;
      quiet = quiet && next != null && isSettled(stage, next);
      findTilt(stage, arriving(window, k), leaving(stage, fixed), memo.tilt);
      for (int i = 0; perturbation != 0 && i < n; i++) {
        double variance = stage.covariance().variances()[i];
        double draw = perturbation * random.nextGaussian();
        // A known state would get a huge costate, and with it a curvature that is not there.
        memo.tilt[i] += variance > Covariance.NEGLIGIBLE ? draw / Math.sqrt(variance) : 0;
      }
      if (quiet && !diffuse.at(k)) {
        Arrays.fill(memo.mean, 0);
        Arrays.fill(memo.information, 0);
        Arrays.fill(memo.rests, 0);
        continue;
      }
      update(window, k, memo);
      predict(window, k);
    }
  }

  private void begin(Stage[] window) {
    work.addSweep(window.length);
    reserve(window.length);
    diffuse.mark(window);
    Arrays.fill(m, 0);
  }

  /** Carries m across the step from a node, if there is one. */
  private void predict(Stage[] window, int k) {
    Edge edge = window[k].onward();
    if (edge != null) {
      double[] next = window[k + 1].state();
      for (int i = 0; i < n; i++) {
        m[i] = edge.arc().end()[i] - next[i];
      }
      dense.addTransposedProduct(1, edge.element().flow(), memos[k].mean, m);
    }
  }

  private void reserve(int count) {
    if (memos.length < count) {
      int had = memos.length;
      memos = Arrays.copyOf(memos, count + count / 4);
      for (int k = had; k < memos.length; k++) {
        memos[k] = new Memo(n, cost.terms);
      }
    }
  }

  private static boolean isSettled(Stage stage, Point next) {
    Arc arc = stage.edge().arc();
    return stage.fit() == null
        && stage.point().reactions().length + stage.gain().holds().size() == 0
        && arc.end() == next.state()
        && arc.endCostate() == next.costate()
        && arc.startCostate() == stage.point().leaving();
  }

  /** Returns the costate that dlambda is measured from: that with which the arc before arrives. */
  private static double[] arriving(Stage[] window, int k) {
    return k == 0 ? window[0].point().costate() : window[k - 1].edge().arc().endCostate();
  }

  /** Returns the costate with which a stage's arc leaves. At a free end it is 0. */
  private double[] leaving(Stage stage, boolean fixed) {
    Edge edge = stage.onward();
    return edge != null ? edge.arc().startCostate() : fixed ? stage.point().leaving() : endForce;
  }

  private void findTilt(Stage stage, double[] arriving, double[] leaving, double[] tilt) {
    Point point = stage.point();
    RowFit fit = stage.fit();
    if (fit == null && stage.hasReadings()) {
      for (int i = 0; i < n; i++) {
        tilt[i] = (leaving[i] - point.leaving()[i]) + (point.costate()[i] - arriving[i]);
      }
      // A hold's force is found anew each time.
      for (int i = 0; i < point.reactions().length; i++) {
        tilt[i] -= point.reactions()[i];
      }
      return;
    }
    for (int i = 0; i < n; i++) {
      tilt[i] = leaving[i] - arriving[i];
    }
    if (fit != null) {
      cost.addSlopes(fit, point.multipliers(), tilt);
    }
  }

  /** The Kalman update of m at a node. */
  private void update(Stage[] window, int k, Memo memo) {
    Stage stage = window[k];
    Gain gain = stage.gain();
    boolean wide = diffuse.at(k);
    for (int i = 0; i < n; i++) {
      gradient[i] = wide ? 0 : memo.tilt[i];
      theta[i] = 0;
      memo.information[i] = 0;
      memo.mean[i] = m[i];
    }
    subtractInformation(stage, m, gradient);
    RowFit linear = gain.fit();
    if (linear != null) {
      cost.addCurvature(linear, m, gradient);
      cost.times(linear, m, shares);
      for (int j = 0; j < cost.terms; j++) {
        Rotations rotations = gain.rotations()[j];
        if (rotations == null) {
          shares[j] = pull(stage, j) - linear.weight()[j] * shares[j];
        } else {
          memo.rests[j] = rotations.merge(pull(stage, j) / linear.weight()[j] - shares[j], theta);
          shares[j] = 0;
        }
      }
      cost.addSlopes(linear, shares, gradient);
    }
    Holds holds = gain.holds();
    for (int j = 0, at = gain.rotations().length - holds.size(); j < holds.size(); j++, at++) {
      int i = holds.states()[j];
      Rotations rotations = Objects.requireNonNull(gain.rotations()[at]);
      memo.rests[at] = rotations.merge(holds.values()[j] - stage.state()[i] - m[i], theta);
    }
    Covariance posterior = gain.posterior();
    dense.addUpperProduct(posterior.rows, gradient, memo.information);
    for (int i = 0; i < n; i++) {
      theta[i] += posterior.pivots[i] * memo.information[i];
    }
    if (wide) {
      diffuse.forward(window, k, memo.tilt, theta, memo.information);
    }
    dense.addUpperTransposedProduct(posterior.rows, theta, memo.mean);
  }

  private static double pull(Stage stage, int term) {
    RowFit fit = stage.fit();
    return fit == null ? 0 : fit.pull()[term];
  }

  private void subtractInformation(Stage stage, double[] x, double[] into) {
    Edge edge = stage.onward();
    double[] information = edge == null ? null : edge.element().information();
    if (information != null) {
      dense.addTransposedProduct(-1, information, x, into);
    }
  }

  private Point[] backward(Stage[] window, double @Nullable [] end) {
    Point[] targets = new Point[window.length];
    for (int k = window.length - 1; k >= 0; k--) {
      Stage stage = window[k];
      Covariance posterior = stage.gain().posterior();
      Arrays.fill(back, 0);
      Arrays.fill(mu, 0);
      if (k + 1 < window.length) {
        Element element = stage.edge().element();
        dense.addProduct(1, element.flow(), dlambda, back);
        dense.addUpperProduct(posterior.rows, back, mu);
      } else if (end != null) {
        pinEnd(stage, end, memos[k]);
      }
      for (int i = 0; i < n; i++) {
        zeta[i] = posterior.pivots[i] * mu[i];
      }
      if (diffuse.at(k)) {
        diffuse.backward(window, k, dlambda, mu, zeta);
      }
      System.arraycopy(memos[k].mean, 0, dx, 0, n);
      dense.addUpperTransposedProduct(posterior.rows, zeta, dx);
      targets[k] = target(stage, k, arriving(window, k), leaving(stage, end != null));
    }
    if (end != null) {
      targets[window.length - 1] = targets[window.length - 1].at(end);
    }
    return targets;
  }

  /** Finds the change of the last costate that takes the last state to its place. */
  private void pinEnd(Stage stage, double[] end, Memo memo) {
    Covariance posterior = stage.gain().posterior();
    for (int i = 0; i < n; i++) {
      mu[i] = end[i] - stage.state()[i] - memo.mean[i];
    }
    ldl.solveUpperTransposed(posterior.rows, mu);
    for (int i = 0; i < n; i++) {
      mu[i] /= posterior.pivots[i];
      back[i] = mu[i];
    }
    ldl.solveUpper(posterior.rows, back);
  }

  /** Completes a node's correction from dx, and leaves that of its costate in dlambda. */
  private Point target(Stage stage, int k, double[] arriving, double[] left) {
    Memo memo = memos[k];
    Point point = stage.point();
    subtractInformation(stage, dx, back);
    double[] state = new double[n];
    for (int i = 0; i < n; i++) {
      state[i] = point.state()[i] + dx[i];
      dlambda[i] = back[i] + memo.tilt[i];
      mu[i] += memo.information[i];
    }
    double[] reactions = reactions(stage.gain(), memo);
    RowFit linear = stage.gain().fit();
    double[] multipliers = point.multipliers();
    if (linear != null) {
      multipliers = multipliers.clone();
      cost.addCurvature(linear, dx, dlambda);
      cost.times(linear, dx, shares);
      for (int j = cost.terms - 1; j >= 0; j--) {
        Rotations rotations = stage.gain().rotations()[j];
        shares[j] =
            rotations == null
                ? pull(stage, j) - linear.weight()[j] * shares[j]
                : rotations.split(memo.rests[j], mu);
        multipliers[j] += shares[j];
      }
      cost.addSlopes(linear, shares, dlambda);
    }
    if (diffuse.at(k)) {
      diffuse.costate(stage.gain(), k, zeta, dlambda);
    }
    double[] costate = new double[n];
    double[] leaving = linear == null && reactions.length == 0 ? costate : new double[n];
    for (int i = 0; i < n; i++) {
      leaving[i] = left[i] + back[i];
      costate[i] = arriving[i] + dlambda[i];
    }
    return new Point(state, costate, leaving, multipliers, reactions);
  }

  /** Returns the forces of a node's holds, and adds them to dlambda. */
  private double[] reactions(Gain gain, Memo memo) {
    Holds holds = gain.holds();
    double[] reactions = holds.size() == 0 ? Point.NO_TERMS : new double[n];
    for (int j = holds.size() - 1, at = gain.rotations().length - 1; j >= 0; j--, at--) {
      int i = holds.states()[j];
      reactions[i] = Objects.requireNonNull(gain.rotations()[at]).split(memo.rests[at], mu);
      dlambda[i] += reactions[i];
    }
    return reactions;
  }
}
