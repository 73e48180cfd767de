package org.mortensen.internal.solver.transition;

import java.util.Arrays;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.hipparchus.ode.nonstiff.ButcherArrayProvider;
import org.hipparchus.ode.nonstiff.ClassicalRungeKuttaIntegrator;
import org.hipparchus.ode.nonstiff.DormandPrince54Integrator;
import org.hipparchus.ode.nonstiff.DormandPrince853Integrator;
import org.hipparchus.ode.nonstiff.MidpointIntegrator;
import org.jspecify.annotations.Nullable;

/** An explicit scheme: orders 2, 4, 5 and 8, and after them the last in two steps, four, ... */
public final class Tableau implements Scheme {
  /** The scheme of a step of length 0, which evaluates nothing. */
  public static final Tableau NONE = new Tableau(0, new double[0], new double[][] {{}}, null);

  public static final Tableau ORDER_2 = of(2, new MidpointIntegrator(1), 2, null);
  public static final Tableau ORDER_4 = of(4, new ClassicalRungeKuttaIntegrator(1), 4, ORDER_2);
  public static final Tableau ORDER_5 =
      of(5, new DormandPrince54Integrator(0, 1, 1, 1), 6, ORDER_4);
  public static final Tableau ORDER_8 =
      of(8, new DormandPrince853Integrator(0, 1, 1, 1), 12, ORDER_5);

  final int stages;
  final double[] nodes;

  /** For each stage and then for the end, the weights of the stages before it. */
  final double[][] weights;

  /** The same without their zeros. */
  final Sum[] forward;

  /** For the adjoint scheme, the weights that later stages give each stage, and then all ones. */
  final Sum[] backward;

  /** A weighted sum of some stages' slopes. */
  record Sum(int[] stages, double[] weights) {
    static Sum of(int from, int to, IntToDoubleFunction weight) {
      int[] stages = IntStream.range(from, to).filter(j -> weight.applyAsDouble(j) != 0).toArray();
      return new Sum(stages, Arrays.stream(stages).mapToDouble(weight).toArray());
    }
  }

  private final int order;
  private final @Nullable Tableau coarser;
  private @Nullable Tableau finer;

  private Tableau(int order, double[] nodes, double[][] weights, @Nullable Tableau coarser) {
    this.order = order;
    this.nodes = nodes;
    this.weights = weights;
    this.coarser = coarser;
    stages = nodes.length;
    forward = new Sum[stages + 1];
    backward = new Sum[stages + 1];
    Arrays.setAll(forward, s -> Sum.of(0, s, j -> weights[s][j]));
    Arrays.setAll(
        backward,
        s -> s == stages ? Sum.of(0, s, j -> 1) : Sum.of(s + 1, stages, j -> weights[j][s]));
  }

  /** Takes the stages that the solution needs; those after them serve only error estimates. */
  private static Tableau of(
      int order, ButcherArrayProvider method, int stages, @Nullable Tableau coarser) {
    double[] nodes = new double[stages];
    System.arraycopy(method.getC(), 0, nodes, 1, stages - 1);
    double[][] weights = new double[stages + 1][0];
    System.arraycopy(method.getA(), 0, weights, 1, stages - 1);
    weights[stages] = Arrays.copyOf(method.getB(), stages);
    Tableau tableau = new Tableau(order, nodes, weights, coarser);
    if (coarser != null) {
      coarser.finer = tableau;
    }
    return tableau;
  }

  @Override
  public int order() {
    return order;
  }

  @Override
  public int degree() {
    return stages > ORDER_8.stages ? order / 2 : Math.max(0, order - 1) / 2;
  }

  @Override
  public synchronized Tableau finer() {
    if (finer == null) {
      finer = stages == 0 ? this : twice();
    }
    return finer;
  }

  @Override
  public Tableau coarser() {
    return coarser == null ? this : coarser;
  }

  @Override
  public boolean isTop() {
    return order == 8;
  }

  private Tableau twice() {
    double[] c = new double[2 * stages];
    Arrays.setAll(c, s -> (s < stages ? nodes[s] : 1 + nodes[s - stages]) / 2);
    double[][] a = new double[2 * stages + 1][];
    for (int s = 0; s <= 2 * stages; s++) {
      a[s] = new double[s];
      for (int j = 0; j < s; j++) {
        a[s][j] =
            (j < stages ? weights[Math.min(s, stages)][j] : weights[s - stages][j - stages]) / 2;
      }
    }
    return new Tableau(order, c, a, this);
  }

  @Override
  public String toString() {
    return "explicit, " + stages + " stages";
  }
}
