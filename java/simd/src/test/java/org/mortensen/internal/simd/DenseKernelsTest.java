package org.mortensen.internal.simd;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;

class DenseKernelsTest {
  private static final List<DenseKernels> ALL =
      List.of(DenseKernels.plain(), DenseKernels.fastest());

  @Property(seed = "1", tries = 60)
  void productsMatchTheDefinition(
      @ForAll @IntRange(max = 11) int m,
      @ForAll @IntRange(max = 31) int n,
      @ForAll @IntRange(max = 140) int k,
      @ForAll boolean transposed) {
    checkProduct(m, n, k, transposed);
  }

  @Property(seed = "1", tries = 6)
  void packedProductsMatchTheDefinition(
      @ForAll @IntRange(min = 129, max = 140) int m,
      @ForAll @IntRange(min = 385, max = 405) int n,
      @ForAll @IntRange(min = 120, max = 140) int k,
      @ForAll boolean transposed) {
    checkProduct(m, n, k, transposed);
  }

  private static void checkProduct(int m, int n, int k, boolean transposed) {
    Random random = new Random(m + 100L * n);
    double[] a = random.doubles(m * k + 1).toArray();
    double[] b = random.doubles(k * (n + 1) + 2).toArray();
    double[] c = random.doubles(m * (n + 2) + 3).toArray();
    int aRow = transposed ? 1 : k;
    int aColumn = transposed ? m : 1;
    double[] expected = c.clone();
    for (int i = 0; i < m; i++) {
      for (int j = 0; j < n; j++) {
        for (int l = 0; l < k; l++) {
          expected[3 + i * (n + 2) + j] -=
              0.5 * a[1 + i * aRow + l * aColumn] * b[2 + l * (n + 1) + j];
        }
      }
    }
    for (DenseKernels kernels : ALL) {
      double[] found = c.clone();
      kernels.multiplyAdd(m, n, k, -0.5, a, 1, aRow, aColumn, b, 2, n + 1, found, 3, n + 2);
      assertThat(found).containsExactly(expected, within(1e-12));
    }
  }

  @Property(seed = "2", tries = 30)
  void vectorOperationsMatchTheDefinition(@ForAll @IntRange(max = 40) int n) {
    Random random = new Random(n);
    double[] x = random.doubles(n + 1).toArray();
    double[] y = random.doubles(n + 3).toArray();
    double[] sum = y.clone();
    double dot = 0;
    for (int i = 0; i < n; i++) {
      sum[i + 2] += 3 * x[i + 1];
      dot += x[i + 1] * y[i + 2];
    }
    for (DenseKernels kernels : ALL) {
      double[] found = y.clone();
      kernels.axpy(n, 3, x, 1, found, 2);
      assertThat(found).containsExactly(sum, within(1e-14));
      assertThat(kernels.dot(n, x, 1, y, 2)).isCloseTo(dot, within(1e-13));
    }
  }

  @Property(seed = "3", tries = 40)
  void aMatrixTimesAVectorIsAProductWithOneColumn(
      @ForAll @IntRange(max = 13) int m, @ForAll @IntRange(max = 23) int n) {
    Random random = new Random(m + 100L * n);
    double[] a = random.doubles(m * n + 1).toArray();
    double[] x = random.doubles(n).toArray();
    double[] y = random.doubles(m + 2).toArray();
    double[] expected = y.clone();
    DenseKernels.plain().multiplyAdd(m, 1, n, 3, a, 1, n, 1, x, 0, 1, expected, 2, 1);
    for (DenseKernels kernels : ALL) {
      double[] found = y.clone();
      kernels.multiplyVector(m, n, 3, a, 1, x, found, 2);
      assertThat(found).containsExactly(expected, within(1e-12));
    }
  }

  @Property(seed = "4", tries = 60)
  void aCombinationOverwritesWithTheSumOfItsRows(
      @ForAll @IntRange(max = 23) int n, @ForAll @IntRange(max = 13) int terms) {
    Random random = new Random(n + 100L * terms);
    double[] factors = random.doubles(terms + 1).toArray();
    int[] starts = random.ints(terms + 1, 0, 50).toArray();
    double[] x = random.doubles(50 + n).toArray();
    double[] y = random.doubles(n + 3).toArray();
    double[] expected = y.clone();
    for (int i = 0; i < n; i++) {
      expected[2 + i] = 0;
      for (int k = 1; k <= terms; k++) {
        expected[2 + i] += factors[k] * x[starts[k] + i];
      }
    }
    for (DenseKernels kernels : ALL) {
      double[] found = y.clone();
      kernels.combine(n, factors, starts, 1, terms + 1, x, found, 2);
      assertThat(found).containsExactly(expected, within(1e-13));
    }
  }

  @Property(seed = "5", tries = 30)
  void laneProductsAreASparseProductInEachLane(@ForAll @IntRange(min = 1, max = 19) int lanes) {
    Random random = new Random(lanes);
    int[] sources = {0, 2, 2, 1};
    int[] targets = {1, 1, 0, 2};
    double[][] values = new double[4][];
    double[] x = random.doubles(3 * lanes + 1).toArray();
    double[] y = random.doubles(3 * lanes + 2).toArray();
    double[] expected = y.clone();
    for (int e = 0; e < values.length; e++) {
      values[e] = random.doubles(lanes).toArray();
      for (int lane = 0; lane < lanes; lane++) {
        expected[2 + targets[e] * lanes + lane] -=
            values[e][lane] * x[1 + sources[e] * lanes + lane];
      }
    }
    for (DenseKernels kernels : ALL) {
      double[] found = y.clone();
      kernels.addLaneProducts(lanes, -1, values, sources, x, 1, targets, found, 2);
      assertThat(found).containsExactly(expected, within(1e-13));
    }
  }

  @Property(seed = "5", tries = 30)
  void aLaneFormIsOneSparseProductWithItsQuadraticForm(
      @ForAll @IntRange(min = 1, max = 19) int lanes) {
    Random random = new Random(lanes);
    int[] sources = {0, 2, 2, 1};
    int[] targets = {1, 1, 0, 2};
    double[] values = random.doubles(4).toArray();
    double[] x = random.doubles(3 * lanes + 1).toArray();
    double[] y = random.doubles(3 * lanes + 2).toArray();
    double[] expected = y.clone();
    double[] forms = new double[lanes];
    for (int e = 0; e < values.length; e++) {
      for (int lane = 0; lane < lanes; lane++) {
        double product = values[e] * x[1 + sources[e] * lanes + lane];
        expected[2 + targets[e] * lanes + lane] += product;
        forms[lane] += product * x[1 + targets[e] * lanes + lane];
      }
    }
    for (DenseKernels kernels : ALL) {
      double[] found = y.clone();
      double[] sums = random.doubles(lanes).toArray();
      kernels.addLaneForm(lanes, values, sources, x, 1, targets, found, 2, sums);
      assertThat(found).containsExactly(expected, within(1e-13));
      assertThat(sums).containsExactly(forms, within(1e-13));
    }
  }

  @Property(seed = "1", tries = 20)
  void sumsOfProductsRunInOrder(@ForAll @IntRange(max = 100) int instructions) {
    Random random = new Random(instructions);
    int length = 2 + 2 * DenseKernels.TERMS;
    int[] code =
        random.ints(instructions * length, 0, 40).map(slot -> slot * DenseKernels.LANES).toArray();
    double[] memory = random.doubles(40 * DenseKernels.LANES, -0.3, 0.3).toArray();
    double[] expected = memory.clone();
    for (int lane = 0; lane < DenseKernels.LANES; lane++) {
      for (int at = 0; at < code.length; at += length) {
        double sum = expected[code[at + 1] + lane];
        for (int k = 1; k <= DenseKernels.TERMS; k++) {
          sum += expected[code[at + 2 * k] + lane] * expected[code[at + 2 * k + 1] + lane];
        }
        expected[code[at] + lane] = sum;
      }
    }
    for (DenseKernels kernels : ALL) {
      double[] found = memory.clone();
      kernels.sumProducts(code, found);
      assertThat(found).containsExactly(expected, within(1e-13));
    }
  }
}
