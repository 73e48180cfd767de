package org.mortensen.internal.support.ode;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.ObjIntConsumer;
import org.hipparchus.exception.MathRuntimeException;
import org.hipparchus.ode.ODEState;
import org.hipparchus.ode.OrdinaryDifferentialEquation;
import org.hipparchus.ode.nonstiff.DormandPrince853Integrator;
import org.hipparchus.ode.sampling.ODEStateInterpolator;
import org.hipparchus.ode.sampling.ODEStepHandler;
import org.mortensen.run.NoSolutionException;

/**
 * The adaptive Dormand-Prince 8(5,3) method, restarted wherever the right side is not smooth. A
 * {@link StiffField} goes on by {@link Extrapolation} once it has turned stiff.
 *
 * @param subject what is integrated, for messages, such as "the simulation"
 * @param tolerance the local error allowed, relative to a component's size plus its scale
 * @param scale a size for each component, below which its error counts as absolute
 * @param breakpoints sorted times at which the right side may jump or kink
 */
public record Integrator(String subject, double tolerance, double[] scale, double[] breakpoints) {
  private static final int MAX_EVALUATIONS = 20_000_000;

  /** Stiffness is looked for after each so many steps, since that takes a Jacobian. */
  private static final int STEPS_BETWEEN_CHECKS = 100;

  /**
   * A step of this many time constants is as long as stability allows, about: the limit is 6, and 3
   * for a covariance. Implicit steps take over if so many more such steps would be needed.
   */
  private static final double NEAR_LIMIT = 1.5;

  private static final double MANY_STEPS = 2000;

  /** The right side of an ODE. Exceptions pass through the integrator. */
  @FunctionalInterface
  public interface Field {
    void rate(double time, double[] state, double[] rate);
  }

  /** Solves from {@code start} to a later {@code end}, and keeps the whole solution. */
  public DenseSolution solve(Field field, double start, double[] state, double end) {
    List<ODEStateInterpolator> steps = new ArrayList<>();
    integrate(field, start, state, end, steps::add);
    return new DenseSolution(steps);
  }

  /** Solves from {@code start}, and hands over the state at each of the sorted times. */
  public void solve(
      Field field, double start, double[] state, double[] times, ObjIntConsumer<double[]> sink) {
    int[] next = {0};
    for (; next[0] < times.length && times[next[0]] <= start; next[0]++) {
      sink.accept(state.clone(), next[0]);
    }
    if (next[0] == times.length) {
      return;
    }
    double end = times[times.length - 1];
    ODEStepHandler emit =
        step -> {
          double reached = step.getCurrentState().getTime();
          double slack = 4 * Math.ulp(Math.max(Math.abs(start), Math.abs(end)));
          for (; next[0] < times.length && times[next[0]] <= reached + slack; next[0]++) {
            sink.accept(step.getInterpolatedState(times[next[0]]).getPrimaryState(), next[0]);
          }
        };
    try {
      integrate(
          field,
          start,
          state,
          end,
          field instanceof StiffField stiff ? watching(stiff, end, emit) : emit);
    } catch (Stiffness found) {
      var method = new Extrapolation((StiffField) field, tolerance, scale, found.time, found.step);
      double[] reached = found.state;
      for (int corner = 0; next[0] < times.length; ) {
        boolean due = corner == breakpoints.length || times[next[0]] <= breakpoints[corner];
        reached =
            method
                .advance(reached, due ? times[next[0]] : breakpoints[corner++])
                .orElseThrow(() -> new NoSolutionException(failure(method.time)));
        if (due) {
          sink.accept(reached.clone(), next[0]++);
        }
      }
    }
  }

  /** Ends the explicit steps. */
  private static final class Stiffness extends RuntimeException {
    private static final long serialVersionUID = 1;
    private final double time;
    private final double[] state;
    private final double step;

    Stiffness(double time, double[] state, double step) {
      super(null, null, false, false);
      this.time = time;
      this.state = state;
      this.step = step;
    }
  }

  private static ODEStepHandler watching(StiffField field, double end, ODEStepHandler handler) {
    int[] steps = {0};
    return step -> {
      handler.handleStep(step);
      double time = step.getCurrentState().getTime();
      double length = time - step.getPreviousState().getTime();
      if (++steps[0] % STEPS_BETWEEN_CHECKS == 0 && end - time > MANY_STEPS * length) {
        double[] state = step.getCurrentState().getPrimaryState();
        if (length * field.linearise(time, state).fastestRate() > NEAR_LIMIT) {
          throw new Stiffness(time, state, length);
        }
      }
    };
  }

  private String failure(double time) {
    return subject
        + " cannot be integrated past t = "
        + (float) time
        + ": the solution grows without bound, is not finite or is too stiff there."
        + " Check the model's rates, or shorten the horizon";
  }

  private void integrate(
      Field field, double start, double[] initial, double end, ODEStepHandler handler) {
    double[] relative = new double[scale.length];
    Arrays.fill(relative, tolerance);
    double[] absolute = Arrays.stream(scale).map(size -> size * tolerance).toArray();
    double shortest = 2000 * Math.ulp(Math.max(Math.abs(start), Math.abs(end)));
    var method =
        new DormandPrince853Integrator(shortest / 1000, end - start, absolute, relative) {
          /** A step that overflows was too long, and is rejected like any other. */
          @Override
          protected double estimateError(
              double[][] rates, double[] from, double[] to, double length) {
            double error = super.estimateError(rates, from, to, length);
            return Double.isFinite(error + Arrays.stream(to).sum()) ? error : Double.MAX_VALUE;
          }
        };
    method.setMaxEvaluations(MAX_EVALUATIONS);
    method.addStepHandler(handler);
    double[] state = initial;
    double from = start;
    for (int i = 0; i <= breakpoints.length; i++) {
      boolean last = i == breakpoints.length;
      double to = last ? end : breakpoints[i];
      if (last || (to > from + shortest && to < end - shortest)) {
        Stretch stretch = new Stretch(field, state.length, to);
        try {
          state = method.integrate(stretch, new ODEState(from, state), to).getPrimaryState();
        } catch (MathRuntimeException e) {
          throw new NoSolutionException(failure(stretch.latest), e);
        }
        from = to;
      }
    }
  }

  /** The field between two breakpoints: at the later one it takes the limit from the left. */
  private static final class Stretch implements OrdinaryDifferentialEquation {
    private final Field field;
    private final int dimension;
    private final double limit;
    private double latest;

    Stretch(Field field, int dimension, double end) {
      this.field = field;
      this.dimension = dimension;
      this.limit = Math.nextDown(end);
    }

    @Override
    public int getDimension() {
      return dimension;
    }

    @Override
    public double[] computeDerivatives(double time, double[] state) {
      latest = time;
      double[] rate = new double[dimension];
      field.rate(Math.min(time, limit), state, rate);
      return rate;
    }
  }
}
