package org.mortensen.internal.solver.sequential;

import java.util.List;
import org.jspecify.annotations.Nullable;
import org.mortensen.internal.solver.path.PathSolver;

/** Goes back through times of one stretch, and starts each solve from the one before. */
final class Descent {
  private final List<Lead> leads;
  private final PathSolver solver;
  private final double tolerance;
  private final Lead.@Nullable Solved[] later;

  Descent(List<Lead> leads, PathSolver solver, double tolerance) {
    this.leads = leads;
    this.solver = solver;
    this.tolerance = tolerance;
    later = new Lead.Solved[leads.size()];
  }

  /** Returns the lowest of the leads' minimisers at a time, or a failure if there is none. */
  Lead.Solved lowest(double time) {
    Lead.Solved best = solve(0, time);
    for (int k = 1; k < leads.size(); k++) {
      Lead.Solved other = solve(k, time);
      double lowest = best.read(solver, tolerance).value();
      if (Double.isNaN(lowest) || other.read(solver, tolerance).value() < lowest) {
        best = other;
      }
    }
    return best;
  }

  private Lead.Solved solve(int index, double time) {
    Lead lead = leads.get(index);
    Lead.Solved solved = lead.solve(lead.queries(solver, tolerance), time, later[index]);
    later[index] = solved;
    return solved;
  }
}
