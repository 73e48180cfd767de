package org.mortensen.internal.support.ode;

/** The right side of an ODE that may turn stiff, with the stiff part J of its Jacobian. */
public interface StiffField extends Integrator.Field {
  Jacobian linearise(double time, double[] state);

  /** J at one point. It need not be exact: what it misses only shortens the steps. */
  interface Jacobian {
    /** Returns the rate at which its fastest mode decays. */
    double fastestRate();

    /** Replaces b by the solution x of (I - step J) x = b. */
    void solve(double step, double[] b);
  }
}
