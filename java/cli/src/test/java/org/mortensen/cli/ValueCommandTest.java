package org.mortensen.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ValueCommandTest {
  @TempDir Path folder;
  private Path problem;

  @BeforeEach
  void writeProblem() throws IOException {
    problem = Level.write(folder, "p.toml", Level.CONTINUOUS);
  }

  /** V is (x - m)^2 / 2 plus half the integral of (1 - m)^2, with m = 1 - exp(-t). */
  private static double[] exact(double t, double x, double... more) {
    double offset = x - (1 - Math.exp(-t));
    double[] row = {t, x, offset * offset / 2 + (1 - Math.exp(-2 * t)) / 4, offset, 1};
    double[] all = Arrays.copyOf(row, row.length + more.length);
    System.arraycopy(more, 0, all, row.length, more.length);
    return all;
  }

  @Test
  void solvesEachPointInTheOrderGiven() throws IOException {
    CommandRun run = value("x,t\n2,1\n-1,0.5\n3,0\n");
    assertThat(run.status()).as(run.err()).isZero();
    Level.assertRows(run.out(), exact(1, 2), exact(0.5, -1), exact(0, 3));
  }

  @Test
  void hasTheColumnsOfTheReference() throws IOException {
    Path reference = CommandRun.ROOT.resolve("java/core/src/test/resources/reference/duffing");
    problem = reference.resolve("problem.toml");
    assertThat(value("t,x1,x2\n0.1,0,0\n").out().lines().findFirst())
        .contains(Files.readAllLines(reference.resolve("value.csv")).get(0));
  }

  @Test
  void aFailedPointIsReportedAndTheOthersAreKept() throws IOException {
    Files.writeString(problem, Level.CONTINUOUS.replace("\"v\"", "\"v + 1e-12*sqrt(9 - x)\""));
    CommandRun run = value("t,x\n1,20\n1,2\n");
    assertThat(run.status()).isEqualTo(3);
    assertThat(run.err()).contains("point 1", "1 of 2 points failed");
    double[] failed = {1, 20, Double.NaN, Double.NaN, Double.NaN};
    Level.assertRows(run.out(), failed, exact(1, 2));
  }

  @Test
  void refusesPointsWithoutAStateOrOutsideTheRecord() throws IOException {
    assertThat(value("t,z\n1,2\n").status()).isEqualTo(2);
    assertThat(value("t,x\n1.5,2\n").status()).isEqualTo(2);
  }

  @Test
  void aStoredPolynomialIsEvaluatedAndFlagsPointsOutsideItsRegion() throws IOException {
    CommandRun.of("estimate", problem, "--out", folder, "--no-report");
    double centre = 1 - Math.exp(-0.5);
    String points = "t,x\n0.5," + centre + "\n0.5,50\n";
    CommandRun run = value(points, "--from=" + folder.resolve("value.mvf"));
    assertThat(run.status()).as(run.err()).isZero();
    assertThat(run.out()).startsWith("t,x,V,dV(x),d2V(x;x),outside\n").endsWith(",1\n");
    Level.assertRows(run.out().replaceFirst("[^\n]*\n$", ""), exact(0.5, centre, 0));
    assertThat(run.err()).contains("Outside the fitted region: 1 of 2 points");

    Files.writeString(problem, Level.CONTINUOUS.replace("mean = 0", "mean = 1"));
    assertThat(value(points, "--from=" + folder).err()).contains("another model");
    problem = CommandRun.ROOT.resolve("examples/duffing.toml");
    assertThat(value("t,x1,x2\n0,0,0\n", "--from=" + folder).status()).isEqualTo(2);
  }

  private CommandRun value(String points) throws IOException {
    return value(points, "--quiet");
  }

  private CommandRun value(String points, String option) throws IOException {
    return CommandRun.of(
        "value", problem, "--points", Level.write(folder, "x.csv", points), option);
  }
}
