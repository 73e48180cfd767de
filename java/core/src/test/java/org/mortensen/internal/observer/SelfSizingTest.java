package org.mortensen.internal.observer;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.mortensen.internal.fit.Box;
import org.mortensen.internal.fit.ScrambledHalton;
import org.mortensen.internal.fit.Slice;
import org.mortensen.internal.fit.ValuePolynomial;
import org.mortensen.internal.record.Trajectory;
import org.mortensen.internal.solver.sample.Endpoint;
import org.mortensen.internal.solver.sample.Sample;
import org.mortensen.internal.solver.sample.SamplePoint;
import org.mortensen.testing.ReferenceTable;

class SelfSizingTest {
  @ParameterizedTest
  @CsvSource({"harmonic", "van-der-pol", "duffing", "cucker-smale-40"})
  void meetsTheReferences(String name) {
    PolynomialObserver observer = Observed.reference(name).observer();
    ReferenceTable reference = Observed.table(name, "mortensen.csv");
    for (PolynomialEstimate result : List.of(observer.equation(), observer.minimize())) {
      assertThat(result.handSized()).isFalse();
      assertThat(result.estimatedError()).isLessThan(1e-5);
      assertThat(reference.stateError(result.estimate()))
          .isLessThan(1e-5)
          .isLessThan(3 * result.estimatedError());
      assertThat(reference.stdError(result.estimate())).isLessThan(1e-4);
    }
  }

  @ParameterizedTest
  @CsvSource({
    "lorenz, time.end=1.5",
    "pendulum, time.end=8",
    "pendulum, outputs.y.std=0.01",
    "predators, time.end=6",
    "logistic, time.end=4",
    "undisturbed, time.end=4"
  })
  void meetsTheToleranceOnOtherSystems(String name, String setting) {
    assertMeetsTolerance(Observed.system(name, setting));
  }

  @Test
  void followsANoisyRecordWithInputs(@TempDir Path folder) throws IOException {
    Random random = new Random(1);
    StringBuilder rows = new StringBuilder("t,u,y\n");
    for (int k = 0; k <= 200; k++) {
      double reading = Math.cos(0.028 * k) + 0.05 * random.nextGaussian();
      rows.append(0.02 * k + "," + (k < 65 ? -0.5 : 1) + "," + reading + "\n");
    }
    Files.writeString(folder.resolve("log.csv"), rows);
    assertMeetsTolerance(
        Observed.file(Files.copy(Observed.systemFile("logged"), folder.resolve("logged.toml"))));
  }

  @Test
  void followsAMinimiserThatJumps() {
    Observed problem =
        Observed.system(
            "wells", "method.tolerance=1e-3", "method.polynomial.cross=3", "method.search=false");
    assertMeetsTolerance(problem);
    assertThat(problem.execution.warnings())
        .anyMatch(warning -> warning.contains("jumps to another minimum"));
  }

  @ParameterizedTest
  @CsvSource({"1e8", "1e-8"})
  void ignoresTheUnitOfAState(double unit) {
    PolynomialEstimate result =
        Observed.system("units", "parameters.unit=" + unit, "time.points=251")
            .observer()
            .equation();
    double[][] states = result.estimate().states();
    Arrays.stream(states).forEach(state -> state[0] /= unit);
    Trajectory rescaled = new Trajectory(result.estimate().times(), states, Optional.empty());
    assertThat(Observed.table("duffing", "mortensen.csv").stateError(rescaled)).isLessThan(1e-5);
  }

  @Test
  void costsInProportionToTheHorizon() {
    int[] samples = new int[2];
    for (int k = 0; k < 2; k++) {
      Observed problem =
          Observed.reference(
              "harmonic", "time.end=" + (k == 0 ? 100 : 400), "method.polynomial.cross=3");
      PolynomialEstimate result = problem.observer().minimize();
      assertThat(Observed.error(result.estimate().states(), problem.filter().states()))
          .isLessThan(1e-5);
      samples[k] = result.samples();
    }
    assertThat(samples[1]).isLessThan(5 * samples[0]);
  }

  @Test
  void storesAPolynomialThatHoldsThroughoutItsRegion() {
    Observed problem = Observed.reference("duffing");
    ValuePolynomial polynomial = problem.observer().equation().polynomial();
    List<SamplePoint> points = new ArrayList<>();
    for (double[] unit : ScrambledHalton.points(3, 60)) {
      double time = 2.5 * (1 + unit[2]);
      Box box = polynomial.piece(time).frame().region(time);
      assertThat(box.halfWidth()[0]).isGreaterThan(0.01);
      double[] point = new double[2];
      Arrays.setAll(point, i -> box.centre()[i] + unit[i] * box.halfWidth()[i]);
      points.add(new SamplePoint(time, Endpoint.fixed(point)));
    }
    for (Sample exact : problem.source().sample(points)) {
      Slice slice = polynomial.at(exact.time());
      assertThat(slice.value(exact.point())).isCloseTo(exact.value(), within(1e-5));
      assertThat(error(slice.gradient(exact.point()), exact.gradient())).isLessThan(1e-3);
      assertThat(error(slice.hessian(exact.point()), exact.hessian())).isLessThan(1e-3);
    }
  }

  @Test
  void admitsAToleranceThatTheSamplesCannotMeet() {
    PolynomialEstimate result =
        Observed.reference("duffing", "method.steps=48").observer().minimize();
    double error = Observed.table("duffing", "mortensen.csv").stateError(result.estimate());
    assertThat(error).isBetween(1e-5, 3 * result.estimatedError());
    assertThat(result.samples()).isLessThan(1000);
  }

  private static double error(double[] found, double[] wanted) {
    return Observed.error(new double[][] {found}, new double[][] {wanted});
  }

  private static void assertMeetsTolerance(Observed problem) {
    PolynomialObserver observer = problem.observer();
    for (PolynomialEstimate result : List.of(observer.equation(), observer.minimize())) {
      problem.assertWithin(problem.tolerance(), result);
      assertThat(result.estimatedError()).isLessThan(problem.tolerance());
      assertThat(problem.stdError(result.estimate())).isLessThan(10 * problem.tolerance());
    }
  }
}
