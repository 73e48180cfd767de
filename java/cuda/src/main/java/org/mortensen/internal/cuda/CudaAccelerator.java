package org.mortensen.internal.cuda;

import java.util.List;
import org.mortensen.internal.cuda.vendor.Library;
import org.mortensen.internal.model.Model;
import org.mortensen.internal.record.Signals;
import org.mortensen.internal.sampling.backend.Accelerator;
import org.mortensen.internal.sampling.backend.Backend;
import org.mortensen.internal.support.execution.Execution;

/** The entry to the CUDA back end. */
public final class CudaAccelerator implements Accelerator {
  @Override
  public Backend open(
      Model model,
      Signals signals,
      Backend cpu,
      boolean required,
      List<Integer> devices,
      Execution execution) {
    if (!required && !Library.driverLikely()) {
      return cpu;
    }
    Payoff payoff = required ? Payoff.ALWAYS : new EstimatedPayoff(model, execution.threads());
    return new CheckedBackend(
        cpu, new Gpus(model, signals, devices, required, execution), payoff, execution);
  }
}
