package org.mortensen.internal.solver.transition;

import static org.mortensen.internal.solver.transition.UnrolledField.MATRICES;
import static org.mortensen.internal.solver.transition.UnrolledField.SLOPES;

import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.WeakHashMap;
import org.mortensen.internal.model.Assumptions;
import org.mortensen.internal.model.Inlined;
import org.mortensen.internal.model.Order;
import org.mortensen.internal.model.Program;
import org.mortensen.internal.support.linear.SparseSquare;
import org.mortensen.internal.support.unroll.Code;
import org.mortensen.internal.support.unroll.Loop;
import org.mortensen.internal.support.unroll.Term;

/**
 * The generated stages of a small model, for which loops over states cost more than their work.
 *
 * @param undisturbed the {@link UnrolledField} where the costate is 0
 * @param path the one that gives the slopes alone
 * @param gaussNewton the one that also gives the matrix, without its curvature
 * @param full the one with the whole matrix
 * @param sensitivity a stage of two columns of Psi. Its tables are those of a field, with both
 *     columns side by side in the start and the slopes.
 * @param pathEnd sums a field's slopes into the step's end
 * @param sensitivityEnd does so for the two columns
 */
record UnrolledCode(
    Loop undisturbed,
    Loop path,
    Loop gaussNewton,
    Loop full,
    Loop sensitivity,
    Loop pathEnd,
    Loop sensitivityEnd) {
  /** The columns of Psi that share a pass over the matrix. */
  static final int COLUMNS = 2;

  /** Beyond this many states, the vector kernels are faster. */
  private static final int MOST_STATES = 11;

  /** Passes and noise levels share the code of a model, so that it is compiled only once. */
  private static final Map<Program, Map<Boolean, Optional<UnrolledCode>>> KNOWN =
      new WeakHashMap<>();

  /**
   * Returns the code of a model, unless it is too large or its misfit or its inputs are not plain.
   */
  static synchronized Optional<UnrolledCode> of(Dynamics dynamics) {
    Assumptions assumptions = dynamics.model.variables().assumptions();
    boolean plain =
        (!dynamics.continuous || assumptions.hasPlainReadings()) && !dynamics.estimatesDelay;
    Program program = dynamics.rates.program(Order.HESSIAN);
    if (!plain
        || dynamics.n > MOST_STATES
        || !Inlined.isShort(
            dynamics.continuous ? dynamics.model.program(Order.HESSIAN) : program)) {
      return Optional.empty();
    }
    return KNOWN
        .computeIfAbsent(program, unused -> new HashMap<>())
        .computeIfAbsent(dynamics.continuous, unused -> write(dynamics));
  }

  private static Optional<UnrolledCode> write(Dynamics dynamics) {
    Optional<Loop> sensitivity = sensitivity(dynamics);
    // The others are parts of the full one, and so shorter.
    return sensitivity
        .flatMap(unused -> UnrolledField.write(dynamics, Order.HESSIAN, true))
        .map(
            full ->
                new UnrolledCode(
                    UnrolledField.write(dynamics, Order.VALUES, false).orElse(full),
                    UnrolledField.write(dynamics, Order.JACOBIAN, false).orElse(full),
                    UnrolledField.write(dynamics, Order.JACOBIAN, true).orElseThrow(),
                    full,
                    sensitivity.orElseThrow(),
                    end(dynamics, 1),
                    end(dynamics, COLUMNS)));
  }

  private static Loop end(Dynamics dynamics, int columns) {
    Code code = new Code();
    int n = dynamics.n;
    Term[] point =
        UnrolledField.stagePoint(
            code, 2 * n * columns, i -> i / columns < dynamics.moving || i / columns >= n);
    Code.Row end = code.row(code.table(UnrolledField.ARGUMENTS), UnrolledField.END);
    for (int i = 0; i < point.length; i++) {
      code.store(end, i, point[i]);
    }
    return code.finish(Term.ZERO).orElseThrow();
  }

  /** A parameter is constant, and its costate acts on nothing. */
  private static Optional<Loop> sensitivity(Dynamics dynamics) {
    Code code = new Code();
    int n = dynamics.n;
    SparseSquare pattern = dynamics.matrix;
    Term[] point =
        UnrolledField.stagePoint(code, 2 * n * COLUMNS, i -> i / COLUMNS % n < dynamics.moving);
    Code.Row matrix = code.node(code.table(MATRICES));
    Term[] products = new Term[point.length];
    Arrays.fill(products, Term.ZERO);
    for (int e = 0; e < pattern.entries(); e++) {
      Term entry = code.share(matrix.at(e));
      for (int c = 0; c < COLUMNS; c++) {
        int at = COLUMNS * pattern.row(e) + c;
        products[at] = products[at].plus(entry.times(point[COLUMNS * pattern.column(e) + c]));
      }
    }
    Code.Row slope = code.node(code.table(SLOPES));
    for (int i = 0; i < products.length; i++) {
      if (i / COLUMNS < dynamics.moving || i / COLUMNS >= n) {
        code.store(slope, i, products[i]);
      }
    }
    return code.finish(Term.ZERO);
  }
}
