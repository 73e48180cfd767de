package org.mortensen.internal.sampling.backend;

import java.util.List;
import org.mortensen.internal.model.Model;
import org.mortensen.internal.record.Signals;
import org.mortensen.internal.support.execution.Execution;

/** A back end other than the CPU, found through {@link java.util.ServiceLoader}. */
public interface Accelerator {
  /**
   * Opens the back end.
   *
   * @param cpu checks the accelerator's results, and takes its place where it is not required
   * @param required whether a failure throws {@link org.mortensen.run.BackendUnavailableException};
   *     otherwise the CPU does the work, with a warning only if a device was there and failed
   * @param devices the devices to use, or none for all
   */
  Backend open(
      Model model,
      Signals signals,
      Backend cpu,
      boolean required,
      List<Integer> devices,
      Execution execution);
}
