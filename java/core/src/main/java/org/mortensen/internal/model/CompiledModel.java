package org.mortensen.internal.model;

import java.util.BitSet;
import java.util.List;
import java.util.Optional;

/** A {@link Model} whose rates and outputs are the results of a {@link VectorFunction}. */
public final class CompiledModel implements Model {
  /** The part of a core's cache that an evaluator's memory should fit. */
  private static final int CACHE_BYTES = 256 * 1024;

  private static final int FEWEST_LANES = 16;
  private static final int MOST_LANES = 256;

  private final Variables variables;
  private final VectorFunction function;

  public CompiledModel(Variables variables, VectorFunction function) {
    this.variables = variables;
    this.function = function;
  }

  @Override
  public Variables variables() {
    return variables;
  }

  @Override
  public SparsityPattern jacobianPattern() {
    return function.compiled(Order.JACOBIAN).jacobian();
  }

  @Override
  public SparsityPattern hessianPattern() {
    return function.compiled(Order.HESSIAN).hessian();
  }

  @Override
  public Evaluator evaluator(int lanes) {
    return function.evaluator(lanes);
  }

  @Override
  public int preferredLanes() {
    int fitting = CACHE_BYTES / Double.BYTES / program(Order.JACOBIAN).slots();
    return Math.max(FEWEST_LANES, Math.min(MOST_LANES, Integer.highestOneBit(fitting)));
  }

  @Override
  public Model restrictedTo(BitSet results) {
    return new CompiledModel(variables, function.restrictedTo(results));
  }

  @Override
  public Model continued(List<Continuation.Gap> gaps) {
    return gaps.isEmpty() ? this : new CompiledModel(variables, function.continued(gaps));
  }

  @Override
  public Model with(Variables other) {
    return new CompiledModel(other, function);
  }

  @Override
  public boolean hasCornersWithin(double[] min, double[] max) {
    // V has a corner wherever a delayed jump passes a row.
    return function.hasCorners(min, max) || variables.experiment().delays().anyEstimated();
  }

  @Override
  public Program program(Order order) {
    return function.compiled(order).program();
  }

  @Override
  public String fingerprint() {
    return function.fingerprint(
        variables.mean(),
        variables.std(),
        variables.disturbanceStd(),
        variables.outputStd(),
        variables.outputPeriod());
  }

  @Override
  public Optional<String> explainNonFinite(double time, double[] z, double[] inputs, Order order) {
    return function.explainNonFinite(time, z, inputs, order);
  }

  @Override
  public double[] breakpoints(double start, double end) {
    return function.breakpoints(start, end);
  }
}
