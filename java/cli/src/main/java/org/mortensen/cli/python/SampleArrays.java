package org.mortensen.cli.python;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CancellationException;
import org.mortensen.Point;
import org.mortensen.ValueSample;
import org.mortensen.run.BadInputException;
import org.mortensen.run.Progress;

/**
 * Samples as the flat arrays that NumPy takes in one copy, point after point.
 *
 * @param failures the cause for each point whose solve failed; its numbers are NaN
 */
public record SampleArrays(
    double[] value,
    double[] gradient,
    double[] hessian,
    boolean[] outside,
    Map<Integer, String> failures) {

  /** Returns a point for each time, with its state from the next {@code n} numbers. */
  public static List<Point> points(double[] times, double[] states, int n) {
    if ((long) times.length * n * n > Integer.MAX_VALUE - 8) {
      throw new BadInputException(
          "the Hessians of "
              + times.length
              + " points do not fit one array; ask for fewer at once");
    }
    List<Point> points = new ArrayList<>();
    for (int k = 0; k < times.length; k++) {
      points.add(Point.of(times[k], Arrays.copyOfRange(states, k * n, (k + 1) * n)));
    }
    return points;
  }

  /** Collects the samples, in {@code n} states, of the points that {@link #points} gave. */
  public static SampleArrays of(List<ValueSample> samples, int n, Progress progress) {
    int count = samples.size();
    SampleArrays arrays =
        new SampleArrays(
            unknown(count),
            unknown(count * n),
            unknown(count * n * n),
            new boolean[count],
            new LinkedHashMap<>());
    for (int k = 0; k < count; k++) {
      if (progress.cancelled()) {
        throw new CancellationException();
      }
      arrays.put(k, samples.get(k), n);
      progress.update("values", k + 1L, count);
    }
    return arrays;
  }

  private void put(int k, ValueSample sample, int n) {
    if (sample.failure().isPresent()) {
      failures.put(k, sample.failure().get());
      return;
    }
    value[k] = sample.value();
    outside[k] = sample.extrapolated();
    System.arraycopy(sample.gradient(), 0, gradient, k * n, n);
    double[][] rows = sample.hessian();
    for (int i = 0; i < n; i++) {
      System.arraycopy(rows[i], 0, hessian, (k * n + i) * n, n);
    }
  }

  private static double[] unknown(int length) {
    double[] numbers = new double[length];
    Arrays.fill(numbers, Double.NaN);
    return numbers;
  }
}
