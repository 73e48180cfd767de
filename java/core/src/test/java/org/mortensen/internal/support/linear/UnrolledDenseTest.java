package org.mortensen.internal.support.linear;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class UnrolledDenseTest {
  static IntStream sizes() {
    return IntStream.rangeClosed(1, UnrolledDense.LARGEST);
  }

  @ParameterizedTest
  @MethodSource("sizes")
  void givesWhatTheLoopsGive(int n) {
    List<double[]> expected = results(new Dense(n));
    List<double[]> found = results(Dense.tuned(n));
    for (int k = 0; k < expected.size(); k++) {
      assertThat(found.get(k)).as("result %d", k).containsExactly(expected.get(k), within(1e-11));
    }
  }

  private static List<double[]> results(Dense dense) {
    int n = dense.n;
    Random random = new Random(n);
    double[] full = random.doubles((long) n * n, -1, 1).toArray();
    double[] x = random.doubles(n, -1, 1).toArray();
    double[] upper = triangle(full, n, 1);
    double[] symmetric = full.clone();
    dense.symmetrise(symmetric);
    for (int i = 0; i < n; i++) {
      symmetric[i * n + i] += i % 2 == 0 ? n : -n;
    }
    List<double[]> results = new ArrayList<>();
    dense.addProduct(-2, full, x, add(x.clone(), results));
    dense.addTransposedProduct(3, full, x, add(x.clone(), results));
    dense.addUpperProduct(upper, x, add(x.clone(), results));
    dense.addUpperTransposedProduct(upper, x, add(x.clone(), results));
    dense.upperTimes(upper, full, add(full.clone(), results));
    double[] sum = symmetric.clone();
    dense.addUpperGram(full, upper, sum);
    results.add(triangle(sum, n, 1));
    dense.lowerCongruence(upper, symmetric, sum, new double[n * n], new double[n * n]);
    results.add(triangle(sum, n, -1));
    Ldl ldl = new Ldl(dense);
    ldl.factorUpper(symmetric.clone(), add(new double[n * n], results), add(x.clone(), results));
    double[] lower = add(new double[n * n], results);
    ldl.factorLower(symmetric.clone(), lower, add(x.clone(), results));
    ldl.divideUpper(lower, add(upper.clone(), results));
    return results;
  }

  private static double[] add(double[] result, List<double[]> results) {
    results.add(result);
    return result;
  }

  private static double[] triangle(double[] matrix, int n, int side) {
    return IntStream.range(0, n * n)
        .mapToDouble(at -> side * (at % n - at / n) >= 0 ? matrix[at] : 0)
        .toArray();
  }
}
