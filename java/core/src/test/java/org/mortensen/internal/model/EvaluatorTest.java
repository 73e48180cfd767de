package org.mortensen.internal.model;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.lang.management.ManagementFactory;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.mortensen.internal.problem.ProblemFile;
import org.mortensen.internal.simd.DenseKernels;
import org.mortensen.testing.ReferenceTable;

class EvaluatorTest {
  private static Model flock(int agents) {
    Path file = ReferenceTable.ROOT.resolve("examples/cucker-smale.toml");
    return ProblemFile.load(file, List.of("parameters.N=" + agents)).model();
  }

  private static List<double[]> arguments(Evaluator evaluator) {
    return Stream.of(new double[][] {evaluator.time()}, evaluator.point(), evaluator.weights())
        .flatMap(Arrays::stream)
        .toList();
  }

  private static double[] results(Evaluator evaluator, int lane) {
    return Stream.of(evaluator.values(), evaluator.jacobian(), evaluator.hessian())
        .flatMap(Arrays::stream)
        .mapToDouble(row -> row[lane])
        .toArray();
  }

  private static void assertLanesAgree(Model model, Random random) {
    Evaluator wide = model.evaluator(40);
    Evaluator single = model.evaluator(1);
    arguments(wide).forEach(row -> Arrays.setAll(row, lane -> random.nextGaussian()));
    wide.evaluate(Order.JACOBIAN, 3);
    wide.evaluate(Order.HESSIAN, 37);
    for (int lane = 0; lane < 37; lane += 6) {
      for (int k = 0; k < arguments(wide).size(); k++) {
        arguments(single).get(k)[0] = arguments(wide).get(k)[lane];
      }
      single.evaluate(Order.HESSIAN, 1);
      assertThat(results(wide, lane)).isEqualTo(results(single, 0));
      single.evaluate(Order.VALUES, 1);
      assertThat(results(wide, lane)).isEqualTo(results(single, 0));
      single.evaluate(Order.JACOBIAN, 1);
      assertThat(results(wide, lane)).isEqualTo(results(single, 0));
    }
  }

  @Property(seed = "5", tries = 30)
  void everyLaneAndOrderGivesTheSameBits(@ForAll long seed) {
    Random random = new Random(seed);
    assertLanesAgree(new Probe(new RandomModel(random).toml()).model, random);
  }

  private static void assertVectorsAgree(Model model, Random random) {
    int width = DenseKernels.fastest().width();
    assumeTrue(width > 1);
    Executable executable = new Executable(model.program(Order.HESSIAN));
    executable.useVectors(width, (loop, plain) -> KernelWriter.compile(loop, width));
    for (int capacity : new int[] {7, 8}) {
      Evaluator plain = model.evaluator(capacity);
      Evaluator vector = model.evaluator(capacity);
      for (int k = 0; k < arguments(plain).size(); k++) {
        double[] values = random.doubles(capacity, -2, 2).toArray();
        System.arraycopy(values, 0, arguments(plain).get(k), 0, capacity);
        System.arraycopy(values, 0, arguments(vector).get(k), 0, capacity);
      }
      plain.evaluate(Order.HESSIAN, 7);
      executable.run(executable.memory(vector, vector.jacobian(), vector.hessian()), 7);
      for (int lane = 0; lane < 7; lane++) {
        assertThat(results(vector, lane)).isEqualTo(results(plain, lane));
      }
    }
  }

  @Test
  void vectorCodeGivesTheSameBits() {
    Random random = new Random(7);
    assertThat(flock(5).program(Order.HESSIAN).loops()).allMatch(VectorArithmetic::serves);
    assertVectorsAgree(flock(5), random);
    String roots =
        "states.'x[i=1:6]'.rate = '-sqrt(x[i]) / (i + x[1])'\noutputs.y.value = 'sin(x[1])'";
    assertVectorsAgree(new Probe(roots).model, random);
  }

  @Test
  void codeDoesNotGrowWithTheFlock() {
    Model small = flock(5);
    assertLanesAgree(small, new Random(1));
    assertThat(steps(flock(30).program(Order.HESSIAN)))
        .isEqualTo(steps(small.program(Order.HESSIAN)));
  }

  private static int steps(Program program) {
    return program.loops().stream().mapToInt(loop -> loop.body().size()).sum();
  }

  @Test
  void longBodiesAreCutIntoMethodsThatHotSpotCompiles() {
    String terms =
        IntStream.range(0, 60)
            .mapToObj(k -> "sin(%d*x[i] + x[%d])*x[%d]".formatted(k % 5, k % 6 + 1, k / 10 + 1))
            .collect(Collectors.joining(" + "));
    Probe probe =
        new Probe(
            "states.'x[i=1:6]'.rate = 'tanh((%s)/30)'\noutputs.y.value = 'x[1]'".formatted(terms));
    probe.assertMatchesDifferences(probe.randomPoint(new Random(2)));
    assertLanesAgree(probe.model, new Random(3));
    Program program = probe.model.program(Order.HESSIAN);
    assertThat(steps(program)).isGreaterThan(3000);
    for (Loop loop : program.loops()) {
      for (Loop segment : new Segments(loop, program.slots()).loops()) {
        assertThat(KernelWriter.bytecode(segment).length).isLessThan(8000);
      }
    }
  }

  @Test
  void evaluationAllocatesNothing() {
    Evaluator evaluator = flock(4).evaluator(8);
    var threads = (com.sun.management.ThreadMXBean) ManagementFactory.getThreadMXBean();
    evaluator.evaluate(Order.HESSIAN, 8);
    long before = threads.getCurrentThreadAllocatedBytes();
    for (int k = 0; k < 2000; k++) {
      evaluator.evaluate(Order.HESSIAN, 1 + k % 8);
    }
    assertThat(threads.getCurrentThreadAllocatedBytes() - before).isLessThan(2000);
  }

  /** Other back ends rely on what {@link Program} promises about uninitialised memory. */
  @Property(seed = "6", tries = 30)
  void programsKeepTheirContract(@ForAll long seed) {
    Program program =
        new Probe(new RandomModel(new Random(seed)).toml()).model.program(Order.HESSIAN);
    BitSet fixed = new BitSet();
    fixed.set(0, program.layout().values());
    Arrays.stream(program.presetSlots()).forEach(fixed::set);
    BitSet ready = (BitSet) fixed.clone();
    for (Loop loop : program.loops()) {
      for (int row = 0; row < loop.slots().length; row += loop.slotColumns()) {
        for (Instruction step : loop.body()) {
          if (step instanceof Instruction.Load load) {
            int slot = loop.slots()[row + load.column()];
            assertThat(ready.get(slot)).isTrue();
            fixed.set(slot);
          } else if (step instanceof Instruction.Store store) {
            int slot = loop.slots()[row + store.column()];
            assertThat(fixed.get(slot)).isFalse();
            assertThat(ready.get(slot)).isEqualTo(store.accumulate());
            ready.set(slot);
          }
        }
      }
    }
    assertThat(ready.cardinality()).isEqualTo(program.slots());
  }

  @Test
  void theFingerprintFollowsTheNumbersAndNotTheNames() {
    String toml = "states.x.rate = '-2*sin(x)'\noutputs.y.value = 'x'";
    String fingerprint = new Probe(toml).model.fingerprint();
    assertThat(new Probe(toml.replace("x", "angle")).model.fingerprint()).isEqualTo(fingerprint);
    for (String change :
        List.of(
            "states.x.rate=-3*sin(x)",
            "states.x.rate=-2*cos(x)",
            "states.x.mean=1",
            "states.x.std=2",
            "outputs.y.std=2",
            "outputs.y.period=1")) {
      assertThat(new Probe(toml, change).model.fingerprint()).isNotEqualTo(fingerprint);
    }
  }
}
