package org.mortensen.internal.cuda;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeFalse;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.ServiceLoader;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.mortensen.internal.cuda.source.KernelCache;
import org.mortensen.internal.cuda.source.ModelKernel;
import org.mortensen.internal.cuda.vendor.DeviceInfo;
import org.mortensen.internal.cuda.vendor.Library;
import org.mortensen.internal.model.Instruction;
import org.mortensen.internal.model.Order;
import org.mortensen.internal.model.expression.Operation;
import org.mortensen.internal.problem.ProblemFile;
import org.mortensen.internal.sampling.backend.Accelerator;
import org.mortensen.internal.sampling.backend.Backend;
import org.mortensen.internal.sampling.backend.LeastSquares.Block;
import org.mortensen.internal.solver.bdf4.OpenLoopProblem;
import org.mortensen.internal.solver.sample.Sample;
import org.mortensen.internal.solver.sample.Status;
import org.mortensen.internal.support.execution.Execution;
import org.mortensen.run.BackendUnavailableException;

/** What can be tested with a JDK alone. */
class HostSideTest {
  private static final int SHARED_BYTES = 48 * 1024;

  private final Case duffing = Case.reference("duffing");
  private final Execution execution = Execution.silent();

  @Test
  void withoutADriverAutoIsTheCpuAndCudaSaysWhy() {
    assumeFalse(Library.driverLikely());
    Accelerator found = ServiceLoader.load(Accelerator.class).findFirst().orElseThrow();
    Backend cpu = duffing.cpu(execution);
    var signals = duffing.record().signals();
    assertThat(found.open(duffing.model(), signals, cpu, false, List.of(), execution))
        .isSameAs(cpu);
    assertThat(execution.warnings()).isEmpty();
    assertThatThrownBy(() -> duffing.cuda(execution))
        .isInstanceOf(BackendUnavailableException.class)
        .message()
        .containsPattern("driver|JCuda")
        .hasLineCount(1);
  }

  @Test
  void namesFromTheFileNeverReachTheSource() throws IOException {
    String text = Files.readString(Case.MODELS.resolve("coupled.toml"));
    String renamed =
        text.replaceAll("angle|speed|slip|push|torque|damping|bearing|energy", "__device__$0");
    var model = ProblemFile.parse(renamed, Path.of(""), "renamed", List.of()).model();
    assertThat(ModelKernel.of(model, SHARED_BYTES).source())
        .isEqualTo(ModelKernel.of(Case.model("coupled").model(), SHARED_BYTES).source());
  }

  @Test
  void theKernelsNumberTheStatusesAsJavaDoes() {
    String names = String.join(",\\s*", Stream.of(Status.values()).map(Status::name).toList());
    assertThat(ModelKernel.of(duffing.model(), SHARED_BYTES).source())
        .containsPattern("RUNNING = -1,\\s*" + names + "\\s*}");
  }

  @Test
  void theModelOfFunctionsUsesEveryOperation() {
    assertThat(
            Case.model("functions").model().program(Order.HESSIAN).loops().stream()
                .flatMap(loop -> loop.body().stream())
                .flatMap(
                    step ->
                        step instanceof Instruction.Apply apply
                            ? Stream.of(apply.operation())
                            : Stream.empty()))
        .contains(Operation.values());
  }

  @Test
  void theCacheCompilesOnceForEachSourceAndTargetAndMendsDamage(@TempDir Path folder)
      throws IOException {
    AtomicInteger compilations = new AtomicInteger();
    Supplier<byte[]> compiler = () -> new byte[] {(byte) compilations.incrementAndGet()};
    assertThat(new KernelCache(folder).image("a", "80", compiler)).containsExactly(1);
    assertThat(new KernelCache(folder).image("a", "80", compiler)).containsExactly(1);
    try (Stream<Path> files = Files.list(folder)) {
      Path entry = files.filter(file -> file.toString().endsWith(".bin")).findAny().orElseThrow();
      Files.write(entry, new byte[] {1, 2});
      assertThat(new KernelCache(folder).image("a", "80", compiler)).containsExactly(2);
      assertThat(new KernelCache(folder).image("a", "90", compiler)).containsExactly(3);
      assertThat(new KernelCache(folder).image("b", "80", compiler)).containsExactly(4);
      Path notAFolder = entry.resolve("cache");
      assertThat(new KernelCache(notAFolder).image("a", "80", compiler)).containsExactly(5);
    }
  }

  @Test
  void autoWantsWorkThatIsBothLongAndWide() {
    Case flock = Case.reference("cucker-smale-40");
    OpenLoopProblem problem = flock.problems(5, 100, 1, 0.1).get(0);
    Payoff payoff = new EstimatedPayoff(flock.model(), 8);
    assertThat(payoff.forSamples(Collections.nCopies(200, problem))).isFalse();
    assertThat(payoff.forSamples(Collections.nCopies(4000, problem))).isTrue();
    assertThat(payoff.forSamples(Collections.nCopies(200, problem))).as("once started").isTrue();
    assertThat(payoff.forSamples(List.of(problem.withSteps(1_000_000)))).isFalse();
    assertThat(payoff.forBlocks(Blocks.small(10))).isFalse();
  }

  @Test
  void aRareDisputeOverConvergenceGoesTheWayOfTheCpuAndFrequentOnesAreAMismatch() {
    List<OpenLoopProblem> batch = duffing.problems(1, 20, 30, 0.1);
    List<Sample> right = duffing.onCpu(batch, Case.TIGHT);
    List<Sample> oneFailed = new ArrayList<>(right);
    oneFailed.set(7, Sample.failed(Status.STALLED, 1, 2));
    DeviceInfo device = new DeviceInfo(0, "made up", 80, 1, SHARED_BYTES, 0);
    SampleCheck check = new SampleCheck(duffing.cpu(execution).sampler());
    assertThat(Samples.numbers(check.verified(device, batch, Case.TIGHT, oneFailed)))
        .isEqualTo(Samples.numbers(right));
    List<Sample> allFailed = Collections.nCopies(batch.size(), oneFailed.get(7));
    assertThatThrownBy(() -> check.verified(device, batch, Case.TIGHT, allFailed))
        .hasMessageContainingAll("disagrees", Status.STALLED.cause());
  }

  @Test
  void theCheckOfAFitNoticesOneWrongEntry() {
    Block block = Blocks.small(1).get(0);
    double[] triangle = duffing.cpu(execution).leastSquares().triangularise(List.of(block)).get(0);
    TriangleCheck.verify(block, triangle);
    for (int e = 0; e < triangle.length; e++) {
      double[] wrong = triangle.clone();
      wrong[e] += 1e-6;
      assertThatThrownBy(() -> TriangleCheck.verify(block, wrong)).hasMessageContaining("residual");
    }
  }
}
