package org.mortensen.internal.model;

import java.util.Arrays;
import java.util.BitSet;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import org.mortensen.internal.model.expression.Equations;
import org.mortensen.internal.model.expression.Numerals;
import org.mortensen.run.BadInputException;

/** {@link Equations} that can be evaluated. Each order is compiled when first used. Thread-safe. */
public final class VectorFunction implements Formula {
  private final Equations equations;
  private final List<Block> blocks;
  private final Map<Order, ChainRule.Result> compiled = new ConcurrentHashMap<>();
  private final Map<Order, Executable> executables = new EnumMap<>(Order.class);
  private final Map<BitSet, VectorFunction> restrictions = new HashMap<>();
  private final Map<List<Continuation.Gap>, VectorFunction> continuations = new HashMap<>();
  private final Map<Integer, Optional<Executable>> adjoints = new HashMap<>();
  private final Evaluator single;

  public VectorFunction(Equations equations) {
    this(equations, Blocks.of(equations));
  }

  private VectorFunction(Equations equations, List<Block> blocks) {
    this.equations = equations;
    this.blocks = blocks;
    single = evaluator(1);
  }

  /** Returns the function that computes only these results. */
  synchronized VectorFunction restrictedTo(BitSet results) {
    return restrictions.computeIfAbsent(
        (BitSet) results.clone(), key -> new VectorFunction(equations, Slice.of(blocks, key)));
  }

  /** Returns the function with a {@link Continuation} beyond some limits. */
  synchronized VectorFunction continued(List<Continuation.Gap> gaps) {
    return continuations.computeIfAbsent(
        List.copyOf(gaps),
        key -> {
          BitSet all = new BitSet();
          all.set(0, size());
          List<Block> copies = Slice.of(blocks, all);
          Continuation.apply(copies, key);
          return new VectorFunction(equations, copies);
        });
  }

  /**
   * Returns whether an operation that is not smooth is applied to something that the point moves.
   */
  synchronized boolean hasCorners(double[] min, double[] max) {
    return blocks.stream().anyMatch(block -> block.hasCorners(min, max));
  }

  public int size() {
    return equations.results();
  }

  public Evaluator evaluator(int lanes) {
    return new LaneEvaluator(this, equations, lanes);
  }

  @Override
  public synchronized double[] at(double time, double[] states) {
    double[] inputs = new double[equations.inputs()];
    if (!isFiniteAt(time, states, inputs, Order.VALUES)) {
      double[] z = Arrays.copyOf(states, equations.points());
      throw new BadInputException(
          explainNonFinite(time, z, inputs, Order.VALUES)
              .orElse(equations.subject() + ": a value overflows at t = " + Numerals.brief(time)));
    }
    double[] values = new double[size()];
    for (int i = 0; i < values.length; i++) {
      values[i] = single.values()[i][0];
    }
    return values;
  }

  /** Returns the sorted times inside a span at which it jumps or kinks as a function of t. */
  public double[] breakpoints(double start, double end) {
    return equations.switches().isEmpty()
        ? new double[0]
        : new Switches(new VectorFunction(equations.ofSwitches())).find(start, end);
  }

  /** Returns a hash of the function and of some more numbers. */
  public String fingerprint(double[]... more) {
    return Fingerprint.of(compiled(Order.VALUES).program(), more);
  }

  synchronized Optional<String> explainNonFinite(
      double time, double[] z, double[] inputs, Order order) {
    for (Order lowest : Order.values()) {
      if (lowest.compareTo(order) <= 0 && !isFiniteAt(time, z, inputs, lowest)) {
        return new Blame(equations, time, z, inputs).find(blocks, lowest);
      }
    }
    return Optional.empty();
  }

  ChainRule.Result compiled(Order order) {
    ChainRule.Result known = compiled.get(order);
    if (known != null) {
      return known;
    }
    synchronized (this) { // differentiation extends the blocks' graphs
      return compiled.computeIfAbsent(order, key -> ChainRule.compile(equations, blocks, key));
    }
  }

  synchronized Executable executable(Order order) {
    return executables.computeIfAbsent(
        order, key -> new Executable(AngleSums.expanded(compiled(key).program())));
  }

  synchronized Optional<Executable> adjoint(int states) {
    return adjoints.computeIfAbsent(
        states,
        key ->
            ChainRule.adjoint(equations, blocks, key)
                .map(result -> new Executable(AngleSums.expanded(result.program()))));
  }

  private boolean isFiniteAt(double time, double[] z, double[] inputs, Order order) {
    single.time()[0] = time;
    for (int i = 0; i < equations.points(); i++) {
      single.point()[i][0] = i < z.length ? z[i] : 0;
    }
    for (int i = 0; i < inputs.length; i++) {
      single.inputs()[i][0] = inputs[i];
    }
    for (double[] weight : single.weights()) {
      weight[0] = 1;
    }
    single.evaluate(order, 1);
    double[][] results =
        switch (order) {
          case VALUES -> single.values();
          case JACOBIAN -> single.jacobian();
          case HESSIAN -> single.hessian();
        };
    for (double[] result : results) {
      if (!Double.isFinite(result[0])) {
        return false;
      }
    }
    return true;
  }
}
