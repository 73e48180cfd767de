package org.mortensen.internal.cuda;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assertions.assertDoesNotThrow;

import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.mortensen.internal.cuda.StandIn.Count;
import org.mortensen.internal.cuda.StandIn.Setting;
import org.mortensen.internal.sampling.backend.Backend;
import org.mortensen.internal.solver.bdf4.OpenLoopProblem;
import org.mortensen.internal.solver.bdf4.SolverSettings;
import org.mortensen.internal.solver.sample.Sample;
import org.mortensen.internal.support.execution.Execution;
import org.mortensen.run.BackendUnavailableException;
import org.mortensen.run.Progress;

/** Which devices are used, and when. */
@OnStandIn
class DevicesTest {
  private final Case duffing = Case.reference("duffing");
  private final List<OpenLoopProblem> batch = duffing.problems(1, 30, 60, 0.2);
  private final Execution execution = new Execution(1, Progress.NONE);

  @Test
  void usesEveryDeviceOrThoseNamedWithTheSameResults() {
    double[] expected = Samples.numbers(duffing.onGpu(batch, Case.TIGHT));
    assertThat(onDevices(3, 0b111)).isEqualTo(expected);
    assertThat(onDevices(2, 0b101, 0, 2)).isEqualTo(expected);
  }

  @Test
  void refusesADeviceThatIsNotThere() {
    assertThatThrownBy(() -> duffing.cuda(execution, 0, 4))
        .isInstanceOf(BackendUnavailableException.class)
        .hasMessageContainingAll("GPU 4", "only GPU 0");
  }

  @Test
  void aDriverWithoutDevicesIsNoCauseForAWarning() {
    Setting.DEVICES.set(0);
    assertThatThrownBy(() -> duffing.cuda(execution)).hasMessageContaining("shows no GPU");
    try (Backend backend = duffing.auto(execution)) {
      assertThat(backend.sampler().sample(batch, Case.TIGHT)).allMatch(Sample::converged);
      assertThat(backend.name()).isEqualTo("cpu");
    }
    assertThat(execution.warnings()).isEmpty();
  }

  @Test
  void autoLeavesSmallWorkToTheCpuWithoutTouchingTheDriver() {
    Backend cpu = duffing.cpu(execution);
    try (Backend backend =
        new CudaAccelerator()
            .open(duffing.model(), duffing.record().signals(), cpu, false, List.of(), execution)) {
      assertThat(backend).isNotSameAs(cpu);
      assertThat(backend.sampler().sample(batch, Case.TIGHT)).hasSameSizeAs(batch);
      Blocks.assertTriangles(
          Blocks.small(2), backend.leastSquares().triangularise(Blocks.small(2)));
      assertThat(backend.name()).isEqualTo("cpu");
    }
    assertThat(Count.CALLS.get()).isZero();
  }

  @Test
  void saysCpuUnlessTheDeviceDidTheWork() {
    try (Backend backend = duffing.cuda(execution)) {
      assertThat(backend.name()).isEqualTo("cpu");
      var gradient = new SolverSettings(SolverSettings.Solver.GRADIENT, 1e-6);
      assertThat(backend.sampler().sample(batch.subList(0, 2), gradient)).hasSize(2);
      assertThat(backend.leastSquares().triangularise(Blocks.small(1))).hasSize(1);
      assertThat(backend.name()).isEqualTo("cpu");
    }
    assertThat(execution.warnings()).singleElement().asString().contains("gradient solver");
  }

  /** The second is newer than NVRTC, and gets PTX. */
  @ParameterizedTest
  @ValueSource(ints = {52, 120})
  void compilesForTheDeviceFound(int capability) {
    Setting.CAPABILITY.set(capability);
    List<Sample> samples = duffing.onGpu(batch, Case.TIGHT);
    assertThat(Samples.difference(duffing.onCpu(batch, Case.TIGHT), samples)).isLessThan(1e-8);
  }

  /** Each device waits with its first piece until all have one, so that none is left out. */
  private double[] onDevices(int count, long mask, Integer... named) {
    StandIn.reset();
    Setting.DEVICES.set(3);
    CountDownLatch busy = new CountDownLatch(count);
    Sample[] samples = new Sample[batch.size()];
    Set<Thread> seen = ConcurrentHashMap.newKeySet();
    try (Backend backend = duffing.cuda(execution, named)) {
      backend
          .sampler()
          .sample(
              batch,
              Case.TIGHT,
              (sample, i) -> {
                samples[i] = sample;
                if (seen.add(Thread.currentThread())) {
                  busy.countDown();
                  assertThat(assertDoesNotThrow(() -> busy.await(5, TimeUnit.MINUTES))).isTrue();
                }
              });
    }
    assertThat(Count.DEVICES_USED.get()).isEqualTo(mask);
    assertThat(StandIn.violations()).isEmpty();
    return Samples.numbers(List.of(samples));
  }
}
