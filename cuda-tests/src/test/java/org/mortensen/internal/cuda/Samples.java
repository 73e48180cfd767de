package org.mortensen.internal.cuda;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.mortensen.internal.solver.sample.Sample;

/** Comparisons of samples, by a plainer measure than the product's own check uses. */
final class Samples {
  private Samples() {}

  /** Returns the largest relative difference of a point, value, gradient or Hessian. */
  static double difference(List<Sample> expected, List<Sample> found) {
    assertThat(found.stream().map(Sample::status))
        .containsExactlyElementsOf(expected.stream().map(Sample::status).toList());
    double worst = 0;
    for (int i = 0; i < expected.size(); i++) {
      Sample a = expected.get(i);
      Sample b = found.get(i);
      assertThat(b.time()).isEqualTo(a.time());
      if (a.converged()) {
        worst = Math.max(worst, relative(new double[] {a.value()}, new double[] {b.value()}, 0));
        worst = Math.max(worst, relative(a.point(), b.point(), 0));
        // At a minimiser the gradient is zero, apart from rounding.
        worst = Math.max(worst, relative(a.gradient(), b.gradient(), 1e-3));
        worst = Math.max(worst, relative(a.hessian(), b.hessian(), 0));
      }
    }
    return worst;
  }

  /** Returns the norm of the difference over that of the expected numbers plus a floor. */
  static double relative(double[] expected, double[] found, double floor) {
    assertThat(found).hasSameSizeAs(expected);
    double difference = 0;
    double size = 0;
    for (int i = 0; i < expected.length; i++) {
      difference += (found[i] - expected[i]) * (found[i] - expected[i]);
      size += expected[i] * expected[i];
    }
    return difference == 0 ? 0 : Math.sqrt(difference) / (Math.sqrt(size) + floor);
  }

  /** Returns all their numbers, for a comparison to the bit. */
  static double[] numbers(List<Sample> samples) {
    return samples.stream()
        .flatMap(
            s ->
                Stream.of(
                    new double[] {s.status().name().hashCode(), s.value()},
                    s.point(),
                    s.gradient(),
                    s.hessian()))
        .flatMapToDouble(Arrays::stream)
        .toArray();
  }
}
