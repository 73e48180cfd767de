package org.mortensen;

import java.util.List;
import java.util.stream.Stream;
import org.mortensen.internal.model.Variables;
import org.mortensen.internal.solver.sequential.RowFilter;
import org.mortensen.internal.support.execution.Execution;
import org.mortensen.run.BadInputException;
import org.mortensen.run.NoSolutionException;

/**
 * Estimates from rows as they arrive, in bounded memory. It comes from {@link Estimator#stream},
 * holds nothing that needs closing, and is for one thread at a time.
 */
public final class StreamingEstimator {
  private final Variables variables;
  private final RowFilter filter;
  private final Execution execution;

  StreamingEstimator(Variables variables, RowFilter filter, Execution execution) {
    this.variables = variables;
    this.filter = filter;
    this.execution = execution;
  }

  /** Takes a row of a problem without inputs, as {@link #add(double, double[], double[])} does. */
  public void add(double time, double[] outputs) {
    add(time, outputs, new double[0]);
  }

  /**
   * Takes a row. If this throws, the estimator keeps its last good state and can take further rows.
   *
   * @param time at or after the last row's
   * @param outputs in the order of {@link Problem#outputs}; NaN marks a missing reading
   * @param inputs in the order of {@link Problem#inputs}; NaN keeps an input's last value
   * @throws BadInputException if the row cannot be used
   * @throws NoSolutionException if the solve fails
   */
  public void add(double time, double[] outputs, double[] inputs) {
    requireLength(outputs, variables.outputs(), "outputs");
    requireLength(inputs, variables.inputs(), "inputs");
    execution.checkCancelled();
    filter.add(time, outputs.clone(), inputs.clone());
  }

  /**
   * Lets the next row begin another run, with its own clock. The states start from their prior
   * again, and the estimated parameters keep what they have learnt.
   */
  public void startRun() {
    filter.startRun();
  }

  /** Returns the number of rows taken. */
  public long rows() {
    return filter.rows();
  }

  /** Returns the time of the estimate. Before the first row it is the problem's start, or NaN. */
  public double time() {
    return filter.time();
  }

  /** Returns the estimate in the order of {@link Problem#states}: at first, the prior mean. */
  public double[] state() {
    return filter.estimate().clone();
  }

  /** Returns the standard deviation of each state. */
  public double[] std() {
    return filter.std().clone();
  }

  /** Returns the inverse of the Hessian of the value function at the estimate. */
  public double[][] covariance() {
    return SquareMatrix.rows(filter.covariance(), variables.states().size());
  }

  /** Returns the estimated relative error that the numerics leave in the estimates so far. */
  public double estimatedError() {
    return filter.estimatedError();
  }

  /** Returns, for each output, how well the stated noise fits the rows so far. */
  public List<Innovations> innovations() {
    return Innovations.of(filter.diagnostics());
  }

  /** Returns sentences for the user about the rows so far. */
  public List<String> warnings() {
    return Stream.concat(execution.warnings().stream(), filter.diagnostics().warnings().stream())
        .toList();
  }

  private static void requireLength(double[] values, List<String> names, String kind) {
    if (values.length != names.size()) {
      throw new BadInputException(
          "the row has " + values.length + " " + kind + "; give one for each of " + names);
    }
  }
}
