package org.mortensen.internal.sampling;

import java.util.Optional;
import org.mortensen.internal.estimation.cpu.CpuSampler;
import org.mortensen.internal.problem.MethodSettings;
import org.mortensen.internal.problem.ProblemDefinition;
import org.mortensen.internal.record.Measurements;
import org.mortensen.internal.support.execution.Execution;

final class Sources {
  private Sources() {}

  static OpenLoopSource of(ProblemDefinition problem) {
    return of(problem, Execution.silent());
  }

  static OpenLoopSource of(ProblemDefinition problem, Execution execution) {
    Measurements record = problem.measurements(Optional.empty());
    MethodSettings method = problem.method();
    return new OpenLoopSource(
        problem.model(),
        record,
        new OpenLoopSource.Options(method.tolerance(), method.solver(), method.steps()),
        new CpuSampler(problem.model(), record.signals(), execution),
        execution);
  }
}
