package org.mortensen.internal.solver.sequential;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import org.mortensen.internal.model.Model;
import org.mortensen.internal.problem.ProblemDefinition;
import org.mortensen.internal.record.Horizon;
import org.mortensen.internal.record.Measurements;
import org.mortensen.internal.record.Readings;
import org.mortensen.internal.record.Trajectory;
import org.mortensen.internal.solver.sample.Sample;
import org.mortensen.internal.solver.sample.SamplePoint;
import org.mortensen.internal.support.execution.Execution;

/** Short ways to set up and compare runs. */
final class Runs {
  static final double TOLERANCE = 1e-5;

  private Runs() {}

  /** Returns a record from rows that hold the time, the outputs and then the inputs. */
  static Measurements record(ProblemDefinition problem, double[]... rows) {
    Readings readings = new Readings(problem.layout().channels());
    for (double[] row : rows) {
      readings.add(row[0], outputs(problem, row), inputs(problem, row));
    }
    return problem.accept(readings.measurements(Horizon.ALL_ROWS, "test"));
  }

  static void add(RowFilter filter, ProblemDefinition problem, double... row) {
    filter.add(row[0], outputs(problem, row), inputs(problem, row));
  }

  private static double[] outputs(ProblemDefinition problem, double[] row) {
    return Arrays.copyOfRange(row, 1, 1 + problem.model().outputs());
  }

  private static double[] inputs(ProblemDefinition problem, double[] row) {
    return Arrays.copyOfRange(row, 1 + problem.model().outputs(), row.length);
  }

  static SequentialResult exact(ProblemDefinition problem, Measurements record) {
    return Sequential.exact(problem.model(), record, TOLERANCE, false, Execution.silent());
  }

  static SequentialResult exact(ProblemDefinition problem) {
    return exact(problem, problem.measurements(Optional.empty()));
  }

  static List<Sample> sample(
      Model model,
      Measurements record,
      double tolerance,
      List<SamplePoint> points,
      Execution execution) {
    return new SequentialValue(model, record, tolerance, false, execution).sample(points);
  }

  static RowFilter filter(ProblemDefinition problem, Execution execution) {
    boolean[] held = new boolean[problem.model().inputs()];
    return RowFilter.exact(
        problem.model(), held, OptionalDouble.empty(), TOLERANCE, false, execution);
  }

  /** Returns the largest difference of the states, in units of the expected std plus a floor. */
  static double sigmas(double[][] found, Trajectory expected, double floor) {
    double[][] std = expected.std().orElseThrow();
    double worst = 0;
    for (int k = 0; k < found.length; k++) {
      for (int i = 0; i < found[k].length; i++) {
        double miss = Math.abs(found[k][i] - expected.states()[k][i]);
        worst = Math.max(worst, miss / (std[k][i] + floor));
      }
    }
    return worst;
  }

  /** Returns the largest relative difference of the std values, of those above a floor. */
  static double stdError(Trajectory found, Trajectory expected, double floor) {
    double[][] std = expected.std().orElseThrow();
    Trajectory asStates = new Trajectory(expected.times(), std, expected.std());
    return sigmas(found.std().orElseThrow(), asStates, floor);
  }
}
