package org.mortensen.internal.cuda;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.function.Supplier;
import org.mortensen.internal.cuda.pool.DevicePool;
import org.mortensen.internal.cuda.vendor.DeviceException;
import org.mortensen.internal.cuda.vendor.DeviceInfo;
import org.mortensen.internal.cuda.vendor.Driver;
import org.mortensen.internal.cuda.vendor.Library;
import org.mortensen.internal.cuda.vendor.Nvrtc;
import org.mortensen.internal.support.execution.Execution;
import org.mortensen.run.BackendUnavailableException;
import org.mortensen.run.Progress;

/** Probes each part of the GPU path on its own. */
public final class Diagnosis {
  /**
   * The state of one part.
   *
   * @param remedy how to get the part, if it does not work
   */
  public record Finding(String part, boolean works, String detail, String remedy) {}

  private Diagnosis() {}

  /** Returns the findings. The last is for the back end as a whole. */
  public static List<Finding> probe(List<Integer> devices, Execution execution) {
    List<Finding> findings = new ArrayList<>();
    findings.add(finding("driver", Library.DRIVER.remedy(), () -> "CUDA " + Driver.version()));
    if (findings.get(0).works()) {
      findings.add(
          finding(
              "GPUs",
              "See what nvidia-smi lists, and check CUDA_VISIBLE_DEVICES and --devices.",
              () -> describe(DevicePool.choose(devices))));
    }
    findings.add(library("NVRTC", Library.NVRTC, Nvrtc::version));
    findings.add(library("cuBLAS", Library.CUBLAS, () -> "12"));
    findings.add(
        findings.stream().allMatch(Finding::works)
            ? finding(
                "cuda",
                "Please report this, with the lines above.",
                () -> selfTest(devices, execution))
            : new Finding("cuda", false, "it needs the parts above", ""));
    return findings;
  }

  private static Finding finding(String part, String remedy, Supplier<String> probe) {
    try {
      return new Finding(part, true, probe.get(), "");
    } catch (DeviceException e) {
      return new Finding(part, false, e.reason(), remedy);
    } catch (BackendUnavailableException e) {
      String reason = e.getCause() instanceof DeviceException cause ? cause.reason() : e.toString();
      return new Finding(part, false, reason, remedy);
    }
  }

  private static Finding library(String part, Library library, Supplier<String> version) {
    return finding(
        part,
        library.remedy(),
        () -> {
          library.load();
          return "version " + version.get() + library.foundIn().map(at -> ", in " + at).orElse("");
        });
  }

  private static String describe(List<DeviceInfo> devices) {
    List<String> lines = new ArrayList<>();
    for (DeviceInfo device : devices) {
      lines.add(
          String.format(
              Locale.ROOT,
              "%s: compute capability %.1f, %d multiprocessors, %.1f GB",
              device.label(),
              device.capability() / 10.0,
              device.multiprocessors(),
              device.memoryBytes() / 1e9));
    }
    return String.join("\n", lines);
  }

  private static String selfTest(List<Integer> devices, Execution execution) {
    double difference =
        new Benchmark(devices, new Execution(execution.threads(), Progress.NONE)).selfTest();
    if (!(difference <= Benchmark.AGREEMENT)) {
      throw new DeviceException("a small run differs from the CPU's by " + difference);
    }
    return String.format(Locale.ROOT, "a small run agrees with the CPU to %.1e", difference);
  }
}
