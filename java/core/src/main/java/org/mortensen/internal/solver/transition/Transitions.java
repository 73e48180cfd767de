package org.mortensen.internal.solver.transition;

import java.util.Arrays;
import java.util.Optional;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;
import org.mortensen.internal.model.Order;
import org.mortensen.internal.support.linear.Dense;

/** Crosses and linearises steps of any kind. A workspace: not thread-safe. */
public final class Transitions {
  /** Enough for the fastest rate to within a factor of about two. Even, since rates pair up. */
  private static final int POWER_ITERATIONS = 6;

  /** Each lane keeps the matrices of all its stages, so more would leave the cache. */
  private static final int HESSIAN_LANES = 4;

  /** Nor do those matrices take more than 128 MB together, if there are several lanes. */
  private static final int MOST_ENTRIES = 1 << 24;

  /**
   * The steps' errors in the states add up over some tens of steps, while their relative errors in
   * V average out, and so count this share. V is measured against 0.01 at least: ten least costs.
   */
  private static final double COST_SHARE = 0.005;

  private static final double LEAST_COST = 1e-3;

  public final Work work;
  private final Dynamics dynamics;
  private final int n;
  private final Hamiltonian hamiltonian;
  private final ExplicitTransition explicit;
  private final @Nullable UnrolledTransition unrolled;
  private @Nullable ImplicitTransition implicit;
  private @Nullable Restart restart;
  private final Crossing[] batch;
  private final int[] places;
  private final Arc[] arcs;
  private final Element[] elements;
  private final double[] matrix;
  private final int[] offsets;

  public Transitions(Dynamics dynamics) {
    this.dynamics = dynamics;
    n = dynamics.n;
    work = new Work(dynamics);
    hamiltonian = new Hamiltonian(dynamics, dynamics.lanes);
    explicit = new ExplicitTransition(dynamics, hamiltonian);
    unrolled =
        UnrolledCode.of(dynamics).map(code -> new UnrolledTransition(dynamics, code)).orElse(null);
    batch = new Crossing[dynamics.lanes];
    places = new int[dynamics.lanes];
    arcs = new Arc[dynamics.lanes];
    elements = new Element[dynamics.lanes];
    matrix = new double[dynamics.matrix.entries()];
    offsets = dynamics.matrix.offsets(1);
  }

  public Arc cross(Crossing crossing, ErrorScale scale) {
    if (crossing.step().isRestart()) {
      return restart().cross(crossing);
    }
    if (crossing.step().isImplicit()) {
      return implicit().cross(crossing, scale);
    }
    work.addCrossing(crossing.step().path());
    if (unrolled != null && unrolled.serves(crossing.step(), crossing.step().path())) {
      return unrolled.cross(crossing, scale);
    }
    batch[0] = crossing;
    explicit.cross(batch, 1, scale, arcs);
    return arcs[0];
  }

  /** Linearises a step. An implicit one's stages must solve its equations. */
  public Element linearise(Crossing crossing, boolean curvature, ErrorScale scale) {
    if (crossing.step().isRestart()) {
      return restart().element();
    }
    if (crossing.step().isImplicit()) {
      return implicit().linearise(crossing, curvature);
    }
    work.addLinearisation(crossing.step().matrices());
    if (unrolled != null && unrolled.serves(crossing.step(), crossing.step().matrices())) {
      return unrolled.linearise(crossing, curvature);
    }
    batch[0] = crossing;
    explicit.linearise(batch, 1, curvature, scale, elements);
    return elements[0];
  }

  /** Crosses at most {@link Dynamics#lanes} steps. Empty places are passed over and left so. */
  public void cross(@Nullable Crossing[] crossings, ErrorScale scale, Arc[] into) {
    for (int k = 0; k < crossings.length; k++) {
      Crossing first = crossings[k];
      if (first != null && goesAlone(first.step())) {
        into[k] = cross(first, scale);
        crossings[k] = null;
      } else if (first != null) {
        int count = take(crossings, first.step().path(), false);
        explicit.cross(batch, count, scale, arcs);
        for (int lane = 0; lane < count; lane++) {
          into[places[lane]] = arcs[lane];
          work.addCrossing(first.step().path());
        }
      }
    }
  }

  /** Linearises at most {@link Dynamics#lanes} steps, and empties their places. */
  public void linearise(
      @Nullable Crossing[] crossings, boolean curvature, ErrorScale scale, Element[] into) {
    for (int k = 0; k < crossings.length; k++) {
      Crossing first = crossings[k];
      if (first != null && goesAlone(first.step())) {
        into[k] = linearise(first, curvature, scale);
        crossings[k] = null;
      } else if (first != null) {
        int count = take(crossings, first.step().matrices(), true);
        explicit.linearise(batch, count, curvature, scale, elements);
        for (int lane = 0; lane < count; lane++) {
          into[places[lane]] = elements[lane];
          work.addLinearisation(first.step().matrices());
        }
      }
    }
  }

  /** Carries moves of (x, lambda) across an explicit step, in place: the columns of a matrix. */
  public void carry(Crossing crossing, double[] moves) {
    explicit.carry(crossing, moves);
  }

  /** Carries the Hessian of V across explicit steps of a continuous record, in place. */
  public void advanceHessian(Crossing[] crossings, Tableau scheme, double[] hessian) {
    int lanes = Math.min(matrixLanes(scheme), HESSIAN_LANES);
    for (int first = 0; first < crossings.length; first += lanes) {
      int count = Math.min(lanes, crossings.length - first);
      System.arraycopy(crossings, first, batch, 0, count);
      explicit.advanceHessian(batch, count, scheme, hessian);
    }
  }

  private int matrixLanes(Tableau scheme) {
    int fitting = MOST_ENTRIES / Math.max(1, scheme.stages) / Math.max(1, matrix.length);
    return Math.max(1, Math.min(dynamics.lanes, fitting));
  }

  private boolean goesAlone(Step step) {
    return unrolled != null || step.isImplicit() || step.isRestart();
  }

  /** Moves the crossings of one scheme into the batch. */
  private int take(@Nullable Crossing[] crossings, Scheme scheme, boolean matrices) {
    int most = matrices ? matrixLanes((Tableau) scheme) : dynamics.lanes;
    int count = 0;
    for (int k = 0; k < crossings.length && count < most; k++) {
      Crossing crossing = crossings[k];
      if (crossing != null
          && !goesAlone(crossing.step())
          && scheme.equals(matrices ? crossing.step().matrices() : crossing.step().path())) {
        batch[count] = crossing;
        places[count++] = k;
        crossings[k] = null;
      }
    }
    return count;
  }

  /** Names an expression that is not finite in a step, if it can find one. Slow. */
  public Optional<String> explain(Crossing crossing) {
    Step step = crossing.step();
    Step probe = step.isImplicit() ? step.with(Tableau.ORDER_4, Tableau.ORDER_4) : step;
    return explicit.explain(
        new Crossing(
            probe, crossing.state(), crossing.startCostate(), crossing.endCostate(), null, null));
  }

  /** Estimates the spectral radius of the equations at a step's start, by power iteration. */
  public double fastestRate(Step step, double[] state, ErrorScale scale) {
    double[] z = Arrays.copyOf(state, 2 * n);
    double[] next = new double[2 * n];
    hamiltonian.locate(0, step, step.path(), state, 0);
    hamiltonian.evaluate(Order.JACOBIAN, 1, z, next, 0);
    hamiltonian.matrices(matrix);
    double[] units = new double[2 * n];
    for (int i = 0; i < 2 * n; i++) {
      units[i] = i < n ? scale.of(i, state[i]) : 1 / units[i - n];
      z[i] = units[i] * Dense.irregular(i);
    }
    double logarithm = 0;
    for (int k = 0; k < 2 * POWER_ITERATIONS; k++) {
      dynamics.matrix.multiply(matrix, offsets, z, 1, next, 0);
      double norm = 0;
      for (int i = 0; i < 2 * n; i++) {
        norm = Math.max(norm, Math.abs(next[i]) / units[i]);
      }
      if (!(norm > 0)) {
        return 0;
      }
      for (int i = 0; i < 2 * n; i++) {
        z[i] = next[i] / norm;
      }
      logarithm += k < POWER_ITERATIONS ? 0 : Math.log(norm);
    }
    return Math.exp(logarithm / POWER_ITERATIONS);
  }

  /** Returns the state and the costate at a fraction of a crossing, one after the other. */
  public double[] inside(Crossing crossing, double fraction, ErrorScale scale) {
    double[] inside = new double[2 * n];
    double[] stages = crossing.stages();
    if (stages != null) {
      Radau.of(stages, n).interpolate(stages, fraction, inside, 0, 1);
      return inside;
    }
    Step part = crossing.step().firstPart(fraction);
    Arc arc =
        cross(
            new Crossing(
                part, crossing.state(), crossing.startCostate(), crossing.endCostate(), null, null),
            scale);
    System.arraycopy(arc.failed() ? crossing.state() : arc.end(), 0, inside, 0, n);
    System.arraycopy(arc.failed() ? crossing.endCostate() : arc.endCostate(), 0, inside, n, n);
    return inside;
  }

  /**
   * Returns a step's relative error, from its arc and a finer one; infinite if either failed.
   *
   * @param covariance multiplies by P at the step's start, through which a costate's error acts
   */
  public double localError(
      Crossing crossing, Arc arc, Arc finer, ErrorScale scale, UnaryOperator<double[]> covariance) {
    if (arc.failed() || finer.failed()) {
      return Double.POSITIVE_INFINITY;
    }
    Step step = crossing.step();
    double[] state = difference(arc.end(), finer.end());
    double[] costate =
        step.isImplicit()
            ? difference(arc.startCostate(), finer.startCostate())
            : difference(arc.endCostate(), finer.endCostate());
    Element element = crossing.element();
    for (int k = 0; element != null && k < step.fadings(); k++) {
      double[] later = new double[n];
      dynamics.dense.addTransposedProduct(1, element.flow(), state, later);
      state = later;
    }
    double[] moved = step.isImplicit() ? covariance.apply(costate) : null;
    double error = dynamics.continuous && !step.isImplicit() ? costError(arc, finer) : 0;
    for (int i = 0; i < n; i++) {
      double value = Math.max(Math.abs(crossing.state()[i]), Math.abs(finer.end()[i]));
      error = Math.max(error, Math.abs(state[i]) / scale.of(i, value));
      // The variances alone overrate an error in fast modes, and P overrates one under a wide
      // prior.
      double pulled = scale.ofCostate(i, value, costate[i]);
      error =
          Math.max(
              error,
              moved == null ? pulled : Math.min(pulled, Math.abs(moved[i]) / scale.of(i, value)));
    }
    return Double.isNaN(error) ? Double.POSITIVE_INFINITY : error;
  }

  /** The readings' misfit may oscillate within a step that the states cross with ease. */
  private static double costError(Arc arc, Arc finer) {
    return COST_SHARE * Math.abs(arc.cost() - finer.cost()) / Math.max(LEAST_COST, finer.cost());
  }

  private static double[] difference(double[] a, double[] b) {
    double[] difference = new double[a.length];
    for (int i = 0; i < a.length; i++) {
      difference[i] = a[i] - b[i];
    }
    return difference;
  }

  private Restart restart() {
    if (restart == null) {
      restart = new Restart(dynamics);
    }
    return restart;
  }

  private ImplicitTransition implicit() {
    if (implicit == null) {
      implicit = new ImplicitTransition(dynamics, work);
    }
    return implicit;
  }
}
