package org.mortensen.internal.estimation;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.mortensen.internal.record.Measurements;
import org.mortensen.internal.record.Trajectory;
import org.mortensen.internal.sampling.OpenLoopSource;
import org.mortensen.internal.sampling.backend.Sampler;
import org.mortensen.internal.solver.bdf4.SolverSettings.Solver;
import org.mortensen.internal.solver.sample.Checked;
import org.mortensen.internal.solver.sample.Endpoint;
import org.mortensen.internal.solver.sample.Sample;
import org.mortensen.internal.solver.sample.SamplePoint;
import org.mortensen.internal.support.execution.Execution;
import org.mortensen.run.NoSolutionException;

/**
 * The exact value function of a smooth continuous record, by BDF4 open-loop solves.
 *
 * @param cpu solves what is no part of the result, so that it stays out of the store
 */
record GridSolver(OpenLoopSource source, Sampler cpu, Measurements record, Execution execution)
    implements ExactSolver {
  /** Output times are solved in batches whose Hessians hold at most this many numbers. */
  private static final int BATCH_ENTRIES = 30_000_000;

  @Override
  public Filtered minimisers() {
    List<SamplePoint> points = freeEnds();
    double[][] states = new double[points.size()][];
    double[][] std = new double[points.size()][];
    int n = source.states();
    int size = Math.max(1, BATCH_ENTRIES / (n * n + 30));
    for (int first = 0; first < points.size(); first += size) {
      List<Sample> samples =
          source.sample(points.subList(first, Math.min(points.size(), first + size)));
      samples.forEach(GridSolver::requireConverged);
      int offset = first;
      execution.forEach(
          samples.size(),
          i -> {
            states[offset + i] = samples.get(i).point();
            std[offset + i] = samples.get(i).std();
          });
    }
    return Filtered.of(
        new Trajectory(record.outputTimes(), states, Optional.of(std)),
        source.discretisationError());
  }

  /** Returns the points that {@link #minimisers} solves. */
  List<SamplePoint> freeEnds() {
    return Arrays.stream(record.outputTimes())
        .mapToObj(time -> new SamplePoint(time, Endpoint.free()))
        .toList();
  }

  @Override
  public Trajectory smoothed() {
    return source.smoothed();
  }

  @Override
  public Checked sample(List<SamplePoint> points) {
    return source.sampleChecked(points);
  }

  @Override
  public double energy() {
    List<SamplePoint> end = List.of(new SamplePoint(record.end(), Endpoint.free()));
    return source.through(cpu, Solver.NEWTON).sample(end).get(0).value();
  }

  @Override
  public double[] lastCovariance() {
    List<SamplePoint> end = List.of(new SamplePoint(record.end(), Endpoint.free()));
    return source.through(cpu, Solver.NEWTON).sample(end).get(0).covariance();
  }

  @Override
  public List<Sample> sketchEnd(List<Endpoint> ends) {
    return source
        .through(cpu, Solver.NEWTON)
        .sampleRoughly(ends.stream().map(end -> new SamplePoint(record.end(), end)).toList());
  }

  @Override
  public Optional<GridSolver> onGrid() {
    return Optional.of(this);
  }

  private static void requireConverged(Sample sample) {
    if (!sample.converged()) {
      throw new NoSolutionException(
          "no minimum of V was found at t = "
              + (float) sample.time()
              + ": "
              + sample.status().cause()
              + ". Use the Newton solver and leave method.steps unset, or check the model and its std values");
    }
  }
}
