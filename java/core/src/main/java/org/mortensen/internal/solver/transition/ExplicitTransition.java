package org.mortensen.internal.solver.transition;

import java.util.Arrays;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.mortensen.internal.model.Model;
import org.mortensen.internal.model.Order;
import org.mortensen.internal.solver.transition.HamiltonianMatrices.Layout;

/** Crosses steps of one explicit scheme, one in each lane. A workspace: not thread-safe. */
final class ExplicitTransition {
  private final Dynamics dynamics;
  private final Hamiltonian hamiltonian;
  private final Combiner combiner;
  private final int n;
  private final double[] start;
  private final double[] z;
  private final double[] costs;

  /** The length of each lane's step, and the same for each entry of z. */
  private final double[] lengths;

  private final double[] spans;
  private double[] slopes = new double[0];

  /** [lane][stage]: the Hamiltonian matrices. */
  private final double[][][] matrices;

  private @Nullable Lyapunov lyapunov;
  private @Nullable Sensitivity sensitivity;
  private @Nullable RiccatiEquation riccati;

  ExplicitTransition(Dynamics dynamics, Hamiltonian hamiltonian) {
    this.dynamics = dynamics;
    this.hamiltonian = hamiltonian;
    combiner = new Combiner(dynamics.dense.kernels);
    n = dynamics.n;
    start = new double[2 * n * dynamics.lanes];
    z = new double[start.length];
    costs = new double[dynamics.lanes];
    lengths = new double[dynamics.lanes];
    spans = new double[start.length];
    matrices = new double[dynamics.lanes][0][];
  }

  /** Writes the arcs of the first crossings, whose path schemes are all the same. */
  void cross(Crossing[] crossings, int count, ErrorScale scale, Arc[] into) {
    Tableau tableau = (Tableau) crossings[0].step().path();
    boolean free = !dynamics.continuous && allUndisturbed(crossings, count);
    integrate(tableau, crossings, count, free ? Order.VALUES : Order.JACOBIAN, null);
    int last = Math.max(0, tableau.stages - 1) * 2 * n * count;
    for (int lane = 0; lane < count; lane++) {
      double[] end = new double[n];
      double[] endCostate = free ? crossings[lane].startCostate() : new double[n];
      double all = costs[lane];
      double bend = 0;
      for (int i = 0, k = lane; i < n; i++, k += count) {
        end[i] = z[k];
        all += z[k] + z[k + n * count];
        if (!free) {
          endCostate[i] = z[k + n * count];
        } else if (last > 0) {
          double change = Math.abs(slopes[last + k] - slopes[k]) / scale.of(i, z[k]);
          bend = change > bend ? change : bend;
        }
      }
      double cost = Double.isFinite(all) ? costs[lane] : Double.NaN;
      into[lane] =
          new Arc(
              crossings[lane].startCostate(),
              end,
              endCostate,
              cost,
              bend * lengths[lane],
              null,
              true);
    }
  }

  /** Writes the elements of the first crossings, whose matrix schemes are all the same. */
  void linearise(
      Crossing[] crossings, int count, boolean curvature, ErrorScale scale, Element[] into) {
    Tableau tableau = (Tableau) crossings[0].step().matrices();
    boolean curved = false;
    for (int lane = 0; curvature && lane < count; lane++) {
      curved |= dynamics.isCurved(crossings[lane]);
    }
    integrate(
        tableau, crossings, count, curved ? Order.HESSIAN : Order.JACOBIAN, hamiltonian.whole);
    boolean informed = tableau.stages > 0 && (curved || dynamics.continuous);
    int[] weak = new int[count];
    int weaks = 0;
    for (int lane = 0; lane < count; lane++) {
      if (!informed || wasWeak(crossings[lane], scale)) {
        weak[weaks++] = lane;
      }
    }
    Element[] cheap = new Element[count];
    if (weaks > 0) {
      lyapunov().elements(tableau, matrices, lengths, Arrays.copyOf(weak, weaks), informed, cheap);
    }
    for (int lane = 0; lane < count; lane++) {
      Step step = crossings[lane].step();
      boolean serves =
          cheap[lane] != null
              && (!informed || lyapunov().error(cheap[lane], scale.std()) <= step.leeway());
      into[lane] =
          serves ? cheap[lane] : sensitivity().element(tableau, matrices[lane], step.length());
    }
  }

  void carry(Crossing crossing, double[] moves) {
    Tableau tableau = (Tableau) crossing.step().matrices();
    Order order = dynamics.isCurved(crossing) ? Order.HESSIAN : Order.JACOBIAN;
    integrate(tableau, new Crossing[] {crossing}, 1, order, hamiltonian.whole);
    Sensitivity.carry(dynamics, tableau, matrices[0], crossing.step().length(), moves);
  }

  /** Carries the Hessian of V across the first crossings in turn, in place. */
  void advanceHessian(Crossing[] crossings, int count, Tableau tableau, double[] hessian) {
    riccati = riccati == null ? new RiccatiEquation(dynamics) : riccati;
    integrate(tableau, crossings, count, Order.HESSIAN, riccati.layout);
    for (int lane = 0; lane < count; lane++) {
      riccati.advance(tableau, matrices[lane], crossings[lane].step().length(), hessian);
    }
  }

  /** Returns whether a step has a leeway, and the cheaper way kept within it the last time. */
  private boolean wasWeak(Crossing crossing, ErrorScale scale) {
    double leeway = crossing.step().leeway();
    Element old = crossing.element();
    return leeway > 0
        && !dynamics.continuous
        && (old == null || lyapunov().error(old, scale.std()) <= leeway);
  }

  private Lyapunov lyapunov() {
    lyapunov = lyapunov == null ? new Lyapunov(dynamics) : lyapunov;
    return lyapunov;
  }

  private Sensitivity sensitivity() {
    sensitivity = sensitivity == null ? new Sensitivity(dynamics) : sensitivity;
    return sensitivity;
  }

  /** Names the first expression that is not finite on the way across an explicit step. */
  Optional<String> explain(Crossing crossing) {
    Step step = crossing.step();
    Tableau tableau = (Tableau) step.path();
    integrate(tableau, new Crossing[] {crossing}, 1, Order.JACOBIAN, null);
    double[] inputs = new double[dynamics.model.inputs()];
    Optional<String> cause = Optional.empty();
    for (int s = 0; s < tableau.stages && cause.isEmpty(); s++) {
      advance(tableau, s, 2 * n);
      double[] state = Arrays.copyOf(z, n);
      double time = step.time(tableau.nodes[s]);
      step.interval().forcing().inputs(time, inputs);
      Model used = dynamics.continuous ? dynamics.model : dynamics.rates;
      cause = used.explainNonFinite(time, state, inputs, Order.HESSIAN);
    }
    return cause;
  }

  private static boolean allUndisturbed(Crossing[] crossings, int count) {
    for (int lane = 0; lane < count; lane++) {
      if (!crossings[lane].isUndisturbed()) {
        return false;
      }
    }
    return true;
  }

  /** Leaves the ends in z, and the stages' matrices if they have a layout. */
  private void integrate(
      Tableau tableau, Crossing[] crossings, int count, Order order, @Nullable Layout layout) {
    reserve(tableau.stages);
    for (int lane = 0; lane < count; lane++) {
      double[] state = crossings[lane].state();
      double[] costate = crossings[lane].startCostate();
      costs[lane] = 0;
      lengths[lane] = crossings[lane].step().length();
      for (int i = 0, k = lane; i < n; i++, k += count) {
        start[k] = state[i];
        start[k + n * count] = costate[i];
        spans[k] = lengths[lane];
        spans[k + n * count] = lengths[lane];
      }
    }
    for (int s = 0; s < tableau.stages; s++) {
      advance(tableau, s, 2 * n * count);
      for (int lane = 0; lane < count; lane++) {
        hamiltonian.locate(
            lane, crossings[lane].step(), tableau, crossings[lane].state(), tableau.nodes[s]);
      }
      if (order == Order.JACOBIAN && layout == null) {
        hamiltonian.evaluateRates(count, z, slopes, s * 2 * n * count);
      } else {
        hamiltonian.evaluate(order, count, z, slopes, s * 2 * n * count);
      }
      double weight = tableau.weights[tableau.stages][s];
      for (int lane = 0; lane < count; lane++) {
        costs[lane] += lengths[lane] * weight * hamiltonian.costRates[lane];
      }
      if (layout != null) {
        hamiltonian.matrices(layout, matricesAt(s, count, layout.size()));
      }
    }
    advance(tableau, tableau.stages, 2 * n * count);
  }

  /** Sets z to a stage's point, or to the end. */
  private void advance(Tableau tableau, int stage, int size) {
    combiner.combine(tableau.forward[stage], 1, slopes, size, z);
    for (int i = 0; i < size; i++) {
      z[i] = start[i] + spans[i] * z[i];
    }
  }

  private void reserve(int stages) {
    if (slopes.length < stages * z.length) {
      slopes = new double[stages * z.length];
    }
  }

  private double[][] matricesAt(int stage, int count, int size) {
    double[][] found = new double[count][];
    Arrays.setAll(found, lane -> matrix(lane, stage, size));
    return found;
  }

  private double[] matrix(int lane, int stage, int size) {
    if (matrices[lane].length <= stage) {
      matrices[lane] = Arrays.copyOf(matrices[lane], stage + 1);
    }
    if (matrices[lane][stage] == null || matrices[lane][stage].length < size) {
      matrices[lane][stage] = new double[size];
    }
    return matrices[lane][stage];
  }
}
