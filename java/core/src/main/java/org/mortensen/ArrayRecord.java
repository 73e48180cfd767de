package org.mortensen;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.mortensen.internal.model.Variables;
import org.mortensen.internal.model.expression.Spelling;
import org.mortensen.internal.problem.ProblemDefinition;
import org.mortensen.internal.record.Measurements;
import org.mortensen.internal.record.Readings;
import org.mortensen.run.BadInputException;

/** A copy of the arrays that a caller gave as the record. */
final class ArrayRecord {
  private final double[] times;
  private final Map<String, double[]> signals = new HashMap<>();

  ArrayRecord(double[] times, Map<String, double[]> signals) {
    this.times = times.clone();
    signals.forEach(
        (name, values) -> {
          if (values.length != times.length) {
            throw new BadInputException(
                "'%s' has %s values for %s times. Give NaN for a missing value."
                    .formatted(name, values.length, times.length));
          }
          this.signals.put(name, values.clone());
        });
  }

  void requireFit(ProblemDefinition problem) {
    List<String> names = new ArrayList<>(problem.model().variables().outputs());
    names.addAll(problem.model().variables().inputs());
    for (String name : signals.keySet()) {
      if (!names.contains(name)) {
        throw new BadInputException(
            "'%s' is neither an output nor an input. %s"
                .formatted(name, Spelling.suggest(name, names, "Leave it out of the data.")));
      }
    }
    names.removeAll(signals.keySet());
    if (!names.isEmpty()) {
      throw new BadInputException("The data lack " + names + ". Give an array for each.");
    }
  }

  Measurements measurements(ProblemDefinition problem) {
    requireFit(problem);
    if (problem.layout().arrangement().run().isPresent()) {
      throw new BadInputException(
          "run in [data] names a column, and arrays have none for it. Give the data as a table.");
    }
    Variables variables = problem.model().variables();
    Readings readings = new Readings(problem.layout().channels());
    for (int row = 0; row < times.length; row++) {
      readings.add(times[row], values(variables.outputs(), row), values(variables.inputs(), row));
    }
    return problem.accept(readings.measurements(problem.layout().horizon(), "data"));
  }

  private double[] values(List<String> names, int row) {
    double[] values = new double[names.size()];
    for (int j = 0; j < values.length; j++) {
      values[j] = Objects.requireNonNull(signals.get(names.get(j)))[row];
    }
    return values;
  }
}
