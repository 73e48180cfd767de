package org.mortensen.internal.solver.transition;

import static org.mortensen.internal.solver.transition.UnrolledCode.COLUMNS;
import static org.mortensen.internal.solver.transition.UnrolledField.ARGUMENTS;
import static org.mortensen.internal.solver.transition.UnrolledField.END;
import static org.mortensen.internal.solver.transition.UnrolledField.LEVELS;
import static org.mortensen.internal.solver.transition.UnrolledField.MATRICES;
import static org.mortensen.internal.solver.transition.UnrolledField.SIGNALS;
import static org.mortensen.internal.solver.transition.UnrolledField.SLOPES;
import static org.mortensen.internal.solver.transition.UnrolledField.START;
import static org.mortensen.internal.solver.transition.UnrolledField.WEIGHTS;

import java.util.Arrays;
import org.mortensen.internal.model.Variables;
import org.mortensen.internal.support.unroll.Loop;

/**
 * Does what {@link ExplicitTransition} does, a step at a time, with a small model's {@link
 * UnrolledCode}. A workspace: not thread-safe.
 */
final class UnrolledTransition {
  private final Dynamics dynamics;
  private final UnrolledCode code;
  private final int n;
  private final double[][][] tables = new double[ARGUMENTS + 1][0][];
  private final double[] start;
  private final double[] sum;
  private final double[] sensitivity;
  private final Scattering elements;

  UnrolledTransition(Dynamics dynamics, UnrolledCode code) {
    this.dynamics = dynamics;
    this.code = code;
    n = dynamics.n;
    start = new double[2 * n * COLUMNS + 1];
    sum = new double[2 * n * COLUMNS];
    sensitivity = new double[4 * n * n];
    elements = new Scattering(dynamics);
    Variables variables = dynamics.model.variables();
    int m = dynamics.covariances.length;
    double[] levels = new double[m + dynamics.model.outputs()];
    Arrays.setAll(
        levels,
        k -> k < m ? dynamics.covariances[k].coefficient() : 1 / variables.outputStd()[k - m]);
    tables[ARGUMENTS] = new double[END + 1][];
    tables[ARGUMENTS][END] = sum;
    tables[ARGUMENTS][START] = start;
    tables[ARGUMENTS][LEVELS] = levels;
  }

  /** Returns whether it can take a step: a gap in a signal needs the general code. */
  boolean serves(Step step, Scheme scheme) {
    return scheme instanceof Tableau tableau
        && !(dynamics.continuous && step.signals(tableau, dynamics).hasGaps());
  }

  Arc cross(Crossing crossing, ErrorScale scale) {
    Tableau tableau = (Tableau) crossing.step().path();
    boolean free = dynamics.isFree(crossing);
    double h = crossing.step().length();
    double cost = integrate(tableau, crossing, free ? code.undisturbed() : code.path());
    addUp(tableau, code.pathEnd());
    double all = cost;
    double bend = 0;
    for (int i = 0; i < n; i++) {
      all += sum[i] + sum[n + i];
      if (free && tableau.stages > 0) {
        double change = tables[SLOPES][tableau.stages - 1][i] - tables[SLOPES][0][i];
        bend = Math.max(bend, Math.abs(change) / scale.of(i, sum[i]));
      }
    }
    return new Arc(
        crossing.startCostate(),
        Arrays.copyOf(sum, n),
        free ? crossing.startCostate() : Arrays.copyOfRange(sum, n, 2 * n),
        Double.isFinite(all) ? cost : Double.NaN,
        bend * h,
        null,
        true);
  }

  Element linearise(Crossing crossing, boolean curvature) {
    Tableau tableau = (Tableau) crossing.step().matrices();
    boolean curved = curvature && dynamics.isCurved(crossing);
    boolean informed = tableau.stages > 0 && (curved || dynamics.continuous);
    double h = crossing.step().length();
    integrate(tableau, crossing, curved ? code.full() : code.gaussNewton());
    int size = 2 * n;
    // The columns of the parameters' costates are those of the identity.
    int last = n + dynamics.moving;
    Arrays.fill(start, 0);
    start[size * COLUMNS] = h;
    for (int first = informed ? 0 : n; first < last; first += COLUMNS) {
      int count = Math.min(COLUMNS, last - first);
      for (int c = 0; c < count; c++) {
        start[(first + c) * COLUMNS + c] = 1;
      }
      run(tableau, code.sensitivity());
      addUp(tableau, code.sensitivityEnd());
      for (int c = 0; c < count; c++) {
        start[(first + c) * COLUMNS + c] = 0;
        for (int i = 0; i < size; i++) {
          sensitivity[i * size + first + c] = sum[i * COLUMNS + c];
        }
      }
    }
    return elements.of(sensitivity, informed);
  }

  /** Leaves the slopes of the state and the costate in their table, and returns the cost. */
  private double integrate(Tableau tableau, Crossing crossing, Loop field) {
    if (tables[SLOPES].length < tableau.stages) {
      tables[SLOPES] = new double[tableau.stages][sum.length];
      tables[MATRICES] = new double[tableau.stages][dynamics.matrix.entries()];
    }
    Step step = crossing.step();
    if (dynamics.isForced) {
      tables[SIGNALS] = step.signals(tableau, dynamics).rows();
    } else {
      tables[SIGNALS] = tables[SLOPES]; // Never read.
    }
    for (int i = 0; i < n; i++) {
      start[i] = crossing.state()[i];
      start[n + i] = crossing.startCostate()[i];
    }
    start[2 * n] = step.length();
    return step.length() * run(tableau, field);
  }

  private double run(Tableau tableau, Loop stage) {
    double[] last = tableau.weights[tableau.stages];
    double[][] arguments = tables[ARGUMENTS];
    double mean = 0;
    for (int s = 0; s < tableau.stages; s++) {
      arguments[WEIGHTS] = tableau.weights[s];
      int[] used = tableau.forward[s].stages();
      mean += last[s] * stage.run(tables, used.length == 0 ? s : used[0], s);
    }
    return mean;
  }

  /** Writes the step's end into the sum. */
  private void addUp(Tableau tableau, Loop end) {
    tables[ARGUMENTS][WEIGHTS] = tableau.weights[tableau.stages];
    end.run(tables, 0, tableau.stages);
  }
}
