package org.mortensen.internal.cuda;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.mortensen.internal.cuda.StandIn.Count;
import org.mortensen.internal.estimation.Estimation;
import org.mortensen.internal.estimation.Pipeline;
import org.mortensen.internal.estimation.RunOptions;
import org.mortensen.internal.estimation.RunOptions.BackendChoice;
import org.mortensen.internal.fit.Contact;
import org.mortensen.internal.fit.HyperbolicCross;
import org.mortensen.internal.fit.Node;
import org.mortensen.internal.fit.OrthogonalDesign;
import org.mortensen.internal.fit.PairedFit;
import org.mortensen.internal.fit.PairedNodes;
import org.mortensen.internal.fit.Slice;
import org.mortensen.internal.fit.Weights;
import org.mortensen.internal.sampling.backend.Backend;
import org.mortensen.internal.sampling.backend.LeastSquares.Block;
import org.mortensen.internal.solver.sample.Endpoint;
import org.mortensen.internal.solver.sample.Sample;
import org.mortensen.internal.solver.sample.SamplePoint;
import org.mortensen.internal.support.execution.Execution;

/** The large fit through the GPU's factorisations, and the blocks that suit each of them. */
@OnGpu
class LargeFitTest {
  private static final double AGREEMENT = 1e-8;

  private final Case duffing = Case.reference("duffing");

  @Test
  void aRegionIsTheCpus() {
    Case flock =
        Case.reference(
            "cucker-smale-40",
            "parameters.N=2",
            "time.end=0.5",
            "method.tolerance=1e-4",
            "method.polynomial.radius_std=0.25");
    Estimation expected = estimate(flock, BackendChoice.CPU);
    Estimation found = estimate(flock, BackendChoice.CUDA);
    assertThat(found.backend()).isEqualTo("cuda");
    assertThat(found.samples()).isEqualTo(expected.samples()).isGreaterThan(500);
    double[] point = expected.polynomial().orElseThrow().centre(0.4);
    Arrays.setAll(point, i -> point[i] + 0.15 * Math.sin(i + 1));
    Slice.Jet wanted = expected.polynomial().orElseThrow().at(0.4).jet(point);
    Slice.Jet jet = found.polynomial().orElseThrow().at(0.4).jet(point);
    assertAgree("a region", wanted.gradient(), jet.gradient());
    assertAgree("its Hessian", wanted.hessian(), jet.hessian());
  }

  /** With three distinct pairs, repeated, no block has a rank above 3. */
  @ParameterizedTest
  @ValueSource(ints = {16, 3})
  void theCoefficientsOfAFullCrossAreTheCpus(int distinct) {
    Case flock = Case.reference("cucker-smale-40", "parameters.N=3", "time.end=0.5");
    double[][] design = OrthogonalDesign.points(12, distinct, 0);
    double[][] pairs = new double[16][];
    Arrays.setAll(pairs, p -> design[p % distinct]);
    List<SamplePoint> points = new ArrayList<>(List.of(new SamplePoint(0.5, Endpoint.free())));
    for (double[] pair : pairs) {
      for (double step : new double[] {0.3, -0.3}) {
        double[] offset = Arrays.stream(pair).map(u -> step * u).toArray();
        points.add(new SamplePoint(0.5, Endpoint.offset(offset)));
      }
    }
    Execution execution = Execution.silent();
    List<Sample> samples = flock.source(flock.cpu(execution)).sample(points);
    double[] width = new double[12];
    Arrays.fill(width, 0.3);
    var nodes =
        new PairedNodes(pairs, List.of(new Node(0.5, samples.get(0).point(), width, samples)));
    try (Backend cuda = flock.cuda(execution)) {
      assertAgree(
          distinct + " distinct pairs", fitted(nodes, flock.cpu(execution)), fitted(nodes, cuda));
      assertThat(cuda.name()).isEqualTo("cuda");
    }
  }

  /** Repeated columns are the worst case: their rounding errors repeat, and so shrink each step. */
  @ParameterizedTest
  @CsvSource({"400, 1", "160, 1", "160, 1e-25", "160, 1e-140", "60, 1"})
  void blocksOfRankThreeAtAnyScale(int rows, double scale) {
    List<Block> blocks =
        IntStream.range(0, 20).mapToObj(seed -> ofRankThree(rows, scale, seed)).toList();
    try (Backend backend = duffing.cuda(Execution.silent())) {
      List<double[]> triangles = backend.leastSquares().triangularise(blocks);
      assertThat(backend.name()).isEqualTo("cuda");
      for (int b = 0; b < blocks.size(); b++) {
        assertThat(TriangleCheck.error(blocks.get(b), triangles.get(b))).isLessThan(1e-12);
      }
    }
  }

  @ParameterizedTest
  @OnStandIn
  @CsvSource({"200, true", "300, false"})
  void onlyShortBlocksGoToTheBatchedRoutine(int rows, boolean batched) {
    List<Block> blocks =
        IntStream.range(0, 32).mapToObj(seed -> Blocks.random(rows, 4, 2, 1, seed)).toList();
    try (Backend backend = duffing.cuda(Execution.silent())) {
      Blocks.assertTriangles(blocks, backend.leastSquares().triangularise(blocks));
    }
    assertThat(Count.BATCHED_FACTORISATIONS.get() > 0).isEqualTo(batched);
  }

  private static Block ofRankThree(int rows, double scale, long seed) {
    int columns = 90;
    SplittableRandom random = new SplittableRandom(seed);
    double[] basis = random.doubles(3L * rows, -scale, scale).toArray();
    double[] space = new double[rows * columns];
    Arrays.setAll(space, at -> at % columns == 7 ? 0 : basis[at / columns * 3 + at % 3]);
    double[] right = random.doubles(2L * rows, -1, 1).toArray();
    return new Block(space, columns, new double[] {1}, 1, new int[rows], right, 2);
  }

  private static double[] fitted(PairedNodes nodes, Backend backend) {
    return new PairedFit(
            Contact.HESSIAN, Weights.TAYLOR, 0, backend.leastSquares(), Execution.silent())
        .remainders(new HyperbolicCross(12, 7), List.of(nodes))
        .byNode()[0];
  }

  private static void assertAgree(String name, double[] expected, double[] found) {
    double difference = Samples.relative(expected, found, 0);
    System.out.printf("%s: the fits differ by %.1e%n", name, difference);
    assertThat(difference).isLessThan(AGREEMENT);
  }

  private static Estimation estimate(Case problem, BackendChoice backend) {
    var options =
        new RunOptions(
            Optional.empty(), OptionalDouble.empty(), backend, List.of(), Optional.empty(), false);
    try (var pipeline =
        new Pipeline(problem.definition(), problem.record(), options, Execution.silent())) {
      return pipeline.estimate(false);
    }
  }
}
