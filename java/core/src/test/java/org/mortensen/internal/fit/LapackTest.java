package org.mortensen.internal.fit;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.mortensen.internal.fit.SyntheticValue.distance;

import dev.ludovic.netlib.lapack.JavaLAPACK;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class LapackTest {
  @ParameterizedTest
  @CsvSource({
    "200, 150, 90, 1",
    "20, 70, 20, 1",
    "9, 9, 4, 1e200",
    "9, 9, 4, 1e-200",
    "4, 3, 0, 1",
    "4, 0, 0, 1",
    "1, 1, 1, 1"
  })
  void bothImplementationsRevealTheRank(int rows, int columns, int rank, double size) {
    Random random = new Random(5);
    Matrix left = new Matrix(rows, rank, random.doubles((long) rows * rank, -size, size).toArray());
    Matrix right =
        new Matrix(rank, columns, random.doubles((long) rank * columns, -1, 1).toArray());
    Matrix a = left.times(right);
    Matrix inRowSpace = right.transposeTimes(new Matrix(rank, 1, random.doubles(rank).toArray()));
    for (Lapack lapack : List.of(Lapack.installed(), new Lapack(JavaLAPACK.getInstance()))) {
      PivotedQr qr = new PivotedQr(a, 1e-10 * size, lapack);
      assertThat(qr.rank()).isEqualTo(rank);
      assertThat(distance(qr.expand(qr.project(a.times(inRowSpace))).data, inRowSpace.data))
          .isLessThan(1e-9);
      assertThat(qr.nullSpace().columns).isEqualTo(columns - rank);
      assertThat(a.times(qr.nullSpace()).largest() / size).isLessThan(1e-12);
    }
  }

  @Test
  void aTriangleWithAHarmlessDiagonalMayStillBeSingular() {
    Matrix triangle = Matrix.identity(60);
    for (int i = 0; i < 60; i++) {
      for (int j = i + 1; j < 60; j++) {
        triangle.set(i, j, -1);
      }
    }
    assertThat(RankRevealing.ofTriangle(triangle, 1e-12).rank()).isEqualTo(59);
  }

  @Test
  void fallsBackToJavaWithoutAWord() throws IOException, InterruptedException {
    Process process =
        new ProcessBuilder(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-Ddev.ludovic.netlib.lapack.nativeLib=libabsent.so",
                "-cp",
                System.getProperty("java.class.path"),
                Probe.class.getName())
            .redirectErrorStream(true)
            .start();
    String output = new String(process.getInputStream().readAllBytes(), UTF_8);
    assertThat(process.waitFor()).isZero();
    assertThat(output.lines().filter(line -> !line.startsWith("Picked up ")))
        .containsExactly("native: false");
  }

  /** Loads LAPACK in a process of its own. */
  public static final class Probe {
    private Probe() {}

    public static void main(String[] arguments) {
      System.out.println("native: " + Lapack.isNative());
    }
  }
}
