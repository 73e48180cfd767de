package org.mortensen.internal.cuda;

import org.mortensen.internal.sampling.backend.Backend;
import org.mortensen.internal.support.execution.Execution;

@OnGpu
class CudaContractTest extends BackendContract {
  @Override
  Backend open(Case problem, Execution execution) {
    return problem.cuda(execution);
  }

  @Override
  String name() {
    return "cuda";
  }
}
