package org.mortensen.cli.reproduce;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.hipparchus.linear.RealMatrix;
import org.mortensen.internal.estimation.Pipeline;
import org.mortensen.internal.model.Model;
import org.mortensen.internal.observer.ContinuousKalman;
import org.mortensen.internal.observer.PolynomialObserver;
import org.mortensen.internal.observer.PolynomialSettings;
import org.mortensen.internal.problem.ProblemDefinition;
import org.mortensen.internal.record.Measurements;
import org.mortensen.internal.record.Trajectory;
import org.mortensen.internal.solver.sample.Endpoint;
import org.mortensen.internal.solver.sample.Sample;
import org.mortensen.internal.solver.sample.SamplePoint;
import org.mortensen.internal.solver.sample.ValueSource;
import org.mortensen.run.NoSolutionException;

/** One of the paper's problems with its record, its samples and its reference trajectories. */
final class PaperProblem implements AutoCloseable {
  /** The filter is a reference, so it is integrated far below the errors that it measures. */
  private static final double FILTER_TOLERANCE = 1e-8;

  private final Laboratory laboratory;
  private final String name;
  private final ProblemDefinition definition;
  private final Measurements measurements;
  private final Pipeline pipeline;
  private final ValueSource source;

  PaperProblem(Laboratory laboratory, String name) {
    this.laboratory = laboratory;
    this.name = name;
    this.definition = laboratory.load(name);
    this.measurements = definition.simulate();
    this.pipeline =
        new Pipeline(definition, measurements, laboratory.options(), laboratory.execution());
    try {
      this.source = new RememberedSource(pipeline.source());
    } catch (RuntimeException e) {
      pipeline.close();
      throw e;
    }
  }

  Model model() {
    return definition.model();
  }

  Measurements measurements() {
    return measurements;
  }

  ValueSource source() {
    return source;
  }

  /** Returns the observer of the printed settings, with some keys of its polynomial changed. */
  PolynomialObserver printed(String... keys) {
    String[] settings =
        Stream.of(keys).map(key -> "method.polynomial." + key).toArray(String[]::new);
    return observer(laboratory.load(name, settings).method().polynomial());
  }

  PolynomialObserver selfSized() {
    return observer(Optional.empty());
  }

  /** Returns the extended Kalman filter at the output times. */
  Trajectory filter() {
    return ContinuousKalman.run(model(), measurements, FILTER_TOLERANCE, laboratory.execution());
  }

  /** Returns the filter's covariance at the given times. */
  List<RealMatrix> covariances(double[] times) {
    List<RealMatrix> found = new ArrayList<>();
    ContinuousKalman.run(
        model(),
        measurements,
        times,
        FILTER_TOLERANCE,
        laboratory.execution(),
        (row, estimate, covariance) -> found.add(LinearModel.square(covariance, estimate.length)));
    return found;
  }

  /** Returns the free-end samples at every so many output times. */
  List<Sample> minimisers(int stride) {
    double[] times = measurements.outputTimes();
    return solveAll(
        IntStream.iterate(0, k -> k < times.length, k -> k + stride)
            .mapToObj(k -> new SamplePoint(times[k], Endpoint.free()))
            .toList());
  }

  /** Returns the exact Mortensen estimate at every so many output times. */
  Trajectory exact(int stride) {
    List<Sample> samples = minimisers(stride);
    return new Trajectory(
        samples.stream().mapToDouble(Sample::time).toArray(),
        samples.stream().map(Sample::point).toArray(double[][]::new),
        Optional.empty());
  }

  /** Returns samples that serve as a reference, so that none may fail. */
  List<Sample> solveAll(List<SamplePoint> points) {
    List<Sample> samples = source.sample(points);
    for (Sample sample : samples) {
      if (!sample.converged()) {
        throw new NoSolutionException(
            name
                + ": the reference solve at t = "
                + (float) sample.time()
                + " failed: "
                + sample.status().cause());
      }
    }
    return samples;
  }

  /** Returns the relative L2 error of a trajectory, at the times of a reference. */
  static double error(Trajectory result, Trajectory reference) {
    double miss = 0;
    double size = 0;
    for (int k = 0; k < reference.times().length; k++) {
      double[] found = result.states()[Arrays.binarySearch(result.times(), reference.times()[k])];
      for (int i = 0; i < found.length; i++) {
        miss += Math.pow(found[i] - reference.states()[k][i], 2);
        size += Math.pow(reference.states()[k][i], 2);
      }
    }
    return Math.sqrt(miss / size);
  }

  @Override
  public void close() {
    pipeline.close();
  }

  private PolynomialObserver observer(Optional<PolynomialSettings> settings) {
    return new PolynomialObserver(
        model(),
        measurements,
        source,
        pipeline.leastSquares(),
        settings,
        definition.method().tolerance(),
        laboratory.execution());
  }
}
