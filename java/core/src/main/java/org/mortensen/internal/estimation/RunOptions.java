package org.mortensen.internal.estimation;

import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import org.mortensen.internal.problem.Method;

/**
 * What the caller chooses, over what the problem file says.
 *
 * @param devices the GPUs to use, or none for all
 * @param store the folder that keeps samples between runs
 * @param comparisons whether to compute what only the report shows: the EKF and a slice of V
 */
public record RunOptions(
    Optional<Method> method,
    OptionalDouble tolerance,
    BackendChoice backend,
    List<Integer> devices,
    Optional<Path> store,
    boolean comparisons) {

  /** The problem file's settings, on the CPU. */
  public static final RunOptions DEFAULT =
      new RunOptions(
          Optional.empty(),
          OptionalDouble.empty(),
          BackendChoice.CPU,
          List.of(),
          Optional.empty(),
          false);

  /** Where the heavy work runs. */
  public enum BackendChoice {
    AUTO,
    CPU,
    CUDA
  }

  public RunOptions with(Method other) {
    return new RunOptions(Optional.of(other), tolerance, backend, devices, store, comparisons);
  }
}
