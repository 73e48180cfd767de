package org.mortensen.internal.sampling;

import java.util.Arrays;
import org.mortensen.internal.solver.bdf4.Path;
import org.mortensen.internal.solver.sample.Sample;
import org.mortensen.internal.support.linear.Cholesky;

/** Relative differences between two solves of one problem. No choice of units changes them. */
final class Discrepancy {
  /** A quantity below this many standard deviations is measured against that size instead. */
  private static final double FLOOR = 0.01;

  private Discrepancy() {}

  /**
   * Returns the error of the finer of two solves, from their difference. The order is taken as 3.8,
   * since the coarser grid may be short of the asymptotic range.
   */
  static double errorOfFiner(double difference, int coarseSteps, int fineSteps) {
    return difference / (Math.pow((double) fineSteps / coarseSteps, 3.8) - 1);
  }

  /** Compares two minimisers, with their values and Hessians, given the path to one. */
  static double ofMinimisers(Sample a, Sample b, Path path) {
    double[] size = sizes(path, b.hessian());
    double sum = 0;
    for (int i = 0; i < size.length; i++) {
      sum += square((a.point()[i] - b.point()[i]) / size[i]);
    }
    return Math.max(Math.sqrt(sum / size.length), Math.max(ofValues(a, b), whitened(a, b)));
  }

  /** Compares two samples at one point, in the units of a nearby minimiser's Hessian. */
  static double atPoint(Sample a, Sample b, double[] metric) {
    int n = a.point().length;
    double gradientMiss = 0;
    double gradientSize = FLOOR * FLOOR;
    double hessianMiss = 0;
    double hessianSize = FLOOR * FLOOR;
    for (int i = 0; i < n; i++) {
      double own = metric[i * n + i];
      gradientMiss += square(a.gradient()[i] - b.gradient()[i]) / own;
      gradientSize += square(b.gradient()[i]) / own;
      for (int j = 0; j < n; j++) {
        double unit = Math.sqrt(own) * Math.sqrt(metric[j * n + j]);
        hessianMiss += square((a.hessian()[i * n + j] - b.hessian()[i * n + j]) / unit);
        hessianSize += square(b.hessian()[i * n + j] / unit);
      }
    }
    return Math.max(
        ofValues(a, b),
        Math.sqrt(Math.max(gradientMiss / gradientSize, hessianMiss / hessianSize)));
  }

  /** Compares the states of two paths, at the nodes of the first. */
  static double ofPaths(Path a, Path b, double[] metric) {
    double[] size = sizes(b, metric);
    double[] other = b.on(a.grid()).states();
    double sum = 0;
    for (int i = 0; i < other.length; i++) {
      sum += square((a.states()[i] - other[i]) / size[i % size.length]);
    }
    return Math.sqrt(sum / other.length);
  }

  private static double ofValues(Sample a, Sample b) {
    return Math.abs(a.value() - b.value()) / (Math.abs(b.value()) + FLOOR);
  }

  /** Returns the size of inv(L) (Ha - Hb) inv(L)' with L L' = Hb: it holds for the inverses too. */
  private static double whitened(Sample a, Sample b) {
    double[] miss = new double[b.hessian().length];
    Arrays.setAll(miss, k -> a.hessian()[k] - b.hessian()[k]);
    return Cholesky.of(b.hessian(), b.point().length)
        .map(factors -> factors.relative(miss))
        .orElse(Double.POSITIVE_INFINITY);
  }

  /** Returns each state's root mean square along a path. */
  private static double[] sizes(Path path, double[] metric) {
    int n = path.dimension();
    double[] size = new double[n];
    for (int i = 0; i < path.states().length; i++) {
      size[i % n] += square(path.states()[i]);
    }
    for (int i = 0; i < n; i++) {
      size[i] =
          Math.sqrt(size[i] / (path.grid().steps() + 1)) + FLOOR / Math.sqrt(metric[i * n + i]);
    }
    return size;
  }

  private static double square(double x) {
    return x * x;
  }
}
