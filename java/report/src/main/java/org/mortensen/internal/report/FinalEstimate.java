package org.mortensen.internal.report;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.mortensen.internal.estimation.Estimation;
import org.mortensen.internal.model.Variables;
import org.mortensen.internal.record.Trajectory;
import org.mortensen.internal.report.html.TextTable;

/** The table of the states and parameters at the last time. */
final class FinalEstimate {
  private FinalEstimate() {}

  static TextTable of(Estimation run) {
    List<String> header = new ArrayList<>(List.of("Name", "Estimate", "Std"));
    List<Trajectory> others = new ArrayList<>();
    addColumn(header, others, "EKF", run.ekf());
    addColumn(header, others, "Truth", run.measurements().truth());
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
    String caption = "At t = " + Digits.significant(run.measurements().end(), 12) + ".";
    return new TextTable("Final estimate", caption, header, rows);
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
