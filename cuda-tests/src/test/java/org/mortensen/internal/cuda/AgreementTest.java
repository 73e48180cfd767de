package org.mortensen.internal.cuda;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.mortensen.internal.cuda.source.ModelKernel;
import org.mortensen.internal.cuda.vendor.Driver;
import org.mortensen.internal.estimation.Estimation;
import org.mortensen.internal.estimation.Pipeline;
import org.mortensen.internal.estimation.RunOptions;
import org.mortensen.internal.estimation.RunOptions.BackendChoice;
import org.mortensen.internal.solver.bdf4.OpenLoopProblem;
import org.mortensen.internal.solver.sample.Sample;
import org.mortensen.internal.solver.sample.Status;
import org.mortensen.internal.support.execution.Execution;

/** The GPU against the CPU, on models that between them take every path of the kernels. */
@OnGpu
class AgreementTest {
  private static final double AGREEMENT = 1e-8;

  @ParameterizedTest
  @CsvSource({"harmonic, 40", "van-der-pol, 40", "duffing, 40", "cucker-smale-40, 3"})
  void samplesOfTheReferenceProblems(String name, int count) {
    Case problem = Case.reference(name);
    List<OpenLoopProblem> batch = new ArrayList<>(problem.problems(0.5, 24, count, 0.2));
    batch.addAll(problem.problems(2, 60, count, 0.2));
    assertThat(agreeing(name, problem, batch)).allMatch(Sample::converged);
  }

  /** At n = 40 a shorter record keeps the samples few, as the stand-ins are slow. */
  @ParameterizedTest
  @CsvSource({"harmonic,", "van-der-pol,", "duffing,", "cucker-smale-40, time.end=1"})
  void estimatesOfTheReferenceProblems(String name, String override) {
    Case problem = override == null ? Case.reference(name) : Case.reference(name, override);
    Estimation expected = estimate(problem, BackendChoice.CPU);
    Estimation found = estimate(problem, BackendChoice.CUDA);
    assertThat(found.backend()).isEqualTo("cuda");
    assertThat(found.samples()).isEqualTo(expected.samples());
    double states = difference(expected.estimate().states(), found.estimate().states());
    double std =
        difference(expected.estimate().std().orElseThrow(), found.estimate().std().orElseThrow());
    System.out.printf("%s: estimates differ by %.1e, and their std by %.1e%n", name, states, std);
    assertThat(Math.max(states, std)).isLessThan(AGREEMENT);
  }

  @ParameterizedTest
  @ValueSource(ints = {25, 100})
  void aModelPastTheSharedMemory(int agents) {
    Case flock = Case.reference("cucker-smale-40", "parameters.N=" + agents);
    int sharedBytes = Driver.devices().get(0).sharedBytes();
    assertThat(ModelKernel.of(flock.model(), sharedBytes).shape().resident()).isFalse();
    assertThat(agreeing("n = " + 4 * agents, flock, flock.problems(0.2, 8, 2, 0.01)))
        .allMatch(Sample::converged);
  }

  @ParameterizedTest
  @CsvSource({"coupled, 20", "ring, 3", "functions, 20"})
  void everyKindOfModelWithAGapInItsRecord(String name, int count) {
    Case problem = Case.model(name).withGap(0.4, 0.7);
    assertThat(agreeing(name, problem, problem.problems(1, 40, count, 0.2)))
        .allMatch(Sample::converged);
  }

  /** With more nodes than threads, the model is evaluated in several passes. */
  @Test
  void aLongGrid() {
    Case ring = Case.model("ring");
    assertThat(agreeing("long", ring, ring.problems(2, 150, 2, 0.1))).allMatch(Sample::converged);
  }

  /** These need damping and the Gauss-Newton sweep. */
  @Test
  void endsFarFromTheMinimiser() {
    Case duffing = Case.reference("duffing");
    List<Sample> samples = agreeing("far", duffing, duffing.problems(5, 300, 24, 1.5));
    assertThat(samples).filteredOn(Sample::converged).hasSizeGreaterThan(12);
  }

  @Test
  void aFreeEndThatFails() {
    Case stiff = Case.reference("harmonic", "outputs.y.std=1e-3");
    assertThat(agreeing("stiff", stiff, stiff.problems(5, 8, 3, 0.1)))
        .allMatch(sample -> sample.status() == Status.GRID_TOO_COARSE);
  }

  private static List<Sample> agreeing(String name, Case problem, List<OpenLoopProblem> batch) {
    List<Sample> expected = problem.onCpu(batch, Case.TIGHT);
    double difference = Samples.difference(expected, problem.onGpu(batch, Case.TIGHT));
    System.out.printf("%s: samples differ by %.1e%n", name, difference);
    assertThat(difference).isLessThan(AGREEMENT);
    return expected;
  }

  private static Estimation estimate(Case problem, BackendChoice backend) {
    var options =
        new RunOptions(
            Optional.empty(), OptionalDouble.empty(), backend, List.of(), Optional.empty(), false);
    try (var pipeline =
        new Pipeline(problem.definition(), problem.record(), options, Execution.silent())) {
      return pipeline.estimate();
    }
  }

  private static double difference(double[][] expected, double[][] found) {
    return Samples.relative(
        Arrays.stream(expected).flatMapToDouble(Arrays::stream).toArray(),
        Arrays.stream(found).flatMapToDouble(Arrays::stream).toArray(),
        0);
  }
}
