package org.mortensen.internal.estimation.results;

import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import org.mortensen.internal.estimation.MethodChoice;
import org.mortensen.internal.estimation.RunOptions;
import org.mortensen.internal.model.Model;
import org.mortensen.internal.problem.Method;
import org.mortensen.internal.problem.ProblemDefinition;
import org.mortensen.internal.record.Channels;
import org.mortensen.internal.solver.sequential.RowFilter;
import org.mortensen.internal.support.execution.Execution;
import org.mortensen.run.BackendUnavailableException;
import org.mortensen.run.BadInputException;

/** The running result of a stream of rows, with the settings that it was started with. */
public record RowEstimate(Model model, Method method, double tolerance, RowFilter filter) {

  /** Starts the filter that a problem and the options ask for, if they suit a stream. */
  public static RowEstimate start(
      ProblemDefinition problem, RunOptions options, Execution execution) {
    Method method = MethodChoice.of(problem, options, false, execution);
    requireStreamable(problem, method, options);
    List<Channels.Input> inputs = problem.layout().channels().inputs();
    boolean[] linear = new boolean[inputs.size()];
    for (int j = 0; j < linear.length; j++) {
      linear[j] = inputs.get(j).linearHold();
    }
    Model model = problem.model();
    OptionalDouble start = problem.layout().horizon().start();
    double tolerance = options.tolerance().orElse(problem.method().tolerance());
    RowFilter filter =
        method == Method.EKF
            ? RowFilter.ekf(model, linear, start, tolerance, execution)
            : RowFilter.exact(
                model, linear, start, tolerance, problem.method().search(), execution);
    return new RowEstimate(model, method, tolerance, filter);
  }

  /** Summarises the rows so far, for a table of the given number of rows. */
  public Summary summary(long rows, Execution execution) {
    return new Summary(
        method,
        "cpu",
        tolerance,
        filter.estimatedError(),
        Optional.empty(),
        0,
        0,
        model.variables().states(),
        rows,
        Summary.Parameter.among(model.variables(), filter.estimate(), filter.std()),
        Optional.of(filter.diagnostics()),
        filter.evidence(),
        execution.warnings(),
        execution.seconds());
  }

  private static void requireStreamable(
      ProblemDefinition problem, Method method, RunOptions options) {
    if (problem.layout().horizon().continuous()) {
      throw new BadInputException(
          problem.source()
              + ": a stream needs discrete sampling, and this problem's is continuous. Read the"
              + " data from a file, or set data.sampling=discrete with each output's std that of"
              + " one reading.");
    }
    if (!problem.model().variables().assumptions().fitted().isEmpty()) {
      throw new BadInputException(
          problem.source()
              + ": fit = true needs the whole record, and a stream has only its past. Fit the noise"
              + " on a file, and write the std values that it finds into the problem.");
    }
    if (method != Method.EXACT && method != Method.EKF) {
      throw new BadInputException(
          "the method " + method.label() + " needs continuous sampling. Stream with exact or ekf.");
    }
    if (options.backend() == RunOptions.BackendChoice.CUDA) {
      throw new BackendUnavailableException(
          "a stream is estimated on the CPU. Choose the back end auto or cpu.");
    }
  }
}
