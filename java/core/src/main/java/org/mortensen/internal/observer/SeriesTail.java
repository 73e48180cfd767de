package org.mortensen.internal.observer;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.mortensen.internal.fit.ChebyshevSeries;
import org.mortensen.internal.observer.ExactMinimisers.Minimiser;
import org.mortensen.internal.support.linear.Cholesky;

/**
 * How well a span's nodes resolve V in time, judged by the Chebyshev coefficients of what the
 * moving frame interpolates at its centre: the minimiser, the minimum, the logarithms of the widths
 * and the Hessian in unit coordinates. The last coefficients estimate the error of interpolation.
 *
 * @param last the size of the last coefficients, as a multiple of the target
 * @param middle the same at half the degree
 * @param sketched whether the nodes follow the minimiser to a small part of its std, and the
 *     Hessian to a few per cent
 */
record SeriesTail(double last, double middle, boolean sketched) {
  /** The Hessian and the minimum may be this many times less accurate than the minimiser. */
  private static final double HESSIAN_ALLOWANCE = ErrorCheck.STD_ALLOWANCE;

  private static final double VALUE_ALLOWANCE = 20;

  private static final double SKETCH = 0.02;

  static SeriesTail of(ObserverProblem problem, Span span, List<Minimiser> nodes) {
    Series series = new Series(problem, span, nodes);
    int degree = nodes.size() - 1;
    int count = Math.min(degree, Math.max(2, degree / 16));
    double last = 0;
    double middle = 0;
    double coarse = 0;
    for (int k = 0; k < count; k++) {
      double hessian = series.hessian(degree - k);
      last = Math.max(last, series.excess(degree - k, hessian));
      coarse = Math.max(coarse, Math.max(hessian, series.inStd(degree - k)));
      int half = Math.max(1, degree / 2 - k);
      middle = Math.max(middle, series.excess(half, series.hessian(half)));
    }
    return new SeriesTail(last, middle, coarse <= SKETCH);
  }

  boolean resolved() {
    return last <= 1;
  }

  /** Returns whether the coefficients fall as those of noise or of a kink do: hardly. */
  boolean slow() {
    return last > middle / 10;
  }

  /** Returns whether the coefficients fall faster than any kink allows. */
  boolean fast() {
    return last < middle / 100;
  }

  /** Returns the size to expect at twice the degree, if the coefficients fall geometrically. */
  double doubled() {
    return last * Math.pow(Math.min(1, last / middle), 2);
  }

  /** The coefficients, each row holding the minimiser, the log widths, V and the unit Hessian. */
  private static final class Series {
    private final ObserverProblem problem;
    private final int n;
    private final double[][] coefficients;
    private final double largestValue;

    /** The node with the narrowest valley, where an error of the Hessian matters most. */
    private final Minimiser narrowest;

    private final Optional<Cholesky> curvature;

    Series(ObserverProblem problem, Span span, List<Minimiser> nodes) {
      this.problem = problem;
      this.n = problem.states();
      double[] times = nodes.stream().mapToDouble(Minimiser::time).toArray();
      double[][] rows = nodes.stream().map(this::row).toArray(double[][]::new);
      coefficients = ChebyshevSeries.through(span.start(), span.end(), times, rows).coefficients();
      largestValue = nodes.stream().mapToDouble(node -> node.sample().value()).max().orElseThrow();
      narrowest = nodes.stream().max(Comparator.comparingDouble(Series::narrowness)).orElseThrow();
      curvature = Cholesky.of(unitHessian(row(narrowest)), n);
    }

    double excess(int k, double hessian) {
      double centre = problem.scale().relative(coefficients[k]);
      double value = Math.abs(coefficients[k][2 * n]) / (1 + largestValue);
      double rest = Math.max(hessian / HESSIAN_ALLOWANCE, value / VALUE_ALLOWANCE);
      return Math.max(centre, rest) / problem.target();
    }

    /** Returns the relative size of coefficient k of the Hessian. */
    double hessian(int k) {
      double[] row = coefficients[k];
      double widths =
          Math.sqrt(IntStream.range(n, 2 * n).mapToDouble(i -> row[i] * row[i]).sum() / n);
      return 2 * widths + curvature.map(unit -> unit.relative(unitHessian(row))).orElse(1.0);
    }

    /** Returns the largest size of coefficient k of a state, in units of its std. */
    double inStd(int k) {
      return IntStream.range(0, n)
          .mapToDouble(i -> Math.abs(coefficients[k][i]) / narrowest.std()[i])
          .max()
          .orElseThrow();
    }

    private double[] row(Minimiser node) {
      double[] row = Arrays.copyOf(node.point(), 2 * n + 1 + n * n);
      double[] widths = node.conditionalStd();
      double[] hessian = node.sample().hessian();
      row[2 * n] = node.sample().value();
      for (int i = 0; i < n; i++) {
        row[n + i] = Math.log(widths[i]);
        for (int j = 0; j < n; j++) {
          row[2 * n + 1 + i * n + j] = hessian[i * n + j] * widths[i] * widths[j];
        }
      }
      return row;
    }

    private double[] unitHessian(double[] row) {
      return Arrays.copyOfRange(row, 2 * n + 1, row.length);
    }

    private static double narrowness(Minimiser node) {
      double[] widths = node.conditionalStd();
      return IntStream.range(0, widths.length).mapToDouble(i -> node.std()[i] / widths[i]).sum();
    }
  }
}
