package org.mortensen.internal.report;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import org.mortensen.internal.estimation.Estimation;
import org.mortensen.internal.model.Variables;
import org.mortensen.internal.record.Trajectory;
import org.mortensen.internal.report.html.TextTable;
import org.mortensen.internal.solver.sequential.Evidence;

/** The table of the states and parameters at the last time. */
final class FinalEstimate {
  private FinalEstimate() {}

  static TextTable of(Estimation run) {
    List<String> header = new ArrayList<>(List.of("Name", "Estimate", "Std"));
    List<Trajectory> others = new ArrayList<>();
    addColumn(header, others, "EKF", run.ekf());
    addColumn(header, others, "Truth", run.measurements().truth());
    Evidence evidence = run.evidence();
    StringBuilder caption =
        new StringBuilder("At t = " + Digits.significant(run.measurements().end(), 12) + ".");
    for (int k = 0; k < evidence.rivals().size(); k++) {
      Evidence.Rival rival = evidence.rivals().get(k);
      header.add("Rival " + (k + 1));
      others.add(
          new Trajectory(
              new double[] {run.measurements().end()},
              new double[][] {rival.state()},
              Optional.empty()));
      caption.append(" Rival ").append(k + 1).append(" is another minimum of V, higher by ");
      caption.append(Digits.significant(rival.energy() - evidence.energy(), 3)).append('.');
    }
    Variables variables = run.model().variables();
    Trajectory estimate = run.estimate();
    int n = variables.states().size();
    List<List<String>> rows = new ArrayList<>();
    for (int k = 0; k < n; k++) {
      int state = Math.floorMod(k - variables.estimatedParameters(), n); // parameters first
      double std = estimate.std().isPresent() ? last(estimate.std().get(), state) : Double.NaN;
      List<String> row = new ArrayList<>(List.of(variables.states().get(state)));
      row.add(Digits.within(last(estimate.states(), state), std));
      row.add(Digits.significant(std, 3));
      for (Trajectory other : others) {
        row.add(Digits.within(last(other.states(), state), std));
      }
      rows.add(row);
    }
    for (Evidence.Level level : evidence.noise()) {
      List<String> row = new ArrayList<>(List.of("std of " + level.name()));
      row.add(Digits.within(level.estimate(), level.std()));
      row.add(Digits.significant(level.std(), 3));
      row.addAll(Collections.nCopies(others.size(), ""));
      rows.add(row);
    }
    return new TextTable("Final estimate", caption.toString(), header, rows);
  }

  private static void addColumn(
      List<String> header, List<Trajectory> columns, String name, Optional<Trajectory> path) {
    if (path.isPresent()) {
      header.add(name);
      columns.add(path.get());
    }
  }

  private static double last(double[][] rows, int state) {
    return rows[rows.length - 1][state];
  }
}
