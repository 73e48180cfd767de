package org.mortensen.internal.solver.bdf4;

import java.util.Arrays;

/**
 * The Newton correction (dx, dlambda) of a whole path, by two sweeps that are both stable.
 *
 * <p>Let rx and rl be the {@link Residuals}. With dlambda = eta + X dx and X from the Riccati
 * sweep, the linearised equations separate:
 *
 * <pre>
 * eta' = -A' eta - (X F + B) Q F' eta - X rx + rl      forward from the arrival cost
 * dx'  = A dx + F Q (F' dlambda + B' dx) + rx          backward from the end</pre>
 *
 * The solution is defined by the residuals alone, so X may belong to a nearby path, and the sweeps
 * need not be exact. The dlambda of a node is that of its last slope, one correction behind dx.
 */
final class NewtonStep {
  private final Structure s;
  private final Linearisation along;
  private final Residuals residuals;
  private final Bdf4Sweep sweep;
  private final NodeRows etaRows;
  private final NodeRows zeroRows;
  private final double[] drive;
  private final double[] control;
  private final Bdf4Sweep.Slope etaSlope = this::etaSlope;
  private final Bdf4Sweep.Slope stateSlope = this::stateSlope;
  private double[][] hessians = {};
  private double[][] eta = {};
  private double[][] stateResidual = {};
  private double[] h = {};
  private int steps;
  private boolean coupled;

  /** The correction; the caller sets its last state between the two sweeps. */
  final Iterate change;

  NewtonStep(Structure s, Linearisation along, Residuals residuals) {
    this.s = s;
    this.along = along;
    this.residuals = residuals;
    sweep = new Bdf4Sweep(s.n);
    etaRows = new NodeRows(s.n);
    zeroRows = new NodeRows(s.n);
    change = new Iterate(s.n);
    drive = new double[s.n];
    control = new double[s.m];
  }

  /** Sets the Riccati solution to use, and whether that included the curvature. */
  void use(Mesh mesh, double[][] riccati, boolean withCurvature) {
    h = mesh.h();
    steps = mesh.steps();
    hessians = riccati;
    coupled = withCurvature && s.coupled();
    change.resize(steps);
  }

  /** Sweeps forward. Returns eta at the last node. */
  double[] forward(Arrival arrival, Iterate path) {
    eta = etaRows.upTo(steps);
    stateResidual = residuals.ofState;
    arrival.gradientAt(path.x[0], eta[0]);
    for (int i = 0; i < s.n; i++) {
      eta[0][i] -= path.lambda[0][i];
    }
    sweep.solveRoughly(etaSlope, eta, 0, steps);
    return eta[steps];
  }

  /** Stands for the forward sweep on a path that solves its equations. */
  void assumeSolved() {
    eta = zeroRows.upTo(steps);
    stateResidual = eta;
  }

  /** Sweeps backward from the last state of {@link #change}. */
  void backward() {
    findCostate(steps, change.x[steps]);
    sweep.solveRoughly(stateSlope, change.x, steps, 0);
  }

  private void etaSlope(int k, double[] y, double[] slope) {
    double[] values = along.jacobian[k];
    System.arraycopy(residuals.ofCostate[k], 0, slope, 0, s.n);
    System.arraycopy(stateResidual[k], 0, drive, 0, s.n);
    Arrays.fill(control, 0);
    s.f.multiplyTransposed(values, h[k], y, control);
    s.weigh(control);
    s.f.multiply(values, 1, control, drive);
    s.multiplyTransposedA(values, -h[k], y, slope);
    if (coupled) {
      s.b.multiply(along.curvature[k], -1, control, slope);
    }
    s.kernels.multiplyVector(s.n, s.n, -1, hessians[k], 0, drive, slope, 0);
  }

  private void stateSlope(int k, double[] y, double[] slope) {
    double[] values = along.jacobian[k];
    findCostate(k, y);
    Arrays.fill(control, 0);
    s.f.multiplyTransposed(values, h[k], change.lambda[k], control);
    if (coupled) {
      s.b.multiplyTransposed(along.curvature[k], h[k], y, control);
    }
    s.weigh(control);
    System.arraycopy(stateResidual[k], 0, slope, 0, s.n);
    s.f.multiply(values, 1, control, slope);
    s.multiplyA(values, h[k], y, slope);
  }

  private void findCostate(int k, double[] state) {
    System.arraycopy(eta[k], 0, change.lambda[k], 0, s.n);
    s.kernels.multiplyVector(s.n, s.n, 1, hessians[k], 0, state, change.lambda[k], 0);
  }
}
