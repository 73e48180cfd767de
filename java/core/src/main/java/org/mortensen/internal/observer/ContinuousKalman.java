package org.mortensen.internal.observer;

import java.util.Arrays;
import java.util.Optional;
import java.util.function.ObjIntConsumer;
import org.mortensen.internal.model.Model;
import org.mortensen.internal.model.Order;
import org.mortensen.internal.model.Variables;
import org.mortensen.internal.record.Measurements;
import org.mortensen.internal.record.Trajectory;
import org.mortensen.internal.solver.path.Covariance;
import org.mortensen.internal.solver.transition.Dynamics;
import org.mortensen.internal.solver.transition.RecordedForcing;
import org.mortensen.internal.solver.transition.Tangent;
import org.mortensen.internal.support.execution.Execution;
import org.mortensen.internal.support.ode.Integrator;
import org.mortensen.internal.support.ode.StiffField;
import org.mortensen.run.BadInputException;

/**
 * The extended Kalman-Bucy filter. With A, F and C the Jacobians at the estimate, and Q and R the
 * variances of the disturbances and the outputs,
 *
 * <pre>
 *   x' = f + P C' R^-1 (y - h),    P' = A P + P A' + F Q F' - P C' R^-1 C P.
 * </pre>
 *
 * The integrator's state is x and the upper triangle of P, row by row.
 */
public final class ContinuousKalman {
  /** The integrator's local error, as a share of the tolerance. */
  private static final double LOCAL_SHARE = 1e-3;

  /** The shares of the horizon at which the integrator's absolute scales are renewed. */
  private static final double[] RESCALINGS = {1e-6, 1e-4, 1e-2, 0.1, 1};

  /** Those scales as a share of the std, and the least std as a share of the prior's. */
  private static final double SHARE_OF_STD = 0.01;

  private static final double LEAST_STD = 1e-12;

  private final Model model;
  private final Measurements measurements;
  private final Execution execution;
  private final Tangent local;
  private final int n;

  private ContinuousKalman(Model model, Measurements measurements, Execution execution) {
    this.model = model;
    this.measurements = measurements;
    this.execution = execution;
    local = new Tangent(new Dynamics(model, true), new RecordedForcing(measurements.signals()));
    n = model.states();
  }

  /** Returns the estimate and its std at the output times. */
  public static Trajectory run(
      Model model, Measurements measurements, double tolerance, Execution execution) {
    return run(model, measurements, measurements.outputTimes(), tolerance, execution);
  }

  /** Returns the estimate and its std at the given sorted times. */
  public static Trajectory run(
      Model model,
      Measurements measurements,
      double[] times,
      double tolerance,
      Execution execution) {
    return collect(
        model, measurements, times, tolerance, execution, (row, estimate, covariance) -> {});
  }

  /** Returns the estimate and its std at the given sorted times, and shows each row to a sink. */
  public static Trajectory collect(
      Model model,
      Measurements measurements,
      double[] times,
      double tolerance,
      Execution execution,
      Sink watcher) {
    double[][] states = new double[times.length][];
    double[][] std = new double[times.length][];
    Sink keep =
        (row, estimate, covariance) -> {
          states[row] = estimate;
          std[row] = new double[estimate.length];
          // A variance that decays to zero may end below it, by the integrator's error.
          Arrays.setAll(
              std[row], i -> Math.sqrt(Math.max(0, covariance[i * (estimate.length + 1)])));
          watcher.accept(row, estimate, covariance);
        };
    run(model, measurements, times, tolerance, execution, keep);
    return new Trajectory(times, states, Optional.of(std));
  }

  /** Hands over the estimate and its whole covariance at each of the sorted times. */
  public static void run(
      Model model,
      Measurements measurements,
      double[] times,
      double tolerance,
      Execution execution,
      Sink sink) {
    new ContinuousKalman(model, measurements, execution).integrate(times, tolerance, sink);
  }

  /** Receives the filter's results. */
  @FunctionalInterface
  public interface Sink {
    /** Takes one row, with its covariance row by row. */
    void accept(int row, double[] estimate, double[] covariance);
  }

  private void integrate(double[] times, double tolerance, Sink sink) {
    Variables variables = model.variables();
    double[] state = Arrays.copyOf(variables.mean(), n + n * (n + 1) / 2);
    pack(Covariance.of(variables.std(), variables.assumptions().prior()).matrix(), n, state);
    double start = measurements.start();
    double end = times[times.length - 1];
    requireFinite(start, variables.mean());
    double from = start;
    int row = 0;
    for (double share : RESCALINGS) {
      double to = share == 1 ? end : start + share * (end - start);
      if (share == 1 || to - from > 1e6 * Math.ulp(to)) {
        int first = row;
        int count = SortedTimes.countUpTo(times, to) - first;
        double[] stops = Arrays.copyOfRange(times, first, first + count + 1);
        stops[count] = to;
        ObjIntConsumer<double[]> emit =
            (reached, stop) -> {
              if (stop < count) {
                sink.accept(first + stop, Arrays.copyOf(reached, n), unpack(reached, n));
                execution.advance("extended Kalman filter", first + stop + 1, times.length);
              } else {
                System.arraycopy(reached, 0, state, 0, state.length);
              }
            };
        integrator(state, tolerance).solve(new Equations(), from, state.clone(), stops, emit);
        from = to;
        row += count;
      }
    }
  }

  /** Refuses a state at which the model or its Jacobian is not finite, naming the expression. */
  private void requireFinite(double time, double[] state) {
    double[] inputs = new double[model.inputs()];
    measurements.signals().inputs(time, inputs);
    model
        .explainNonFinite(
            time, Arrays.copyOf(state, n + model.disturbances()), inputs, Order.JACOBIAN)
        .ifPresent(
            cause -> {
              throw new BadInputException(cause);
            });
  }

  /** Measures errors against the present std, which may be far below the prior's. */
  private Integrator integrator(double[] state, double tolerance) {
    double[] scale = Arrays.copyOf(units(state), state.length);
    for (int i = 0, k = n; i < n; i++) {
      for (int j = i; j < n; j++) {
        scale[k++] = scale[i] * scale[j];
      }
    }
    double error = Math.max(1e-13, LOCAL_SHARE * tolerance);
    return new Integrator("the extended Kalman filter", error, scale, Kinks.of(measurements).all());
  }

  /** A state that starts known takes the floor of the widest prior, or of 1 if all are known. */
  private double[] units(double[] state) {
    double[] prior = model.variables().std();
    double widest = Arrays.stream(prior).filter(std -> std > 0).max().orElse(1);
    double[] units = new double[n];
    for (int i = 0, k = n; i < n; k += n - i, i++) {
      double least = LEAST_STD * (prior[i] > 0 ? prior[i] : widest);
      units[i] = SHARE_OF_STD * Math.max(Math.sqrt(Math.max(0, state[k])), least);
    }
    return units;
  }

  private final class Equations implements StiffField {
    @Override
    public void rate(double time, double[] state, double[] rate) {
      execution.checkCancelled();
      local.moveTo(time, state);
      double[] covariance = unpack(state, n);
      double[] pull = local.pull();
      for (int i = 0; i < n; i++) {
        rate[i] = local.drift(i);
        for (int j = 0; j < n; j++) {
          rate[i] += covariance[i * n + j] * pull[j];
        }
      }
      local.riccati(covariance, rate, n);
    }

    @Override
    public Jacobian linearise(double time, double[] state) {
      local.moveTo(time, state);
      return new ErrorDynamics(local.closedLoop(unpack(state, n)), units(state));
    }
  }

  /** Returns the whole covariance of an integrator's state. */
  static double[] unpack(double[] state, int n) {
    double[] covariance = new double[n * n];
    for (int i = 0, k = n; i < n; i++) {
      for (int j = i; j < n; j++, k++) {
        covariance[i * n + j] = state[k];
        covariance[j * n + i] = state[k];
      }
    }
    return covariance;
  }

  static void pack(double[] covariance, int n, double[] state) {
    for (int i = 0, k = n; i < n; k += n - i, i++) {
      System.arraycopy(covariance, i * n + i, state, k, n - i);
    }
  }
}
