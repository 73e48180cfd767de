package org.mortensen.internal.cuda;

import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.mortensen.internal.cuda.pool.DevicePool;
import org.mortensen.internal.cuda.qr.DeviceLeastSquares;
import org.mortensen.internal.cuda.sweep.DeviceSampler;
import org.mortensen.internal.cuda.vendor.DeviceException;
import org.mortensen.internal.cuda.vendor.DeviceInfo;
import org.mortensen.internal.cuda.vendor.Library;
import org.mortensen.internal.model.Model;
import org.mortensen.internal.record.Signals;
import org.mortensen.internal.support.execution.Execution;
import org.mortensen.run.BackendUnavailableException;

/**
 * The life of a run's GPUs. They open at once if they are required, and otherwise at their first
 * use. After a failure they are closed for good: the run stops, or goes on without them.
 */
final class Gpus implements AutoCloseable {
  /** What the open devices can do. Its results are not yet checked. */
  record Open(DevicePool pool, DeviceSampler sampler, DeviceLeastSquares leastSquares) {}

  private final Model model;
  private final Signals signals;
  private final List<Integer> ordinals;
  private final boolean required;
  private final Execution execution;
  private @Nullable Open open;
  private @Nullable DeviceException failure;

  Gpus(
      Model model, Signals signals, List<Integer> ordinals, boolean required, Execution execution) {
    this.model = model;
    this.signals = signals;
    this.ordinals = ordinals;
    this.required = required;
    this.execution = execution;
    if (required) {
      attempt(unused -> {});
    }
  }

  boolean required() {
    return required;
  }

  synchronized boolean failed() {
    return failure != null;
  }

  /** Does work on the devices. Returns false if they have failed and the CPU must finish it. */
  synchronized boolean attempt(Consumer<Open> work) {
    if (failure == null) {
      try {
        work.accept(open());
        return true;
      } catch (DeviceException e) {
        failure = e;
        close();
      }
    }
    String reason = failure.reason();
    if (required) {
      throw new BackendUnavailableException(
          "the cuda back end cannot be used: "
              + reason
              + ". Run 'mortensen doctor' to see what is needed, or use --backend cpu",
          failure);
    }
    if (failure.kind() != DeviceException.Kind.ABSENT) {
      execution.warn("The CPU finished the run, because " + reason + ". Run 'mortensen doctor'.");
    }
    return false;
  }

  @Override
  public synchronized void close() {
    if (open != null) {
      open.pool().close();
      open = null;
    }
  }

  private Open open() {
    if (open == null) {
      List<DeviceInfo> devices = DevicePool.choose(ordinals);
      Library.NVRTC.load();
      Library.CUBLAS.load();
      DevicePool pool = new DevicePool(devices, execution);
      open = new Open(pool, new DeviceSampler(pool, model, signals), new DeviceLeastSquares(pool));
    }
    return open;
  }
}
