package org.mortensen.internal.cuda;

import org.mortensen.internal.sampling.backend.Backend;
import org.mortensen.internal.support.execution.Execution;

class CpuContractTest extends BackendContract {
  @Override
  Backend open(Case problem, Execution execution) {
    return problem.cpu(execution);
  }

  @Override
  String name() {
    return "cpu";
  }
}
