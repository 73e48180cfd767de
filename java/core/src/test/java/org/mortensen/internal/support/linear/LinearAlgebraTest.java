package org.mortensen.internal.support.linear;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.BitSet;
import java.util.Random;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Each blocked routine against EJML, at sizes on both sides of its panels and vectors. */
class LinearAlgebraTest {
  private final Random random = new Random(1);

  private DMatrixRMaj random(int rows, int columns) {
    return DMatrixRMaj.wrap(rows, columns, random.doubles((long) rows * columns, -1, 1).toArray());
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 3, 9, 14, 41, 131, 203})
  void inverseNeedsItsRowExchanges(int n) {
    DMatrixRMaj a = random(n, n);
    a.set(0, 0, n == 1 ? 2 : 0);
    double[] inverse = a.data.clone();
    new Dense(n).invert(inverse, new double[n * n]);
    DMatrixRMaj product = CommonOps_DDRM.mult(a, DMatrixRMaj.wrap(n, n, inverse), null);
    assertThat(product.data).containsExactly(new Dense(n).identity(), within(1e-10));
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 3, 9, 14, 41, 131, 203})
  void choleskyInvertsAndWhitens(int n) {
    DMatrixRMaj half = random(2 * n, n);
    DMatrixRMaj a = CommonOps_DDRM.multTransA(half, half, null);
    DMatrixRMaj expected = new DMatrixRMaj(n, n);
    CommonOps_DDRM.invert(a, expected);
    Cholesky factors = Cholesky.of(a.data, n).orElseThrow();
    assertThat(factors.inverse()).containsExactly(expected.data, within(1e-10));
    assertThat(factors.std()[n - 1])
        .isCloseTo(Math.sqrt(expected.get(n - 1, n - 1)), within(1e-12));
    assertThat(factors.relative(a.data)).isCloseTo(1, within(1e-12));
    a.set(n - 1, n - 1, -1);
    assertThat(Cholesky.of(a.data, n)).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(ints = {2, 7, 14, 41, 131, 203})
  void lowerFactorsGiveTheInertia(int n) {
    DMatrixRMaj r = random(n, n);
    double[] pivots = new double[n];
    for (int i = 0; i < n; i++) {
      pivots[i] = i % 3 == 1 ? -2 : 1;
      for (int j = 0; j < n; j++) {
        r.set(i, j, j < i ? r.get(i, j) / n : j == i ? 1 : 0);
      }
    }
    DMatrixRMaj scaled = CommonOps_DDRM.mult(CommonOps_DDRM.diag(pivots), r, null);
    double[] rows = new double[n * n];
    double[] found = new double[n];
    new Ldl(new Dense(n)).factorLower(CommonOps_DDRM.multTransA(r, scaled, null).data, rows, found);
    assertThat(found).containsExactly(pivots, within(1e-12));
    assertThat(rows).containsExactly(r.data, within(1e-12));
  }

  @ParameterizedTest
  @ValueSource(ints = {4, 30, 64})
  void sparseProductWithADenseRectangleInIt(int n) {
    BitSet[] pattern = new BitSet[n];
    for (int i = 0; i < n; i++) {
      pattern[i] = new BitSet();
      pattern[i].set((7 * i + 1) % n);
      pattern[i].set(1, i > n / 2 ? n / 2 : 1);
    }
    SparseSquare sparse = new SparseSquare(pattern, 2, Dense.kernelsFor(n));
    double[] values = new double[sparse.entries()];
    DMatrixRMaj full = random(n, n);
    for (int k = 0; k < n * n; k++) {
      if (pattern[k / n].get(k % n)) {
        values[sparse.entry(k / n, k % n)] = full.data[k];
      } else {
        full.data[k] = 0;
      }
    }
    DMatrixRMaj x = random(n, 27);
    double[] product = new double[n * 27];
    sparse.multiply(values, sparse.offsets(27), x.data, 27, product, 0);
    assertThat(product).containsExactly(CommonOps_DDRM.mult(full, x, null).data, within(1e-13));
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 5})
  void ringWithAHubFillsLittleAndIsSolved(int columns) {
    int n = 20;
    int size = 3;
    BitSet[] neighbours = new BitSet[n];
    Arrays.setAll(neighbours, i -> new BitSet());
    for (int i = 1; i < n; i++) {
      for (int j : new int[] {0, 1 + i % (n - 1)}) {
        neighbours[i].set(j);
        neighbours[j].set(i);
      }
    }
    BitSet[] original = Arrays.stream(neighbours).map(BitSet::clone).toArray(BitSet[]::new);
    Elimination elimination = new Elimination(neighbours);
    assertThat(elimination.entries()).isLessThan(8 * n);
    BlockLu lu = new BlockLu(elimination, size, Dense.kernelsFor(n));
    DMatrixRMaj full = new DMatrixRMaj(n * size, n * size);
    for (int i = 0; i < n * size; i++) {
      for (int j = 0; j < n * size; j++) {
        if (i / size == j / size || original[i / size].get(j / size)) {
          full.set(i, j, random.nextDouble() + (i == j ? 20 : 0));
          lu.add(elimination.entry(i / size, j / size), i % size, j % size, full.get(i, j));
        }
      }
    }
    lu.factor();
    DMatrixRMaj x = random(n * size, columns);
    double[] solution = CommonOps_DDRM.mult(full, x, null).data;
    lu.solve(solution, columns);
    assertThat(solution).containsExactly(x.data, within(1e-12));
  }
}
