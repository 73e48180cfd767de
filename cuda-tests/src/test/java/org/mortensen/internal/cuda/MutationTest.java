package org.mortensen.internal.cuda;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.mortensen.internal.cuda.StandIn.Count;
import org.mortensen.internal.cuda.StandIn.Setting;
import org.mortensen.internal.cuda.qr.QrKernels;
import org.mortensen.internal.cuda.source.ModelKernel;
import org.mortensen.internal.sampling.backend.Backend;
import org.mortensen.internal.sampling.backend.LeastSquares.Block;
import org.mortensen.internal.solver.bdf4.OpenLoopProblem;
import org.mortensen.internal.solver.bdf4.SolverSettings;
import org.mortensen.internal.support.execution.Execution;
import org.mortensen.run.BackendUnavailableException;

/**
 * The kernels give the same bits in every order of the threads, and stop doing so if any one
 * barrier is removed or any two neighbouring arguments are swapped.
 */
@OnStandIn
class MutationTest {
  private static final int ORDERS = 3;
  private static final int LITTLE_SHARED_MEMORY = 8000;

  private final Case ring = Case.model("ring");
  private final List<OpenLoopProblem> batch = ring.problems(0.3, 10, 2, 0.1);
  private final SolverSettings settings = new SolverSettings(SolverSettings.Solver.NEWTON, 1e-7);

  @Test
  void everyBarrierOfTheSweepsIsNeeded() {
    String source = ModelKernel.of(ring.model(), LITTLE_SHARED_MEMORY).source();
    Supplier<double[]> slabs =
        () -> {
          Setting.SHARED_BYTES.set(LITTLE_SHARED_MEMORY);
          return solve();
        };
    List<Integer> lines = barriers(source);
    lines.removeAll(needed(this::solve, lines));
    lines.removeAll(needed(slabs, lines));
    assertThat(lines).as("the lines of barriers whose removal went unnoticed").isEmpty();
  }

  @Test
  void everyBarrierOfThePanelsIsNeeded() {

    List<Integer> lines = barriers(QrKernels.SOURCE);
    assertThat(needed(() -> factorise(List.of(wide())), lines)).isEqualTo(lines);
  }

  @Test
  void noArgumentsOfTheSweepsCanBeSwapped() {
    assertSwapsAreNoticed(this::solve, 1);
  }

  @Test
  void noArgumentsOfTheFactorisationsCanBeSwapped() {
    Supplier<double[]> work = () -> factorise(Blocks.small(3));
    for (int launch = 1; launch <= 4; launch++) {
      assertSwapsAreNoticed(work, launch);
    }
    assertSwapsAreNoticed(() -> factorise(List.of(wide())), 2);
  }

  /** Returns a block that takes the panel kernel, at little cost. */
  private static Block wide() {
    return Blocks.random(300, 3, 3, 240, 0);
  }

  private double[] solve() {
    return Samples.numbers(ring.onGpu(batch, settings));
  }

  private double[] factorise(List<Block> blocks) {
    try (Backend backend = ring.cuda(Execution.silent())) {
      List<double[]> triangles = backend.leastSquares().triangularise(blocks);
      return triangles.stream().flatMapToDouble(Arrays::stream).toArray();
    }
  }

  private static List<Integer> barriers(String source) {
    List<String> lines = source.lines().toList();
    List<Integer> found = new ArrayList<>();
    for (int i = 0; i < lines.size(); i++) {
      if (lines.get(i).matches(".*(__syncthreads|TEAM_BARRIER)\\(\\);.*")) {
        found.add(i + 1);
      }
    }
    assertThat(found).isNotEmpty();
    return found;
  }

  /** Returns those of the lines whose barrier the work cannot do without. */
  private static List<Integer> needed(Supplier<double[]> work, List<Integer> lines) {
    StandIn.reset();
    double[] expected = work.get();
    List<Integer> reached = Arrays.stream(StandIn.barrierLines()).boxed().toList();
    assertThat(changes(work, expected, Map.of())).as("a race in the unchanged kernel").isFalse();
    return lines.stream()
        .filter(reached::contains)
        .filter(line -> changes(work, expected, Map.of(Setting.SKIPPED_BARRIER, line)))
        .toList();
  }

  private static void assertSwapsAreNoticed(Supplier<double[]> work, int launch) {
    StandIn.reset();
    Setting.SWAPPED_LAUNCH.set(launch);
    Setting.SWAPPED_ARGUMENT.set(Integer.MAX_VALUE);
    double[] expected = work.get();
    long parameters = Count.PARAMETERS.get();
    assertThat(parameters).isGreaterThan(1);
    for (int first = 0; first + 1 < parameters; first++) {
      var swap = Map.of(Setting.SWAPPED_LAUNCH, launch, Setting.SWAPPED_ARGUMENT, first);
      assertThat(changes(work, expected, swap)).as("launch %d, from %d", launch, first).isTrue();
    }
  }

  /** Returns whether the work fails, or gives other numbers, in some order of the threads. */
  private static boolean changes(
      Supplier<double[]> work, double[] expected, Map<Setting, Integer> mutation) {
    return IntStream.range(0, ORDERS)
        .anyMatch(
            order -> {
              StandIn.reset();
              mutation.forEach(Setting::set);
              Setting.THREAD_ORDER.set(order);
              // A mutant that never ends is noticed too.
              Setting.FAILING_LAUNCH.set(1000);
              try {
                return !Arrays.equals(work.get(), expected) || !StandIn.violations().isEmpty();
              } catch (BackendUnavailableException e) {
                return true;
              } finally {
                StandIn.reset();
              }
            });
  }
}
