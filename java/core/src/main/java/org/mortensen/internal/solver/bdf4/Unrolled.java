package org.mortensen.internal.solver.bdf4;

import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.WeakHashMap;
import org.mortensen.internal.model.Model;
import org.mortensen.internal.support.unroll.Loop;

/**
 * The Newton solver's loops over the nodes, unrolled for one small model by {@link UnrolledNodes}
 * and {@link UnrolledSweeps}. They leave the start-ups to the general code, whose arithmetic they
 * repeat. Each solver has its own instance, which holds the loops' arguments.
 */
final class Unrolled {
  // The tables that the loops read and write.
  /** Row 0 is the step at each node, 1 the running cost, and 2 and 3 are small vectors. */
  static final int LISTS = 0;

  static final int JACOBIAN = 1;
  static final int CURVATURE = 2;
  static final int HESSIANS = 3;
  static final int PAST_SLOPES = 4;
  static final int ETA = 5;

  /** The state and then the costate of a path, of its residuals, and of a change. */
  static final int PATH = 6;

  static final int RESIDUAL = 8;
  static final int CHANGE = 10;

  private static final int MAX_STATES = 8;

  /** Solvers of one model share its loops, so that they are compiled once. */
  private static final Map<Model, List<Loop>> LOOPS =
      Collections.synchronizedMap(new WeakHashMap<>());

  /** The loops, in the order of their list. */
  enum Kind {
    RATES,
    SLOPES,
    MOVE,
    NORM,
    FORWARD,
    BACKWARD,
    RICCATI
  }

  private final List<Loop> loops;
  private final double[][][] tables = new double[CHANGE + 2][][];
  private final double[][] lists = new double[4][];
  private final double[] numbers = new double[2];

  private Unrolled(List<Loop> loops) {
    this.loops = loops;
    tables[LISTS] = lists;
  }

  static Unrolled of(Structure s) {
    return s.n > MAX_STATES
        ? none()
        : new Unrolled(LOOPS.computeIfAbsent(s.model, model -> write(s)));
  }

  static Unrolled none() {
    return new Unrolled(List.of());
  }

  private static List<Loop> write(Structure s) {
    var written =
        List.of(
            UnrolledNodes.rates(s),
            UnrolledNodes.slopes(s.n),
            UnrolledNodes.move(s.n),
            UnrolledNodes.norm(s.n),
            new UnrolledSweeps(s).forward(),
            new UnrolledSweeps(s).backward(),
            new UnrolledSweeps(s).riccati());
    List<Loop> loops = written.stream().flatMap(Optional::stream).toList();
    return loops.size() == written.size() ? loops : List.of();
  }

  boolean available() {
    return !loops.isEmpty();
  }

  /** Returns a number that is finite if all rates are. */
  double rates(Mesh mesh, Linearisation along, Iterate path, Iterate rates, double[] cost) {
    lists[0] = mesh.h();
    lists[1] = cost;
    tables[JACOBIAN] = along.jacobian;
    bind(PATH, path);
    bind(RESIDUAL, rates);
    return run(Kind.RATES, 0, mesh.steps() + 1);
  }

  /** Subtracts the slopes that are not a start-up's from the last {@link #rates}. */
  void subtractSlopes(int steps) {
    run(Kind.SLOPES, Bdf4.START, steps + 1);
  }

  void move(Iterate origin, double share, Iterate change, Iterate to) {
    numbers[0] = share;
    lists[2] = numbers;
    bind(PATH, origin);
    bind(CHANGE, change);
    bind(RESIDUAL, to);
    run(Kind.MOVE, 0, origin.steps() + 1);
  }

  /** Returns the largest weighted sum of squares at a node. */
  double norm(Iterate change, double[] stateWeight, double[] costateWeight) {
    lists[2] = stateWeight;
    lists[3] = costateWeight;
    bind(CHANGE, change);
    return run(Kind.NORM, 0, change.steps() + 1);
  }

  /** Sets what all sweeps read, after a start-up. */
  Unrolled sweeping(
      double[] h,
      Linearisation along,
      double[][] hessians,
      Bdf4Sweep started,
      boolean withCurvature) {
    lists[0] = h;
    lists[2] = numbers;
    numbers[0] = withCurvature ? 1 : 0;
    tables[JACOBIAN] = along.jacobian;
    tables[CURVATURE] = along.curvature;
    tables[HESSIANS] = hessians;
    tables[PAST_SLOPES] = started.pastSlopes();
    return this;
  }

  void forward(int steps, double[][] eta, Residuals residuals) {
    tables[ETA] = eta;
    tables[RESIDUAL] = residuals.ofState;
    tables[RESIDUAL + 1] = residuals.ofCostate;
    run(Kind.FORWARD, Bdf4.START + 1, steps + 1);
  }

  void backward(int steps, double[][] eta, double[][] stateResidual, Iterate change) {
    tables[ETA] = eta;
    tables[RESIDUAL] = stateResidual;
    bind(CHANGE, change);
    run(Kind.BACKWARD, steps - Bdf4.START - 1, -1);
  }

  /** Returns false if an implicit step diverged. */
  boolean riccati(int steps, double threshold) {
    numbers[1] = threshold;
    return run(Kind.RICCATI, Bdf4.START + 1, steps + 1) == 0;
  }

  private void bind(int table, Iterate iterate) {
    tables[table] = iterate.x;
    tables[table + 1] = iterate.lambda;
  }

  @SuppressWarnings("EnumOrdinal") // The list is written in the enum's order, just above.
  private double run(Kind kind, int first, int end) {
    return loops.get(kind.ordinal()).run(tables, first, end);
  }
}
