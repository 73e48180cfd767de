package org.mortensen.internal.estimation.results;

import java.util.ArrayList;
import java.util.List;
import org.mortensen.internal.fit.Slice;
import org.mortensen.internal.fit.ValuePolynomial;
import org.mortensen.internal.solver.sample.Sample;
import org.mortensen.internal.solver.sample.Status;

/** The layout of a table of V: the point, V, its gradient, and its Hessian's upper triangle. */
public final class ValueTable {
  private ValueTable() {}

  public static List<String> columns(List<String> states) {
    List<String> columns = new ArrayList<>(TableWriter.columns(states, false));
    columns.add("V");
    states.forEach(state -> columns.add("dV(" + state + ")"));
    for (int i = 0; i < states.size(); i++) {
      for (int j = i; j < states.size(); j++) {
        columns.add("d2V(" + states.get(i) + ";" + states.get(j) + ")");
      }
    }
    return columns;
  }

  /** Adds the cells of a point. All but the point itself are NaN where its solve failed. */
  public static void addCells(TableWriter table, double time, double[] point, Sample sample) {
    int n = point.length;
    table.numbers(time).numbers(point).numbers(sample.value()).numbers(sample.gradient());
    for (int i = 0; i < n; i++) {
      for (int j = i; j < n; j++) {
        table.numbers(sample.converged() ? sample.hessian()[i * n + j] : Double.NaN);
      }
    }
  }

  /** Returns a polynomial's value and derivatives in the form of a solved sample. */
  public static Sample evaluate(ValuePolynomial polynomial, double time, double[] point) {
    Slice.Jet jet = polynomial.at(time).jet(point);
    return new Sample(Status.CONVERGED, time, point, jet.value(), jet.gradient(), jet.hessian());
  }
}
