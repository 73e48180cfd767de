package org.mortensen.internal.observer;

import java.util.Arrays;
import java.util.Optional;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.mortensen.internal.fit.Box;
import org.mortensen.internal.fit.Frame;
import org.mortensen.internal.fit.Piece;
import org.mortensen.internal.ode.Integrator;
import org.mortensen.internal.record.Trajectory;

/**
 * The Mortensen observer's equation. The gradient of V vanishes along the estimate; differentiating
 * that in time, with the Hamilton-Jacobi-Bellman equation, leaves
 *
 * <pre>
 *   x' = f + H(t, x)^-1 C' R^-1 (y - h),
 * </pre>
 *
 * where H is the Hessian of V. Every term with F holds the gradient, so F may depend on the state.
 */
final class ObserverEquation {
  /** The integrator's local error, as a share of the target. */
  private static final double LOCAL_SHARE = 2e-3;

  /** A trial step in the fixed frame must not leave the samples, so it spans few output times. */
  private static final int FIXED_FRAME_STRETCHES = 100;

  /** How far, in half widths, a moving frame's polynomial is trusted. */
  private static final double REACH = 2;

  private final ObserverProblem problem;
  private final Approximation approximation;
  private final Linearisation local;
  private final double[] times;
  private final double[][] states;

  ObserverEquation(ObserverProblem problem, Approximation approximation) {
    this.problem = problem;
    this.approximation = approximation;
    this.local = new Linearisation(problem.model(), problem.measurements().signals());
    this.times = problem.measurements().outputTimes();
    this.states = new double[times.length][];
  }

  Trajectory integrate() {
    double[] state = problem.model().variables().mean();
    int row = 0;
    for (Piece piece : approximation.polynomial().pieces()) {
      int until = ObserverProblem.countUpTo(times, piece.end());
      if (approximation.jumps().contains(piece.start())) {
        // No differential equation crosses a jump: start again from the new minimum.
        for (int k = row; k < until; k++) {
          states[k] = piece.frame().centre(times[k]);
        }
        state = piece.frame().centre(piece.end());
      } else {
        state = cross(new Gain(piece), state, row, until);
      }
      row = until;
    }
    double[][] std = new double[times.length][];
    problem.execution().forEach(times.length, k -> std[k] = std(k));
    return new Trajectory(times, states, Optional.of(std));
  }

  /** Fills the rows from {@code first} up to {@code until}, and returns the state at the end. */
  private double[] cross(Gain gain, double[] initial, int first, int until) {
    double[] stops = Arrays.copyOfRange(times, first, until + 1);
    stops[until - first] = gain.piece.end();
    double[][] reached = new double[stops.length][];
    new Integrator(
            "the observer equation",
            Math.max(1e-14, LOCAL_SHARE * problem.target()),
            problem.scale().sizes(),
            gain.restarts())
        .solve(
            (time, state, rate) -> rate(gain, time, state, rate),
            gain.piece.start(),
            initial,
            stops,
            (state, stop) -> {
              reached[stop] = state;
              int done = Math.min(first + stop + 1, until);
              problem.execution().advance("observer equation", done, times.length);
            });
    System.arraycopy(reached, 0, states, first, until - first);
    return reached[until - first];
  }

  private void rate(Gain gain, double time, double[] state, double[] rate) {
    problem.execution().checkCancelled();
    local.moveTo(time, state);
    double[] correction = gain.curvature(time, state).solve(local.pull());
    Arrays.setAll(rate, i -> local.drift(i) + correction[i]);
  }

  /** A breakdown here is thrown from whichever thread meets it first. */
  private double[] std(int row) {
    Piece piece = approximation.polynomial().piece(times[row]);
    return new Gain(piece).curvature(times[row], states[row]).std();
  }

  /**
   * The Hessian of one piece. The fixed frame takes it at the state, as the paper does. A moving
   * frame's centre is the minimiser itself, and the Hessian there is immune to the state's own
   * error, which in a narrow valley of V would ruin it. Only where the record kinks between the
   * nodes does the state know better than the interpolated centre.
   */
  private final class Gain {
    private final Piece piece;
    private final double[] kinks;

    Gain(Piece piece) {
      this.piece = piece;
      this.kinks = problem.kinks(piece.start(), piece.end());
    }

    double[] restarts() {
      if (piece.frame() instanceof Frame.Moving) {
        return kinks;
      }
      double step = (piece.end() - piece.start()) / FIXED_FRAME_STRETCHES;
      DoubleStream even =
          IntStream.range(1, FIXED_FRAME_STRETCHES).mapToDouble(k -> piece.start() + k * step);
      return DoubleStream.concat(Arrays.stream(kinks), even).sorted().toArray();
    }

    Curvature curvature(double time, double[] state) {
      double[] point = state;
      if (piece.frame() instanceof Frame.Moving frame) {
        point = kinks.length == 0 ? frame.centre(time) : withinReach(frame.domain(time), state);
      }
      return Breakdown.requireDefinite(time, piece.at(time).hessian(point), state.length);
    }

    /** Returns the state if it is near the box; the farther it is, the nearer to the centre. */
    private static double[] withinReach(Box box, double[] state) {
      double distance = 0;
      for (double unit : box.unit(state)) {
        distance = Math.max(distance, Math.abs(unit));
      }
      if (distance <= REACH) {
        return state;
      }
      double[] point = box.centre().clone();
      if (Double.isFinite(distance)) {
        double share = Math.pow(REACH / distance, 2);
        Arrays.setAll(point, i -> point[i] + share * (state[i] - point[i]));
      }
      return point;
    }
  }
}
