package org.mortensen.internal.observer;

import java.util.Arrays;
import java.util.Optional;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.mortensen.internal.fit.Frame;
import org.mortensen.internal.fit.Piece;
import org.mortensen.internal.fit.Slice;
import org.mortensen.internal.record.Trajectory;
import org.mortensen.internal.solver.transition.Dynamics;
import org.mortensen.internal.solver.transition.RecordedForcing;
import org.mortensen.internal.solver.transition.Tangent;
import org.mortensen.internal.support.linear.Cholesky;
import org.mortensen.internal.support.ode.Integrator;
import org.mortensen.internal.support.ode.StiffField;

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

  /** Reading the coefficients takes most of a slice's time, so this many share one pass. */
  private static final int TIMES_AT_ONCE = 8;

  private final ObserverProblem problem;
  private final Approximation approximation;
  private final Tangent local;
  private final double[] times;
  private final double[][] states;

  ObserverEquation(ObserverProblem problem, Approximation approximation) {
    this.problem = problem;
    this.approximation = approximation;
    this.local =
        new Tangent(
            new Dynamics(problem.model(), true),
            new RecordedForcing(problem.measurements().signals()));
    this.times = problem.measurements().outputTimes();
    this.states = new double[times.length][];
  }

  Trajectory integrate() {
    double[] state = problem.model().variables().mean();
    int row = 0;
    for (Piece piece : approximation.polynomial().pieces()) {
      int until = SortedTimes.countUpTo(times, piece.end());
      if (approximation.jumps().contains(piece.start())) {
        // No differential equation crosses a jump: start again from the new minimum.
        for (int k = row; k < until; k++) {
          states[k] = piece.frame().centre(times[k]);
        }
        state = piece.frame().centre(piece.end());
      } else {
        state = cross(piece, state, row, until);
      }
      row = until;
    }
    double[][] std = new double[times.length][];
    int blocks = (times.length + TIMES_AT_ONCE - 1) / TIMES_AT_ONCE;
    problem.execution().forEach(blocks, block -> writeStd(block * TIMES_AT_ONCE, std));
    return new Trajectory(times, states, Optional.of(std));
  }

  /** Fills the rows from {@code first} up to {@code until}, and returns the state at the end. */
  private double[] cross(Piece piece, double[] initial, int first, int until) {
    double[] stops = Arrays.copyOfRange(times, first, until + 1);
    stops[until - first] = piece.end();
    double[][] reached = new double[stops.length][];
    new Integrator(
            "the observer equation",
            Math.max(1e-14, LOCAL_SHARE * problem.target()),
            problem.scale().sizes(),
            restarts(piece))
        .solve(
            new Equation(piece),
            piece.start(),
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

  private final class Equation implements StiffField {
    private final Piece piece;

    Equation(Piece piece) {
      this.piece = piece;
    }

    @Override
    public void rate(double time, double[] state, double[] rate) {
      problem.execution().checkCancelled();
      local.moveTo(time, state);
      double[] correction = curvature(piece, piece.at(time), time, state).solution(local.pull());
      Arrays.setAll(rate, i -> local.drift(i) + correction[i]);
    }

    @Override
    public Jacobian linearise(double time, double[] state) {
      local.moveTo(time, state);
      double[] covariance = curvature(piece, piece.at(time), time, state).inverse();
      return new ErrorDynamics(local.closedLoop(covariance), problem.scale().sizes());
    }
  }

  @SuppressWarnings("ReferenceEquality")
  private void writeStd(int first, double[][] std) {
    int end = Math.min(times.length, first + TIMES_AT_ONCE);
    for (int from = first, to; from < end; from = to) {
      Piece piece = approximation.polynomial().piece(times[from]);
      to = from + 1;
      while (to < end && approximation.polynomial().piece(times[to]) == piece) {
        to++;
      }
      Slice[] slices = piece.at(Arrays.copyOfRange(times, from, to));
      for (int row = from; row < to; row++) {
        std[row] = curvature(piece, slices[row - from], times[row], states[row]).std();
      }
    }
  }

  private double[] restarts(Piece piece) {
    double[] kinks = problem.kinks().between(piece.start(), piece.end());
    int stretches = piece.frame() instanceof Frame.Moving ? 1 : FIXED_FRAME_STRETCHES;
    double step = (piece.end() - piece.start()) / stretches;
    DoubleStream even = IntStream.range(1, stretches).mapToDouble(k -> piece.start() + k * step);
    return DoubleStream.concat(Arrays.stream(kinks), even).sorted().toArray();
  }

  /**
   * The fixed frame takes the Hessian at the state, as the paper does. A moving frame's centre is
   * the minimiser itself, and the Hessian there is immune to the state's own error, which in a
   * narrow valley of V would ruin it.
   */
  private static Cholesky curvature(Piece piece, Slice slice, double time, double[] state) {
    double[] point = piece.frame() instanceof Frame.Moving frame ? frame.centre(time) : state;
    return Breakdown.requireDefinite(time, slice.hessian(point), state.length);
  }
}
