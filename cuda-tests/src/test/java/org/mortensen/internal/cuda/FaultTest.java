package org.mortensen.internal.cuda;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.mortensen.internal.cuda.StandIn.Count;
import org.mortensen.internal.cuda.StandIn.Setting;
import org.mortensen.internal.sampling.backend.Backend;
import org.mortensen.internal.sampling.backend.LeastSquares.Block;
import org.mortensen.internal.solver.bdf4.OpenLoopProblem;
import org.mortensen.internal.solver.sample.Sample;
import org.mortensen.internal.support.execution.Execution;
import org.mortensen.run.BackendUnavailableException;

/** Injected faults. After each test, {@link StandIn} makes sure that nothing is left allocated. */
@OnStandIn
class FaultTest {
  private final Case duffing = Case.reference("duffing");
  private final List<OpenLoopProblem> batch = duffing.problems(1, 30, 300, 0.2);
  private final List<Sample> expected = duffing.onCpu(batch, Case.TIGHT);
  private final Execution execution = Execution.silent();

  @Test
  void piecesAreSizedToTheFreeMemory() {
    double[] whole = Samples.numbers(duffing.onGpu(batch, Case.TIGHT));
    Setting.MEMORY_BYTES.set(1_000_000);
    assertThat(Samples.numbers(duffing.onGpu(batch, Case.TIGHT))).isEqualTo(whole);
    assertThat(Count.REFUSED_ALLOCATIONS.get()).isZero();
  }

  @Test
  void piecesAreHalvedWhenMemoryIsRefused() {
    double[] whole = Samples.numbers(duffing.onGpu(batch, Case.TIGHT));
    leaveOnly(600_000);
    assertThat(Samples.numbers(duffing.onGpu(batch, Case.TIGHT))).isEqualTo(whole);
    assertThat(Count.REFUSED_ALLOCATIONS.get()).isBetween(2L, 4L);
  }

  @Test
  void factorisationsAreHalvedWhenMemoryIsRefused() {
    List<Block> blocks = new ArrayList<>(Blocks.small(200));
    blocks.add(Blocks.large());
    leaveOnly(400_000);
    try (Backend backend = duffing.cuda(execution)) {
      Blocks.assertTriangles(blocks, backend.leastSquares().triangularise(blocks));
    }
    assertThat(Count.REFUSED_ALLOCATIONS.get()).isGreaterThan(3);
    assertThat(Count.BATCHED_FACTORISATIONS.get()).isGreaterThan(2);
    assertThat(Count.PRODUCTS.get()).isGreaterThan(9);
  }

  @ParameterizedTest
  @CsvSource({
    "MEMORY_BYTES, 1000, CUDA_ERROR_OUT_OF_MEMORY",
    "FAILING_LAUNCH, 1, CUDA_ERROR_LAUNCH_FAILED",
    "FAILING_LAUNCH, 3, CUDA_ERROR_LAUNCH_FAILED",
    "WRONG_FROM_DOWNLOAD, 1, disagrees with the CPU",
    "DRIVER_VERSION, 11080, only CUDA 11.8",
    "CAPABILITY, 37, too old"
  })
  void cudaStopsWithTheReasonAndAutoFinishesOnTheCpu(Setting fault, long value, String reason) {
    List<Sample> delivered = Collections.synchronizedList(new ArrayList<>());
    fault.set(value);
    assertThatThrownBy(
            () -> {
              try (Backend backend = duffing.cuda(execution)) {
                backend.sampler().sample(batch, Case.TIGHT, (sample, i) -> delivered.add(sample));
              }
            })
        .isInstanceOf(BackendUnavailableException.class)
        .hasMessageContaining(reason);
    assertThat(delivered).isEmpty();
    assertThat(StandIn.violations()).isEmpty();

    StandIn.reset();
    fault.set(value);
    try (Backend backend = duffing.auto(execution)) {
      List<Sample> samples = backend.sampler().sample(batch, Case.TIGHT);
      assertThat(Samples.numbers(samples)).isEqualTo(Samples.numbers(expected));
      assertThat(backend.name()).isEqualTo("cpu");
    }
    assertThat(execution.warnings()).singleElement().asString().contains(reason, "CPU finished");
  }

  @Test
  void aDeviceThatGoesWrongLaterIsCaughtBeforeItsSamplesAreHandedOn() {
    Setting.MEMORY_BYTES.set(1_000_000);
    List<Sample> samples = new ArrayList<>(Collections.nCopies(batch.size(), null));
    try (Backend backend = duffing.auto(execution)) {
      backend
          .sampler()
          .sample(
              batch,
              Case.TIGHT,
              (sample, i) -> {
                Setting.WRONG_FROM_DOWNLOAD.set(1);
                assertThat(samples.set(i, sample)).isNull();
              });
    }
    assertThat(Samples.difference(expected, samples)).isLessThan(1e-8);
    assertThat(execution.warnings()).singleElement().asString().contains("disagrees");
  }

  @Test
  void aWrongFitIsCaught() {
    Setting.WRONG_FROM_DOWNLOAD.set(1);
    List<Block> blocks = Blocks.small(3);
    try (Backend backend = duffing.cuda(execution)) {
      assertThatThrownBy(() -> backend.leastSquares().triangularise(blocks))
          .isInstanceOf(BackendUnavailableException.class)
          .hasMessageContaining("residual");
    }
    try (Backend backend = duffing.auto(execution)) {
      Blocks.assertTriangles(blocks, backend.leastSquares().triangularise(blocks));
      assertThat(backend.name()).isEqualTo("cpu");
    }
    assertThat(execution.warnings()).singleElement().asString().contains("residual");
  }

  /** Fails each call to the driver and to cuBLAS in turn, until a run ends before that call. */
  @Test
  void aFailureOfAnyCallLeavesNothingAllocated() {
    List<Block> blocks = List.of(Blocks.small(1).get(0), Blocks.random(40, 1, 11, 12_000, 0));
    for (int call = 1; ; call++) {
      StandIn.reset();
      Setting.DEVICES.set(2);
      Setting.FAILING_CALL.set(call);
      Execution run = Execution.silent();
      try (Backend backend = duffing.auto(run)) {
        List<Sample> samples = backend.sampler().sample(batch.subList(0, 2), Case.TIGHT);
        assertThat(Samples.difference(expected.subList(0, 2), samples)).isLessThan(1e-8);
        assertThat(backend.leastSquares().triangularise(blocks)).hasSize(2);
      }
      assertThat(StandIn.violations()).as("call %d", call).isEmpty();
      if (Count.CALLS.get() < call) {
        assertThat(run.warnings()).isEmpty();
        assertThat(Count.PRODUCTS.get()).isPositive();
        return;
      }
      assertThat(run.warnings()).as("call %d", call).hasSize(1);
    }
  }

  private static void leaveOnly(long bytes) {
    Setting.MEMORY_BYTES.set(1L << 30);
    Setting.HIDDEN_BYTES.set((1L << 30) - bytes);
  }
}
