package org.mortensen.internal.openloop;

import java.util.Arrays;

/**
 * The Newton correction (dx, dlambda) of a whole path, by two sweeps that are both stable.
 *
 * <p>The discrete equations are BDF4 backward for x and BDF4 forward for lambda. Let rx and rl be
 * their residuals, rate minus slope. With dlambda = eta + X dx and X from the Riccati sweep, the
 * linearised equations separate:
 *
 * <pre>
 * eta' = -A' eta - (X F + B) Q F' eta - X rx + rl      forward from the arrival cost
 * dx'  = A dx + F Q (F' dlambda + B' dx) + rx          backward from the end</pre>
 *
 * The solution is defined by the residuals alone, so X may belong to a nearby path, and the sweeps
 * need not be exact.
 */
final class NewtonStep {
  private final Structure s;
  private final Linearisation along;
  private final Bdf4Sweep sweep;
  private final NodeRows etaRows;
  private final NodeRows stateRows;
  private final NodeRows costateRows;
  private final double[] drive;
  private final double[] control;
  private final Bdf4Sweep.Slope etaSlope = this::etaSlope;
  private final Bdf4Sweep.Slope stateSlope = this::stateSlope;
  private double[][] hessians = {};
  private double[][] eta = {};
  private double[] h = {};
  private int steps;
  private boolean coupled;

  /** The correction of the states; the caller sets its last row between the two sweeps. */
  double[][] dx = {};

  /** The correction of the costates. */
  double[][] dlambda = {};

  NewtonStep(Structure s, Linearisation along) {
    this.s = s;
    this.along = along;
    sweep = new Bdf4Sweep(s.n());
    etaRows = new NodeRows(s.n());
    stateRows = new NodeRows(s.n());
    costateRows = new NodeRows(s.n());
    drive = new double[s.n()];
    control = new double[s.m()];
  }

  /** Sets the Riccati solution to use, and whether that included the curvature. */
  void use(Mesh mesh, double[][] riccati, boolean withCurvature) {
    h = mesh.h();
    steps = mesh.steps();
    hessians = riccati;
    coupled = withCurvature && s.b().size() > 0;
    eta = etaRows.upTo(steps);
    dx = stateRows.upTo(steps);
    dlambda = costateRows.upTo(steps);
  }

  /** Sweeps forward. Returns eta at the last node. */
  double[] forward(Arrival arrival, double[] firstState, double[] firstCostate) {
    arrival.gradientAt(firstState, eta[0]);
    for (int i = 0; i < s.n(); i++) {
      eta[0][i] -= firstCostate[i];
    }
    sweep.solveRoughly(etaSlope, eta, 0, steps);
    return eta[steps];
  }

  /** Stands for the forward sweep on a path that solves its equations. */
  void assumeSolved() {
    for (int k = 0; k <= steps; k++) {
      Arrays.fill(eta[k], 0);
      Arrays.fill(along.stateRate[k], 0);
    }
  }

  /** Sweeps backward from the last row of {@link #dx}. */
  void backward() {
    sweep.solveRoughly(stateSlope, dx, steps, 0);
    for (int k = 0; k <= steps; k++) {
      findCostate(k, dx[k], dlambda[k]);
    }
  }

  private void etaSlope(int k, double[] y, double[] slope) {
    int n = s.n();
    double[] values = along.jacobian[k];
    System.arraycopy(along.costateRate[k], 0, slope, 0, n);
    System.arraycopy(along.stateRate[k], 0, drive, 0, n);
    Arrays.fill(control, 0);
    s.f().multiplyTransposed(values, h[k], y, control);
    weighControl();
    s.f().multiply(values, 1, control, drive);
    s.a().multiplyTransposed(values, -h[k], y, slope);
    if (coupled) {
      s.b().multiply(along.curvature[k], -1, control, slope);
    }
    s.kernels().multiplyAdd(1, n, n, -1, drive, 0, n, 1, hessians[k], 0, n, slope, 0, n);
  }

  private void stateSlope(int k, double[] y, double[] slope) {
    double[] values = along.jacobian[k];
    findCostate(k, y, drive);
    Arrays.fill(control, 0);
    s.f().multiplyTransposed(values, h[k], drive, control);
    if (coupled) {
      s.b().multiplyTransposed(along.curvature[k], h[k], y, control);
    }
    weighControl();
    System.arraycopy(along.stateRate[k], 0, slope, 0, s.n());
    s.f().multiply(values, 1, control, slope);
    s.a().multiply(values, h[k], y, slope);
  }

  private void findCostate(int k, double[] state, double[] out) {
    int n = s.n();
    System.arraycopy(eta[k], 0, out, 0, n);
    s.kernels().multiplyAdd(1, n, n, 1, state, 0, n, 1, hessians[k], 0, n, out, 0, n);
  }

  private void weighControl() {
    for (int j = 0; j < control.length; j++) {
      control[j] *= s.q()[j];
    }
  }
}
