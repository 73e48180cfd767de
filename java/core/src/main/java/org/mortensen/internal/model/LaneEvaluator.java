package org.mortensen.internal.model;

import java.util.EnumMap;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.mortensen.internal.model.expression.Equations;

/** The {@link Evaluator} of a {@link VectorFunction}. It sets up each order when first asked. */
final class LaneEvaluator implements Evaluator {
  private record Prepared(Executable executable, double[][] memory) {}

  private static final double[][] NONE = {};

  private final VectorFunction function;
  private final double[] time;
  private final double[][] point;
  private final double[][] inputs;
  private final double[][] weights;
  private final double[][] values;
  private final Map<Order, Prepared> prepared = new EnumMap<>(Order.class);
  private double @Nullable [][] jacobian;
  private double @Nullable [][] hessian;

  LaneEvaluator(VectorFunction function, Equations equations, int lanes) {
    this.function = function;
    time = new double[lanes];
    point = new double[equations.points()][lanes];
    inputs = new double[equations.inputs()][lanes];
    weights = new double[equations.results()][lanes];
    values = new double[equations.results()][lanes];
  }

  @Override
  public double[] time() {
    return time;
  }

  @Override
  public double[][] point() {
    return point;
  }

  @Override
  public double[][] inputs() {
    return inputs;
  }

  @Override
  public double[][] weights() {
    return weights;
  }

  @Override
  public double[][] values() {
    return values;
  }

  @Override
  public double[][] jacobian() {
    if (jacobian == null) {
      jacobian = new double[function.compiled(Order.JACOBIAN).jacobian().size()][time.length];
    }
    return jacobian;
  }

  @Override
  public double[][] hessian() {
    if (hessian == null) {
      hessian = new double[function.compiled(Order.HESSIAN).hessian().size()][time.length];
    }
    return hessian;
  }

  @Override
  public Optional<Adjoint> adjoint(int states) {
    return function
        .adjoint(states)
        .map(
            executable -> {
              int[] columns = function.compiled(Order.JACOBIAN).jacobian().columns();
              double[][] forcing =
                  IntStream.range(0, columns.length)
                      .filter(e -> columns[e] >= states)
                      .mapToObj(e -> jacobian()[e])
                      .toArray(double[][]::new);
              double[][] gradient = new double[states][time.length];
              double[][] memory = executable.memory(this, forcing, gradient);
              return new Adjoint(gradient, count -> executable.run(memory, count));
            });
  }

  @Override
  public void evaluate(Order order, int count) {
    Prepared ready = prepared.get(order);
    if (ready == null) {
      Executable executable = function.executable(order);
      double[][] first = order == Order.VALUES ? NONE : jacobian();
      double[][] second = order == Order.HESSIAN ? hessian() : NONE;
      ready = new Prepared(executable, executable.memory(this, first, second));
      prepared.put(order, ready);
    }
    ready.executable().run(ready.memory(), count);
  }
}
