package org.mortensen.internal.cuda;

import org.mortensen.internal.backend.Backend;
import org.mortensen.internal.execution.Execution;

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
