package org.mortensen.internal.cuda;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.mortensen.internal.cuda.source.KernelCache;
import org.mortensen.internal.cuda.source.ModelKernel;
import org.mortensen.internal.cuda.vendor.Device;
import org.mortensen.internal.cuda.vendor.DeviceArray;
import org.mortensen.internal.cuda.vendor.DeviceInfo;
import org.mortensen.internal.cuda.vendor.Driver;
import org.mortensen.internal.cuda.vendor.Kernel;
import org.mortensen.internal.cuda.vendor.Nvrtc;
import org.mortensen.internal.cuda.vendor.Scope;
import org.mortensen.internal.solver.bdf4.OpenLoopProblem;
import org.mortensen.internal.solver.sample.Sample;

/**
 * A model must round on the device as on the CPU. The double nearest 0.2 is a little above it, so
 * 0.2*5 is 1 when it is rounded, and more than 1 inside a fused multiply-add.
 */
@OnGpu
class RoundingTest {
  /** With a single well, the solves converge from rest. */
  private static final String DUFFING_RATE = "-x1 - 0.3*x2 - x1^3 + v";

  /** No NVRTC knows such a device, so it returns PTX, which can be read. */
  private static final int FUTURE_CAPABILITY = 990;

  /** Without this, the other tests would pass through a stand-in that never fuses. */
  @Test
  void plainArithmeticIsFusedAndIntrinsicsAreNot() {
    String source =
        """
        extern "C" __global__ void __launch_bounds__(1) both(double* x) {
          x[0] = 1.0 - x[0] * x[1];
          x[2] = __dsub_rn(1.0, __dmul_rn(x[2], x[3]));
        }
        """;
    DeviceInfo info = Driver.devices().get(0);
    try (Device device = new Device(info)) {
      Kernel both =
          device.load(KernelCache.compile(source, info.capability())).kernel("both", 1, 0);
      try (Scope scope = device.enter()) {
        DeviceArray x = scope.upload(new double[] {0.2, 5, 0.2, 5});
        scope.run(both, 1, x);
        assertThat(scope.downloadDoubles(x, 4)).containsExactly(-0x1p-54, 5, 0, 5);
      }
    }
  }

  @Test
  void aRootWhoseArgumentReachesZeroAtTheLastNode() {
    assertAgreesAtTimeFive(duffingWith("0.2*sqrt(1 - 0.2*t)"));
  }

  /** Each has a product of its own, since a compiler may leave a shared product unfused. */
  @Test
  void jumpsThatFallOnTheLastNode() {
    assertAgreesAtTimeFive(
        duffingWith(
            "0.1*floor(2 - 0.4*t) + sign(mod(t - 4, 0.2)) + if(4 - 0.8*t < 0, 1, 0)"
                + " + sign(8 - 1.6*t)"));
  }

  /**
   * The real compiler's code for a model alone, written out and as loops. The assembler may still
   * fuse an addition or a product, unless it is marked .rn.
   */
  @ParameterizedTest
  @ValueSource(ints = {1, 6})
  void nvrtcFusesNothingInAModel(int states) {
    Case polynomial = Case.model("polynomial", "parameters.N=" + states);
    String source =
        ModelKernel.of(polynomial.model(), 48 * 1024).source()
            + "extern \"C\" __global__ void model_alone(double* m) { HessianProgram::run(m); }\n";
    String ptx = new String(Nvrtc.compile(source, FUTURE_CAPABILITY).image(), UTF_8);
    assertThat(entry(ptx, "model_alone"))
        .contains("mul.rn.f64", "add.rn.f64")
        .doesNotContain("fma.", "mul.f64", "add.f64", "sub.f64");
    assertThat(entry(ptx, "advance_solves")).contains("fma.rn.f64");
  }

  private static Case duffingWith(String term) {
    return Case.reference("duffing", "states.x2.rate=" + DUFFING_RATE + " + " + term);
  }

  private static void assertAgreesAtTimeFive(Case problem) {
    List<OpenLoopProblem> batch = problem.problems(5, 100, 3, 0.1);
    List<Sample> expected = problem.onCpu(batch, Case.TIGHT);
    assertThat(expected).allMatch(Sample::converged);
    assertThat(Samples.difference(expected, problem.onGpu(batch, Case.TIGHT))).isLessThan(1e-8);
  }

  private static String entry(String ptx, String name) {
    int start = ptx.indexOf(".entry " + name);
    return ptx.substring(start, ptx.indexOf("\n}\n", start));
  }
}
