package org.mortensen.internal.solver.transition;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.mortensen.testing.Problems;

class LyapunovProgramTest {
  private static Dynamics ring(String rate) {
    String problem =
        """
        parameters.N = 48
        states."x[i=1:N]" = { rate = "%s" }
        disturbances."v[i=1:N]" = { std = 0.1 }
        outputs.y = { value = "x[1]", std = 1 }
        time.end = 1
        data.file = "unread.csv"
        """;
    return new Dynamics(Problems.parse(problem.formatted(rate)).model(), false);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "(x[mod(i,N)+1] - x[mod(i-3,N)+1]) * x[mod(i-2,N)+1] - x[i] + v[i]",
        "sin(x[mod(i,N)+1]) * v[i] + v[mod(i,N)+1]"
      })
  void sparseElementsEqualTheDenseOnes(String rate) {
    Dynamics dynamics = ring(rate);
    Random random = new Random(1);
    for (Tableau tableau : List.of(Tableau.ORDER_2, Tableau.ORDER_4, Tableau.ORDER_5)) {
      assertThat(dynamics.lyapunovProgram(tableau)).isPresent();
      double[][][] matrices = new double[7][tableau.stages][];
      for (double[][] step : matrices) {
        for (int s = 0; s < step.length; s++) {
          step[s] = hamiltonian(dynamics, random);
        }
      }
      double[] lengths = random.doubles(7, 0.1, 0.3).toArray();
      int[] lanes = {0, 1, 3, 4, 5, 6};
      Element[] found = new Element[7];
      Lyapunov lyapunov = new Lyapunov(dynamics);
      lyapunov.elements(tableau, matrices, lengths, lanes, true, found);
      assertThat(found[2]).isNull();
      for (int lane : lanes) {
        Element dense = lyapunov.element(tableau, matrices[lane], lengths[lane], true);
        assertThat(found[lane].flow()).containsExactly(dense.flow(), within(1e-13));
        assertThat(found[lane].gramian()).containsExactly(dense.gramian(), within(1e-13));
        assertThat(found[lane].information()).containsExactly(dense.information(), within(1e-13));
      }
    }
  }

  @Test
  void matricesThatFillStayDense() {
    assertThat(ring("sum(j=1:N, x[j]^2) + v[i]").lyapunovProgram(Tableau.ORDER_4)).isEmpty();
    assertThat(
            ring("x[mod(i,N)+1] * x[mod(7*i,N)+1] * x[mod(i*i,N)+1] + x[i] + v[i]")
                .lyapunovProgram(Tableau.ORDER_8))
        .isEmpty();
  }

  /** Returns random entries, with N and K symmetric. */
  private static double[] hamiltonian(Dynamics dynamics, Random random) {
    int n = dynamics.n;
    var pattern = dynamics.matrix;
    double[] values = random.doubles(pattern.entries(), -1, 1).toArray();
    for (int e = 0; e < values.length; e++) {
      int row = pattern.row(e);
      int column = pattern.column(e);
      if (row / n != column / n) {
        values[e] = values[pattern.entry(row / n * n + column % n, column / n * n + row % n)];
      }
    }
    return values;
  }
}
