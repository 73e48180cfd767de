package org.mortensen.internal.observer;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.mortensen.internal.observer.ExactMinimisers.Minimiser;
import org.mortensen.internal.record.Trajectory;

/**
 * The error of an estimate, measured against exact minimisers at some of its output times.
 *
 * <p>It is a stratified sample of the sum that defines the relative L2 error. The output times in
 * two neighbouring gaps between the nodes of the fit form a stratum, which one of them stands for.
 * Its place in the stratum varies, because the error of a polynomial has a pattern in each gap and
 * any fixed place could sit on its zeros. The times at which the estimate strays farthest from the
 * samples stand for themselves, so that a short excursion is not missed.
 *
 * @param error the relative L2 error of the states
 * @param stdError the root mean square of the relative errors of the std
 * @param excess the factor by which the states and the std miss their targets; 1 or less passes
 */
record ErrorCheck(double error, double stdError, double excess, List<Miss> misses) {
  /** The std may be this many times less accurate than the states. */
  static final double STD_ALLOWANCE = 10;

  private static final int LEAST_STRATA = 24;
  private static final int STRAYS = 4;

  /**
   * A Hessian costs more than its path, and the series' tails judge it too: one in so many is
   * checked.
   */
  private static final int STRATA_FOR_A_STD = 3;

  private static final double GOLDEN = (Math.sqrt(5) - 1) / 2;

  /** The factor by which the target is missed at a time that stands for so many rows. */
  record Miss(double time, int rows, double excess) {
    /** Returns the root mean square over the rows, or 0 for none. */
    static double overall(List<Miss> misses) {
      double sum = misses.stream().mapToDouble(m -> m.rows * m.excess * m.excess).sum();
      return misses.isEmpty() ? 0 : Math.sqrt(sum / misses.stream().mapToInt(Miss::rows).sum());
    }
  }

  private record Stratum(int row, int rows) {}

  static ErrorCheck of(
      ObserverProblem problem, ExactMinimisers exact, Approximation fit, Trajectory estimate) {
    double[] times = estimate.times();
    List<Stratum> strata = strata(times, fit.nodes(), strays(problem, fit, estimate));
    double[] checked = strata.stream().mapToDouble(stratum -> times[stratum.row]).toArray();
    exact.solve(
        IntStream.range(0, checked.length)
            .filter(
                k -> k % STRATA_FOR_A_STD == STRATA_FOR_A_STD / 2 || checked.length < LEAST_STRATA)
            .mapToDouble(k -> checked[k]));
    exact.locate(Arrays.stream(checked));
    exact.mostOf(checked);
    Sums sums = new Sums(problem, estimate);
    for (Stratum stratum : strata) {
      double time = times[stratum.row];
      exact
          .stateAt(time)
          .ifPresent(state -> sums.add(stratum, state, exact.at(time).map(Minimiser::std)));
    }
    return sums.total();
  }

  private static List<Stratum> strata(double[] times, double[] nodes, Set<Integer> strays) {
    int longest = Math.max(1, times.length / LEAST_STRATA);
    int[] group = new int[times.length];
    for (int row = 0; row < times.length; row++) {
      int found = Arrays.binarySearch(nodes, times[row]);
      boolean alone = found >= 0 || row == 0 || row == times.length - 1 || strays.contains(row);
      group[row] = alone ? row : (found - 1) / 2;
    }
    List<Stratum> strata = new ArrayList<>();
    for (int first = 0, row = 1; row <= times.length; row++) {
      if (row == times.length || group[row] != group[first] || row - first == longest) {
        double place = ((strata.size() + 1) * GOLDEN) % 1;
        strata.add(new Stratum(first + (int) (place * (row - first)), row - first));
        first = row;
      }
    }
    return strata;
  }

  private static Set<Integer> strays(
      ObserverProblem problem, Approximation fit, Trajectory estimate) {
    double[] distance = new double[estimate.times().length];
    for (int row = 0; row < distance.length; row++) {
      double[] centre = fit.polynomial().centre(estimate.times()[row]);
      distance[row] = problem.scale().distance(estimate.states()[row], centre);
    }
    return IntStream.range(0, distance.length)
        .filter(row -> distance[row] > problem.target())
        .boxed()
        .sorted(Comparator.comparingDouble(row -> -distance[row]))
        .limit(STRAYS)
        .collect(Collectors.toSet());
  }

  /** The weighted sums of squares over the strata. */
  private static final class Sums {
    /** An estimate that is zero throughout has this share of its std as its size. */
    private static final double LEAST_SIZE = 1e-8;

    private final ObserverProblem problem;
    private final Trajectory estimate;
    private final List<Miss> misses = new ArrayList<>();
    private double error;
    private double size;
    private double stdError;
    private int rows;

    Sums(ObserverProblem problem, Trajectory estimate) {
      this.problem = problem;
      this.estimate = estimate;
    }

    void add(Stratum stratum, double[] exact, Optional<double[]> exactStd) {
      double[] state = estimate.states()[stratum.row];
      for (int i = 0; i < state.length; i++) {
        double least = LEAST_SIZE * problem.scale().sizes()[i];
        error += stratum.rows * Math.pow(state[i] - exact[i], 2);
        size += stratum.rows * (exact[i] * exact[i] + least * least);
      }
      double stdMiss = exactStd.map(std -> addStd(stratum, std)).orElse(0.0);
      double worst = Math.max(problem.scale().distance(state, exact), stdMiss / STD_ALLOWANCE);
      misses.add(new Miss(estimate.times()[stratum.row], stratum.rows, worst / problem.target()));
    }

    private double addStd(Stratum stratum, double[] exact) {
      double[] std = estimate.std().orElseThrow()[stratum.row];
      double square = 0;
      for (int i = 0; i < std.length; i++) {
        square += Math.pow(std[i] / exact[i] - 1, 2) / std.length;
      }
      stdError += stratum.rows * square;
      rows += stratum.rows;
      return Math.sqrt(square);
    }

    /** Where the states' sizes were overrated, the misses grow to match the plain error. */
    ErrorCheck total() {
      double relative = Math.sqrt(error / size);
      double overall = Miss.overall(misses);
      double factor = overall > 0 ? Math.max(1, relative / problem.target() / overall) : 1;
      List<Miss> scaled =
          misses.stream()
              .map(miss -> new Miss(miss.time, miss.rows, factor * miss.excess))
              .toList();
      return new ErrorCheck(
          relative, Math.sqrt(stdError / Math.max(1, rows)), factor * overall, scaled);
    }
  }
}
