package org.mortensen.internal.solver.sequential;

import org.mortensen.internal.solver.cost.Row;
import org.mortensen.internal.solver.mesh.Audit;
import org.mortensen.internal.solver.mesh.Marcher;
import org.mortensen.internal.solver.mesh.Refiner;
import org.mortensen.internal.solver.path.PathSolver;
import org.mortensen.internal.solver.path.Stage;
import org.mortensen.internal.solver.transition.ErrorScale;

/** Measures from time to time what a {@link Tracker}'s steps cost in accuracy, and steers them. */
final class Auditor {
  /** The steps are audited each time the record has grown by this factor, and at its end. */
  private static final int AUDIT_GROWTH = 4;

  /** The share of the tolerance that the steps may take. */
  private static final double MESH_SHARE = 0.25;

  private final PathSolver solver;
  private final Path path;
  private final Filter filter;
  private final Effort effort;
  private final ErrorAccount account;
  private final Revision.Drafts drafts;

  /** How many rows there were at the last audit. */
  long audited;

  Auditor(
      PathSolver solver,
      Path path,
      Filter filter,
      Effort effort,
      ErrorAccount account,
      Revision.Drafts drafts) {
    this.solver = solver;
    this.path = path;
    this.filter = filter;
    this.effort = effort;
    this.account = account;
    this.drafts = drafts;
  }

  boolean isDue(long rows) {
    return rows >= AUDIT_GROWTH * Math.max(1, audited);
  }

  /** Measures the steps' error in the rows since the last audit, and tightens them if need be. */
  void audit(long rows, ErrorScale scale, boolean last) {
    Stage[] window = path.from(0);
    Audit audit = new Audit(solver, window, scale);
    double[][] errors = audit.filterErrors();
    double sum = 0;
    long left = rows - audited;
    for (int k = window.length - 1; k >= 0 && left > 0; k--) {
      Row row = window[k].row();
      if (row != null) {
        Revision.Draft written = drafts.at(row);
        if (written != null) {
          Audit.toOwnPath(errors[k], window[k], written.std());
        }
        account.addDiscretisation(errors[k]);
        sum += Math.pow(scale.largest(errors[k], window[k].state()), 2);
        left--;
      }
    }
    double excess = Math.sqrt(sum / (rows - audited)) / (MESH_SHARE * effort.path());
    audited = rows;
    if (!last && !(excess <= 1)) {
      tighten(window, scale, audit.localErrors(), excess < 1e3 ? 2 * excess : 2e3);
    }
  }

  private void tighten(Stage[] window, ErrorScale scale, double[] localErrors, double factor) {
    double tolerance = Math.max(1e-2 * Effort.FINEST, Audit.toleranceFor(localErrors, factor));
    Marcher.Tolerance old = filter.tolerance;
    double ahead = Math.max(old.path() / factor, Math.min(old.path(), tolerance));
    filter.tolerance = new Marcher.Tolerance(ahead, old.matrices(), old.hessians());
    filter.marcher = new Marcher(solver.lineariser);
    if (effort.relinearises()) {
      Stage[] finer = new Refiner(solver).refine(window, localErrors, tolerance, scale);
      if (finer != null) {
        double accuracy = 0.2 * effort.estimate();
        var solution =
            solver.solve(
                finer, new PathSolver.Goal(null, scale, accuracy, 1, Double.POSITIVE_INFINITY));
        if (solution.converged()) {
          path.replace(0, solution.window());
        }
      }
    }
  }
}
