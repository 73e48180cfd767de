package org.mortensen.internal.estimation;

import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.mortensen.internal.record.Measurements;
import org.mortensen.internal.record.Trajectory;
import org.mortensen.internal.sampling.OpenLoopSource;
import org.mortensen.internal.sampling.backend.Sampler;
import org.mortensen.internal.solver.bdf4.SolverSettings.Solver;
import org.mortensen.internal.solver.sample.Checked;
import org.mortensen.internal.solver.sample.Endpoint;
import org.mortensen.internal.solver.sample.Sample;
import org.mortensen.internal.solver.sample.SamplePoint;
import org.mortensen.internal.solver.sequential.Evidence;
import org.mortensen.internal.support.execution.Execution;
import org.mortensen.run.NoSolutionException;

/** The exact value function of a smooth continuous record, by BDF4 open-loop solves. */
final class GridSolver implements ExactSolver {
  private final OpenLoopSource source;
  private final Sampler cpu;
  private final GuidedSolver survey;
  private final Measurements record;
  private final Execution execution;
  private @Nullable Sample last;

  /**
   * Takes the samples' source.
   *
   * @param cpu solves what is no part of the result, so that it stays out of the store
   * @param survey knows the rivals and the smoothed path's std
   */
  GridSolver(
      OpenLoopSource source,
      Sampler cpu,
      GuidedSolver survey,
      Measurements record,
      Execution execution) {
    this.source = source;
    this.cpu = cpu;
    this.survey = survey;
    this.record = record;
    this.execution = execution;
  }

  @Override
  public OpenLoopSource source() {
    return source;
  }

  @Override
  public Filtered minimisers() {
    return Minimisers.of(source, source.states(), record, execution);
  }

  @Override
  public Trajectory smoothed() {
    Trajectory path = source.smoothed();
    try {
      return new Trajectory(path.times(), path.states(), survey.smoothed().std());
    } catch (NoSolutionException failure) {
      execution.warn("the smoothed path has no std: " + failure.getMessage());
      return path;
    }
  }

  @Override
  public Checked sample(List<SamplePoint> points) {
    return source.sampleChecked(points);
  }

  @Override
  public Evidence evidence() {
    return new Evidence(last().value(), Double.NaN, survey.rivals(), List.of());
  }

  @Override
  public double[] lastCovariance() {
    return last().covariance();
  }

  private Sample last() {
    List<SamplePoint> end = List.of(new SamplePoint(record.end(), Endpoint.free()));
    last = last == null ? source.through(cpu, Solver.NEWTON).sample(end).get(0) : last;
    return last;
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
}
