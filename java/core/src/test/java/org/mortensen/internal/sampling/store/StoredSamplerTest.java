package org.mortensen.internal.sampling.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.ObjIntConsumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.mortensen.internal.sampling.backend.Sampler;
import org.mortensen.internal.solver.bdf4.Arrival;
import org.mortensen.internal.solver.bdf4.OpenLoopProblem;
import org.mortensen.internal.solver.bdf4.SolverSettings;
import org.mortensen.internal.solver.bdf4.SolverSettings.Solver;
import org.mortensen.internal.solver.bdf4.TimeGrid;
import org.mortensen.internal.solver.sample.Endpoint;
import org.mortensen.internal.solver.sample.Sample;
import org.mortensen.internal.solver.sample.Status;
import org.mortensen.internal.support.execution.Execution;
import org.mortensen.run.Progress;
import org.mortensen.testing.ReferenceTable;

class StoredSamplerTest {
  private static final SolverSettings NEWTON = new SolverSettings(Solver.NEWTON, 1e-8);
  private static final Arrival PRIOR =
      new Arrival(0, new double[] {1, 0}, 0, new double[2], new double[] {4, 1, 1, 9});
  private static final List<OpenLoopProblem> BATCH =
      IntStream.range(0, 6).mapToObj(k -> problem(PRIOR, 1 + k / 3, 16, k, 0)).toList();
  private static final List<Sample> ANSWERS =
      BATCH.stream().map(StoredSamplerTest::answer).toList();

  @TempDir Path store;
  private final AtomicInteger solves = new AtomicInteger();
  private Execution execution = Execution.silent();

  @Test
  void aSecondRunComputesOnlyWhatIsMissing() {
    run().sample(BATCH.subList(1, 4), NEWTON);
    StoredSampler second = run();
    assertAnswers(second);
    assertAnswers(second);
    assertThat(solves).hasValue(3);
    assertThat(second.reused()).isEqualTo(3);
    assertThat(execution.warnings()).isEmpty();
  }

  @Test
  void noChangeToTheQuestionMeetsAStaleSample() {
    run().sample(BATCH, NEWTON);
    OpenLoopProblem known = BATCH.get(0);
    double[] h = PRIOR.hessian();
    List<OpenLoopProblem> changed =
        List.of(
            problem(PRIOR, 1 + 1e-10, 16, 0, 0),
            problem(PRIOR, 1, 17, 0, 0),
            problem(PRIOR, 1, 16, 0, 1e-10),
            new OpenLoopProblem(PRIOR, new TimeGrid(0, 1, 16, 2), known.guess(), known.end()),
            new OpenLoopProblem(PRIOR, known.grid(), known.guess(), Endpoint.offset(new double[2])),
            problem(new Arrival(0, new double[] {1, 1e-10}, 0, new double[2], h), 1, 16, 0, 0),
            problem(new Arrival(0, PRIOR.centre(), 1e-10, new double[2], h), 1, 16, 0, 0),
            problem(new Arrival(0, PRIOR.centre(), 0, new double[] {0, 1e-10}, h), 1, 16, 0, 0),
            problem(
                new Arrival(
                    0, PRIOR.centre(), 0, new double[2], new double[] {4, 1 + 1e-9, 1 + 1e-9, 9}),
                1,
                16,
                0,
                0));
    run().sample(changed, NEWTON);
    assertThat(solves).hasValue(changed.size());

    run().sample(BATCH, new SolverSettings(Solver.GRADIENT, 1e-8));
    assertThat(solves).hasValue(6);
    run().sample(BATCH, new SolverSettings(Solver.NEWTON, 1e-9));
    new StoredSampler(this::solve, store, "other", "signals", execution).sample(BATCH, NEWTON);
    new StoredSampler(this::solve, store, "model", "other", execution).sample(BATCH, NEWTON);
    assertThat(solves).hasValue(18);
  }

  @Test
  void anotherMachinesLastBitsDoNotMatter() {
    run().sample(BATCH, NEWTON);
    Arrival rounded =
        new Arrival(
            0,
            new double[] {Math.nextUp(1.0), -1e-17},
            0,
            new double[] {1e-16, 0},
            new double[] {Math.nextDown(4.0), 1, 1, 9});
    run()
        .sample(List.of(problem(rounded, Math.nextDown(1.0), 16, Math.nextUp(2.0), 1e-16)), NEWTON);
    assertThat(solves).hasValue(0);
  }

  @Test
  void aFileCutAnywhereIsReportedAndLosesOnlyItsEnd() throws IOException {
    run().sample(BATCH, NEWTON);
    Path file = files(store).get(0);
    byte[] whole = Files.readAllBytes(file);
    int entry = (whole.length - SegmentFormat.HEADER_BYTES) / BATCH.size();
    for (int length : new int[] {0, 9, 28, 29, 28 + 2 * entry, 30 + 3 * entry, whole.length - 1}) {
      replaceStoreBy(file, Arrays.copyOf(whole, length));
      assertAnswers(run());
      assertThat(solves).hasValue(6 - Math.max(0, length - SegmentFormat.HEADER_BYTES) / entry);
      assertThat(execution.warnings()).singleElement().asString().contains(file + " is cut short");
    }
  }

  @Test
  void aFlippedBitCostsOneSampleAtMost() throws IOException {
    run().sample(BATCH.subList(0, 5), NEWTON);
    Path file = files(store).get(0);
    byte[] whole = Files.readAllBytes(file);
    for (int at = 0; at < whole.length; at += 53) {
      byte[] damaged = whole.clone();
      damaged[at] ^= 4;
      replaceStoreBy(file, damaged);
      assertAnswers(run());
      assertThat(solves).hasValue(at < SegmentFormat.HEADER_BYTES ? 1 : 2);
      assertThat(execution.warnings()).singleElement().asString().contains(file + " is damaged");
    }
    assertAnswers(run());
    assertThat(execution.warnings()).isEmpty();
  }

  @Test
  void anInterruptedRunKeepsWhatWasFinished() {
    Sampler interrupted =
        (batch, settings, sink) -> {
          Thread.currentThread().interrupt();
          solve(batch.subList(0, 4), settings, sink);
          execution.checkCancelled();
        };
    StoredSampler first = new StoredSampler(interrupted, store, "model", "signals", execution);
    assertThatThrownBy(() -> first.sample(BATCH, NEWTON)).isInstanceOf(CancellationException.class);
    assertThat(Thread.interrupted()).isTrue();
    assertAnswers(run());
    assertThat(solves).hasValue(2);
  }

  @Test
  void aFailedSolveIsTriedAgain() {
    Sampler failing =
        (batch, settings, sink) -> sink.accept(Sample.failed(Status.STALLED, 1, 2), 0);
    StoredSampler first = new StoredSampler(failing, store, "model", "signals", execution);
    assertThat(first.sample(BATCH.subList(0, 1), NEWTON).get(0).status()).isEqualTo(Status.STALLED);
    assertAnswers(run());
    assertThat(solves).hasValue(6);
  }

  @Test
  void manyWritersShareOneFolder() {
    new Execution(6, Progress.NONE)
        .forEach(
            6,
            k ->
                new StoredSampler(this::solve, store, "model", "signals", execution)
                    .sample(BATCH.subList(k / 2, k + 1), NEWTON));
    assertAnswers(run());
    assertThat(solves).hasValue(0);
  }

  @Test
  void aStoreInFormat1StillOpens() throws IOException {
    Path fixture = ReferenceTable.ROOT.resolve("java/core/src/test/resources/store");
    Path file = files(fixture).get(0);
    Catalogue catalogue =
        new Catalogue(
            file.getParent(),
            new SegmentFormat(StoredSampler.key(1, "model", "signals", NEWTON), 2));
    catalogue.refresh();
    assertThat(
            BATCH.stream()
                .map(
                    problem ->
                        catalogue.find(Question.of(problem)).flatMap(catalogue::load).orElseThrow())
                .toList())
        .usingRecursiveComparison()
        .isEqualTo(ANSWERS);
    assertThat(catalogue.faults()).isEmpty();
  }

  /** Starts a new run on the same store, with nothing solved or reported yet. */
  private StoredSampler run() {
    solves.set(0);
    execution = Execution.silent();
    return new StoredSampler(this::solve, store, "model", "signals", execution);
  }

  private void solve(
      List<OpenLoopProblem> batch, SolverSettings settings, ObjIntConsumer<Sample> sink) {
    for (int i = 0; i < batch.size(); i++) {
      solves.incrementAndGet();
      sink.accept(answer(batch.get(i)), i);
    }
  }

  private void replaceStoreBy(Path file, byte[] bytes) throws IOException {
    for (Path old : files(store)) {
      Files.delete(old);
    }
    Files.write(file, bytes);
  }

  private static void assertAnswers(StoredSampler sampler) {
    assertThat(sampler.sample(BATCH, NEWTON)).usingRecursiveComparison().isEqualTo(ANSWERS);
  }

  private static List<Path> files(Path folder) throws IOException {
    try (Stream<Path> all = Files.walk(folder)) {
      return all.filter(Files::isRegularFile).toList();
    }
  }

  private static Sample answer(OpenLoopProblem problem) {
    double[] x = problem.end().values();
    double time = problem.grid().end();
    return new Sample(
        Status.CONVERGED,
        time,
        x,
        x[0] / 3 + time,
        new double[] {x[0], -time},
        new double[] {2, 0.1, 0.1, time});
  }

  static OpenLoopProblem problem(Arrival arrival, double end, int steps, double... point) {
    TimeGrid grid = new TimeGrid(arrival.time(), end, steps, 1);
    double[] path = new double[point.length * (steps + 1)];
    return new OpenLoopProblem(
        arrival,
        grid,
        new org.mortensen.internal.solver.bdf4.Path(grid, path, path),
        Endpoint.fixed(point));
  }
}
