package org.mortensen.internal.model;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.ShrinkingMode;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.mortensen.internal.model.expression.Scope;

class DerivativesTest {
  @Property(seed = "20231031", tries = 150, shrinking = ShrinkingMode.OFF)
  void randomModelsMatchDirectEvaluationAndDifferences(@ForAll long seed) {
    Random random = new Random(seed);
    RandomModel model = new RandomModel(random);
    Probe probe = new Probe(model.toml());
    double[] z = probe.randomPoint(random);
    double[] expected = new double[5];
    for (int i = 1; i <= 3; i++) {
      expected[i - 1] = model.rate.at(z, i) + z[0] * z[4];
    }
    expected[4] = model.output.at(z);
    assertThat(probe.values(z)).as(model.toml()).containsExactly(expected, within(1e-11));
    probe.assertMatchesDifferences(z);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "sin(x*y) + cos(x/y) + tan(x - y)",
        "asin(x*y) + acos(x - y) + atan(x/y) + atan2(x, -y)",
        "sinh(x*y) + cosh(x - y) + tanh(x/y)",
        "asinh(x*y) + acosh(1 + x/y) + atanh(x*y)",
        "exp(x*y) + expm1(x - y) + log(x) + ln(y) + log1p(x*y) + log2(x) + log10(y)",
        "sqrt(x + y) + cbrt(x - y) + erf(x*y) + hypot(x, y)",
        "x^y + 2^x + y^-3 + x^1.5 + y^0.3 + (1 + x^2)^-1.5 + (x - y)^7 + x^100",
        "abs(x - y)*x + sign(x)*y + floor(9*x)*y + ceil(x) + round(y)*x",
        "mod(7*x*x, y) + min(x*x, y, 1) + max(x, y*y) + clamp(x*y, 0, y) + step(x)*y^2",
        "if(x < y, x*y, log(x - y))"
      })
  void everyFunctionMatchesDifferences(String expression) {
    Probe.of(expression).assertMatchesDifferences(0.31, 0.73);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      textBlock =
          """
          x^0                      ; 1; 0; 0
          x^1                      ; 0; 1; 0
          x^2                      ; 0; 0; 2
          x^2.5                    ; 0; 0; 0
          x^(y + 2)                ; 0; 0; 2
          abs(x)                   ; 0; 0; 0
          abs(x)^2                 ; 0; 0; 2
          x*abs(x)                 ; 0; 0; 0
          cos(abs(x))              ; 1; 0; -1
          sqrt(max(x, 0))          ; 0; 0; 0
          sqrt(max(0, x))          ; 0; 0; 0
          sqrt(max(x - 1, 0))      ; 0; 0; 0
          max(x - 1, 0)^0.3        ; 0; 0; 0
          norm(x, y)^2             ; 0; 0; 2
          x*sqrt(x^2 + y^2)        ; 0; 0; 0
          if(x > 1, sqrt(x - 1), x); 0; 1; 0
          if(x > 0, sum(k=1:2, sqrt(x - k)), x) ; 0; 1; 0
          sqrt(sum(k=1:2, max(x - k, 0)))       ; 0; 0; 0
          """)
  void derivativesAtZeroAreRight(String expression, double value, double first, double second) {
    Probe probe = Probe.of(expression);
    assertThat(probe.values(0, 0)[0]).isCloseTo(value, within(0.0));
    assertThat(probe.jacobian(0, 0)[0][0]).isCloseTo(first, within(0.0));
    assertThat(probe.hessian(0, 0)[0][0]).isCloseTo(second, within(0.0));
    assertThat(probe.explain(Order.JACOBIAN, 0, 0)).isEmpty();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      quoteCharacter = '"',
      textBlock =
          """
          1 + 2*log(x)                  ; 'log(x)' is infinite at t = 0.7
          y + sin(sqrt(x - 1))          ; 'sqrt(x - 1)' is NaN
          exp(sum(k=1:3, 1/(x + k - 2))); '1/(x + k - 2)' is infinite for k = 2
          y - 3*sqrt(x)                 ; 'sqrt(x)' has no finite derivative
          sqrt(x)*sqrt(x)               ; 'sqrt(x)' has no finite derivative
          sin(sum(k=1:2, k*sqrt(x)))    ; 'sqrt(x)' has no finite derivative for k = 1
          y + x^1.5                     ; 'x^1.5' has no finite second derivative
          1 + norm(x, y)                ; 'norm(x, y)' has no finite second derivative
          """)
  void whatIsNotFiniteIsNamed(String expression, String message) {
    assertThat(Probe.of(expression).explain(Order.HESSIAN, 0, 0).orElseThrow())
        .startsWith("test.toml, line 1, states.x.rate: " + message);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "sum(j=1:4, sqrt((x[j] - x[i])^2))",
        "sum(j=1:4, (x[j] - x[i]) * exp(-distance[i,j]))",
        "sum(j=1:4, if(i == j, 0, (x[j] - x[i]) / distance[i,j]^3))",
        "sum(j=1:4, x[j] * tanh(sum(k=1:4, distance[j,k])))",
        "if(i > 1, x[i-1]^2, 0) + if(i < 4, x[i+1]*x[i], 0)"
      })
  void pairsSurviveTheirDiagonal(String rate) {
    new Probe(
            """
            definitions."distance[i=1:4,j=1:4]" = "norm(x[j] - x[i], x[j]^2 - x[i]^2)"
            states."x[i=1:4]".rate = "%s"
            outputs.y.value = "x[1]"
            """
                .formatted(rate))
        .assertMatchesDifferences(0.1, -0.7, 0.9, 0.5);
  }

  @Test
  void zerosOfAMatrixLeaveNoEntryAndALinearModelHasNoHessian() {
    Probe probe =
        new Probe(
            """
            parameters.A = [[0, 1, 0], [0, 0, 2], [-3, 0, 4]]
            states."x[i=1:3]".rate = "sum(j=1:3, A[i,j]*x[j])"
            outputs.y.value = "x[1]"
            """);
    assertThat(probe.model.jacobianPattern().rows()).containsExactly(0, 1, 2, 2, 3);
    assertThat(probe.model.jacobianPattern().columns()).containsExactly(1, 2, 0, 2, 0);
    assertThat(probe.model.hessianPattern().size()).isZero();
    assertThat(probe.jacobian(1, 1, 1)[2]).containsExactly(-3, 0, 4);
    Program program = probe.model.program(Order.JACOBIAN);
    assertThat(program.presetSlots()).contains(Scope.sequence(program.layout().jacobian(), 5));
  }
}
