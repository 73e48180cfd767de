package org.mortensen.internal.cuda;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.ObjIntConsumer;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.mortensen.internal.sampling.backend.Backend;
import org.mortensen.internal.sampling.backend.LeastSquares.Block;
import org.mortensen.internal.solver.bdf4.OpenLoopProblem;
import org.mortensen.internal.solver.sample.Endpoint;
import org.mortensen.internal.solver.sample.Sample;
import org.mortensen.internal.solver.sample.SamplePoint;
import org.mortensen.internal.solver.sample.Status;
import org.mortensen.internal.support.execution.Execution;
import org.mortensen.run.Progress;

/** What every back end must do. */
abstract class BackendContract {
  private final Case duffing = Case.reference("duffing");

  abstract Backend open(Case problem, Execution execution);

  abstract String name();

  @ParameterizedTest
  @ValueSource(strings = {"harmonic", "van-der-pol", "duffing", "cucker-smale-40"})
  void matchesTheReferenceValues(String name) throws IOException {
    Case problem = Case.reference(name);
    int n = problem.model().states();
    List<double[]> rows =
        Files.readAllLines(Case.REFERENCES.resolve(name).resolve("value.csv")).stream()
            .skip(1)
            .map(line -> Arrays.stream(line.split(",")).mapToDouble(Double::parseDouble).toArray())
            .toList();
    List<SamplePoint> points =
        rows.stream()
            .map(row -> new SamplePoint(row[0], Endpoint.fixed(Arrays.copyOfRange(row, 1, 1 + n))))
            .toList();
    try (Backend backend = open(problem, Execution.silent())) {
      List<Sample> samples = problem.source(backend).sampleChecked(points).samples();
      assertThat(backend.name()).isEqualTo(name());
      for (int i = 0; i < rows.size(); i++) {
        double[] expected = Arrays.copyOfRange(rows.get(i), 1 + n, rows.get(i).length);
        assertThat(Samples.relative(expected, asRow(samples.get(i)), 0)).isLessThan(1e-5);
      }
    }
  }

  @Test
  void aSampleDoesNotDependOnItsBatch() {
    List<OpenLoopProblem> batch = new ArrayList<>(duffing.problems(1, 20, 35, 0.2));
    batch.addAll(duffing.problems(2, 50, 35, 0.2));
    Collections.swap(batch, 3, 60);
    try (Backend backend = open(duffing, Execution.silent())) {
      List<Sample> together = backend.sampler().sample(batch, Case.TIGHT);
      for (int i : new int[] {0, 3, 34, 60, 69}) {
        List<Sample> alone = backend.sampler().sample(List.of(batch.get(i)), Case.TIGHT);
        assertThat(Samples.numbers(alone)).isEqualTo(Samples.numbers(together.subList(i, i + 1)));
      }
    }
  }

  @Test
  void deliversEachSampleOnce() {
    List<Integer> seen = Collections.synchronizedList(new ArrayList<>());
    try (Backend backend = open(duffing, Execution.silent())) {
      backend.sampler().sample(List.of(), Case.TIGHT, (sample, i) -> seen.add(i));
      backend.sampler().sample(duffing.problems(1, 20, 99, 0.2), Case.TIGHT, (s, i) -> seen.add(i));
    }
    assertThat(seen).containsExactlyInAnyOrderElementsOf(IntStream.range(0, 99).boxed().toList());
  }

  @Test
  void aFailedSolveHasAStatusAndNoNumbers() {
    Case problem = Case.model("functions");
    OpenLoopProblem free = problem.problems(1, 30, 1, 0.1).get(0);
    Endpoint outside = Endpoint.fixed(new double[] {0, -1});
    List<OpenLoopProblem> batch =
        List.of(new OpenLoopProblem(free.arrival(), free.grid(), free.guess(), outside), free);
    try (Backend backend = open(problem, Execution.silent())) {
      List<Sample> samples = backend.sampler().sample(batch, Case.TIGHT);
      assertThat(samples.get(0).converged()).isFalse();
      assertThat(samples.get(0).value()).isNaN();
      assertThat(samples.get(0).hessian()).isEmpty();
      assertThat(samples.get(1).status()).isEqualTo(Status.CONVERGED);
    }
  }

  @Test
  void passesOnAFailureOfTheSinkAndStaysUsable() {
    List<OpenLoopProblem> batch = duffing.problems(1, 20, 5, 0.2);
    RuntimeException full = new IllegalStateException("the disk is full");
    try (Backend backend = open(duffing, Execution.silent())) {
      ObjIntConsumer<Sample> failing =
          (sample, i) -> {
            throw full;
          };
      assertThatThrownBy(() -> backend.sampler().sample(batch, Case.TIGHT, failing)).isSameAs(full);
      assertThat(backend.sampler().sample(batch, Case.TIGHT)).allMatch(Sample::converged);
    }
  }

  @Test
  void stopsWhenCancelled() {
    try (Backend backend = open(duffing, new Execution(2, new CancelAfter(3)))) {
      assertThatThrownBy(
              () -> backend.sampler().sample(duffing.problems(2, 400, 20, 0.2), Case.TIGHT))
          .isInstanceOf(CancellationException.class);
    }
  }

  @Test
  void triangularisesBlocksOfEveryShape() {
    List<Block> blocks = new ArrayList<>(Blocks.small(5));
    blocks.add(2, Blocks.large());
    blocks.add(Blocks.random(1, 1, 1, 1, 1));
    blocks.add(Blocks.random(7, 5, 4, 3, 2));
    blocks.add(Blocks.random(200, 45, 11, 1, 3));
    blocks.add(Blocks.random(7, 2, 1, 300, 4));
    blocks.add(Blocks.random(0, 2, 2, 1, 5));
    assertTriangularises(blocks);
  }

  @Test
  void triangularisesBlocksOfLowRank() {
    List<Block> blocks = List.of(Blocks.large(), Blocks.random(50, 6, 5, 1, 0), Blocks.large());
    for (Block block : blocks) {
      Arrays.fill(block.time(), 1);
    }
    Arrays.fill(blocks.get(0).space(), 1);
    Arrays.fill(blocks.get(2).space(), 0, 20_000, 0);
    assertTriangularises(blocks);
  }

  private void assertTriangularises(List<Block> blocks) {
    try (Backend backend = open(duffing, Execution.silent())) {
      Blocks.assertTriangles(blocks, backend.leastSquares().triangularise(blocks));
      assertThat(backend.name()).isEqualTo(name());
    }
  }

  /** Returns V, its gradient and the upper triangle of its Hessian. */
  private static double[] asRow(Sample sample) {
    int n = sample.point().length;
    DoubleStream upper =
        IntStream.range(0, n * n).filter(e -> e / n <= e % n).mapToDouble(e -> sample.hessian()[e]);
    DoubleStream first =
        DoubleStream.concat(DoubleStream.of(sample.value()), Arrays.stream(sample.gradient()));
    return DoubleStream.concat(first, upper).toArray();
  }

  /** Cancels a run once it has asked so many times. */
  private static final class CancelAfter implements Progress {
    private final AtomicInteger left;

    CancelAfter(int questions) {
      left = new AtomicInteger(questions);
    }

    @Override
    public void update(String stage, long done, long total) {}

    @Override
    public boolean cancelled() {
      return left.decrementAndGet() < 0;
    }
  }
}
