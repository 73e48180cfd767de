package org.mortensen.internal.solver.transition;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.mortensen.testing.Problems;

class DiffusionTest {
  private static Diffusion of(String push) {
    var problem =
        Problems.parse(
            """
            parameters.k = 2
            states.x = { rate = "y + 3*v" }
            states.y = { rate = "-sin(x) + w + %s" }
            disturbances = { v = { std = 0.5 }, w = { std = 0.1 } }
            outputs.z = { value = "x", std = 2 }
            """
                .formatted(push));
    return new Dynamics(problem.model(), false).diffusion;
  }

  @Test
  void aConstantForcingIsMultipliedOut() {
    Diffusion diffusion = of("k*v");
    assertThat(diffusion.rows()).containsExactly(0, 0, 1, 1);
    assertThat(diffusion.columns()).containsExactly(0, 1, 0, 1);
    assertThat(diffusion.values())
        .containsExactly(new double[] {2.25, 1.5, 1.5, 1.01}, within(1e-15));
  }

  @ParameterizedTest
  @ValueSource(strings = {"x*v", "cos(t)*v"})
  void aVaryingOneIsNot(String push) {
    assertThat(of(push)).isNull();
  }
}
