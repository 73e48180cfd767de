package org.mortensen.internal.observer;

import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.stream.DoubleStream;
import org.mortensen.internal.solver.sample.Endpoint;
import org.mortensen.internal.solver.sample.Sample;
import org.mortensen.internal.solver.sample.SamplePoint;
import org.mortensen.internal.solver.sample.Status;
import org.mortensen.internal.support.linear.Cholesky;
import org.mortensen.run.NoSolutionException;

/**
 * The minimisers of V, from free-end solves. They centre the moving frame and check every result,
 * and no time is solved twice.
 */
final class ExactMinimisers {
  private final ObserverProblem problem;
  private final Map<Double, Minimiser> found = new HashMap<>();
  private final Map<Double, double[]> located = new HashMap<>();
  private final Map<Double, String> failures = new HashMap<>();

  /** A converged free-end sample, with the std that its Hessian gives. */
  record Minimiser(Sample sample, double[] std) {
    double time() {
      return sample.time();
    }

    double[] point() {
      return sample.point();
    }

    /** Returns each state's std with all the others held: 1 / sqrt(H_ii). */
    double[] conditionalStd() {
      int n = std.length;
      double[] widths = new double[n];
      Arrays.setAll(widths, i -> 1 / Math.sqrt(sample.hessian()[i * n + i]));
      return widths;
    }
  }

  ExactMinimisers(ObserverProblem problem) {
    this.problem = problem;
  }

  static List<SamplePoint> points(DoubleStream times) {
    return times.distinct().mapToObj(time -> new SamplePoint(time, Endpoint.free())).toList();
  }

  /** Solves, in one batch, at those of the times that are new. */
  void solve(DoubleStream times) {
    List<SamplePoint> points =
        points(times.filter(time -> !found.containsKey(time) && !failures.containsKey(time)));
    if (points.isEmpty()) {
      return;
    }
    List<Sample> samples = problem.source().sample(points);
    double[][] std = new double[samples.size()][0];
    problem.execution().forEach(std.length, i -> std[i] = stdOf(samples.get(i)));
    for (int i = 0; i < std.length; i++) {
      Sample sample = samples.get(i);
      if (std[i].length > 0) {
        found.put(points.get(i).time(), new Minimiser(sample, std[i]));
      } else {
        Status status = sample.converged() ? Status.NOT_A_MINIMUM : sample.status();
        failures.put(points.get(i).time(), status.cause());
      }
    }
  }

  /** Does the same where only the states are wanted, without their std. */
  void locate(DoubleStream times) {
    List<SamplePoint> points =
        points(times.filter(time -> stateAt(time).isEmpty() && !failures.containsKey(time)));
    List<Sample> samples = points.isEmpty() ? List.of() : problem.source().locate(points);
    for (int i = 0; i < samples.size(); i++) {
      if (samples.get(i).converged()) {
        located.put(points.get(i).time(), samples.get(i).point());
      } else {
        failures.put(points.get(i).time(), samples.get(i).status().cause());
      }
    }
  }

  /** Returns the minimiser's state at a time that was solved or located, unless that failed. */
  Optional<double[]> stateAt(double time) {
    return at(time).map(Minimiser::point).or(() -> Optional.ofNullable(located.get(time)));
  }

  /** Returns the minimiser at a time that was solved, unless that failed. */
  Optional<Minimiser> at(double time) {
    return Optional.ofNullable(found.get(time));
  }

  /**
   * Returns the minimisers at solved times. A few failures are left out, with a warning.
   *
   * @throws NoSolutionException if more than a quarter failed
   */
  List<Minimiser> mostOf(double[] times) {
    double[] failed = Arrays.stream(times).filter(failures::containsKey).toArray();
    if (4 * failed.length > times.length) {
      throw new NoSolutionException(
          String.format(
              Locale.ROOT,
              "the minimiser of the value function was not found at t = %.6g: %s. Check the model"
                  + " and its std values against the record, or raise method.steps",
              failed[0],
              failures.get(failed[0])));
    }
    return Arrays.stream(times).mapToObj(this::at).flatMap(Optional::stream).toList();
  }

  /** Tells the user of the solves that failed, if any did. */
  void reportFailures() {
    failures.entrySet().stream()
        .min(Map.Entry.comparingByKey())
        .map(
            first ->
                String.format(
                    Locale.ROOT,
                    "%d of %d free-end solves failed and were left out of the fit and the error"
                        + " estimate, first at t = %.6g: %s",
                    failures.size(),
                    count(),
                    first.getKey(),
                    first.getValue()))
        .ifPresent(problem.execution()::warn);
  }

  /** Returns the number of solves so far. */
  int count() {
    return found.size() + located.size() + failures.size();
  }

  private double[] stdOf(Sample sample) {
    return sample.converged()
        ? Cholesky.of(sample.hessian(), problem.states()).map(Cholesky::std).orElse(new double[0])
        : new double[0];
  }
}
