package org.mortensen.internal.solver.transition;

/**
 * Counts one thread's work in rough nanoseconds, from formulas that were fitted to profiles at 2 to
 * 100 states. Budgets use it in place of a clock, so that no result depends on the machine.
 */
public final class Work {
  /**
   * Each iteration of a solve costs about this many stages of a sweep, however short its window.
   */
  private static final int OVERHEAD = 8;

  /** A stage that projects a delayed input takes this much more, and runs without unrolled code. */
  private static final double PROJECTION = 300;

  private final double n;
  private final double field;
  private final double entries;
  private final double allEntries;

  /** A whole number, so that a sum over threads does not depend on who did what. */
  private long done;

  Work(Dynamics dynamics) {
    n = dynamics.n;
    field = 20 + 15 * n + (dynamics.estimatesDelay ? PROJECTION : 0);
    allEntries = dynamics.matrix.entries();
    // Beyond this many entries the Hamiltonian matrix is multiplied as a dense one, which is
    // faster.
    entries = Math.min(dynamics.matrix.entries(), 16 * n + n * n / 8);
  }

  public double done() {
    return done;
  }

  /** Returns the work of evaluating and sweeping a usual explicit step. */
  public double usualEvaluation() {
    return 12 * field + sweep();
  }

  /** Returns that of linearising and factoring one. */
  public double usualFactoring() {
    return 4 * sensitivities() + riccati();
  }

  private double sensitivities() {
    return 2 * field + 0.7 * entries * n;
  }

  private double sweep() {
    return 300 + 60 * n + 4 * n * n;
  }

  private double riccati() {
    return 700 + (200 + 0.4 * n * n) * n;
  }

  /**
   * Returns whether carrying a Hessian by a scheme costs less than factoring a step. A stage of
   * either takes about 6 ns for each entry of the matrix, and a flop 0.05 ns.
   */
  public boolean favoursRiccati(Tableau scheme, Scheme matrices) {
    double model = 6 * allEntries;
    double riccati = scheme.stages * (model + (4 + 0.1 * n) * n * n);
    int own = matrices instanceof Tableau tableau ? tableau.stages : 0;
    return riccati < own * (model + 0.2 * allEntries * n) + 0.7 * n * n * n;
  }

  void addCrossing(Scheme scheme) {
    done += (long) (scheme instanceof Tableau tableau ? tableau.stages * field : 0);
  }

  void addLinearisation(Scheme scheme) {
    done += (long) (scheme instanceof Tableau tableau ? tableau.stages * sensitivities() : 0);
  }

  /** Adds a solve of a Radau step's stage equations, for some right sides. */
  void addSolve(Radau scheme, int blocks, int sides) {
    done += (long) (4 * scheme.stages * (field + blocks * scheme.stages * (1 + 0.3 * sides)));
  }

  void addElimination(Radau scheme, int blocks) {
    done += (long) (8.0 * blocks * scheme.stages * scheme.stages * scheme.stages);
  }

  public void addSweep(int stages) {
    done += (long) ((stages + OVERHEAD) * sweep());
  }

  public void addRiccati() {
    done += (long) riccati();
  }
}
