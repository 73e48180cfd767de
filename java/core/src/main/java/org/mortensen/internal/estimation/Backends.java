package org.mortensen.internal.estimation;

import java.util.Optional;
import java.util.ServiceLoader;
import org.mortensen.internal.estimation.RunOptions.BackendChoice;
import org.mortensen.internal.model.Model;
import org.mortensen.internal.record.Signals;
import org.mortensen.internal.sampling.backend.Accelerator;
import org.mortensen.internal.sampling.backend.Backend;
import org.mortensen.internal.support.execution.Execution;
import org.mortensen.run.BackendUnavailableException;

/** Opens the back end that was asked for. */
final class Backends {
  private Backends() {}

  static Backend open(
      Model model, Signals signals, Backend cpu, RunOptions options, Execution execution) {
    if (options.backend() == BackendChoice.CPU) {
      return cpu;
    }
    boolean required = options.backend() == BackendChoice.CUDA;
    Optional<Accelerator> accelerator =
        ServiceLoader.load(Accelerator.class, Accelerator.class.getClassLoader()).findFirst();
    if (accelerator.isEmpty() && required) {
      throw new BackendUnavailableException(
          "the CUDA back end is not on the class path. Add the artifact org.mortensen:mortensen-cuda, or use the CPU back end");
    }
    return accelerator
        .map(found -> found.open(model, signals, cpu, required, options.devices(), execution))
        .orElse(cpu);
  }
}
