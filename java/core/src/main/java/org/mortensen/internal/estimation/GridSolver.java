package org.mortensen.internal.estimation;

import java.util.List;
import java.util.Optional;
import org.mortensen.internal.record.Measurements;
import org.mortensen.internal.record.Trajectory;
import org.mortensen.internal.sampling.OpenLoopSource;
import org.mortensen.internal.solver.sample.Checked;
import org.mortensen.internal.solver.sample.Endpoint;
import org.mortensen.internal.solver.sample.Sample;
import org.mortensen.internal.solver.sample.SamplePoint;
import org.mortensen.internal.solver.sequential.Evidence;
import org.mortensen.internal.support.execution.Execution;

/**
 * The exact value function of a smooth continuous record, by BDF4 open-loop solves.
 *
 * @param rest solves what is no sample of the estimate
 */
record GridSolver(OpenLoopSource source, ExactSolver rest, Measurements record, Execution execution)
    implements ExactSolver {
  @Override
  public Filtered minimisers() {
    return Minimisers.of(source, source.states(), record, execution);
  }

  @Override
  public Trajectory smoothed() {
    return rest.smoothed();
  }

  @Override
  public Checked sample(List<SamplePoint> points) {
    return source.sampleChecked(points);
  }

  @Override
  public Evidence evidence() {
    return rest.evidence();
  }

  @Override
  public double[] lastCovariance() {
    return rest.lastCovariance();
  }

  @Override
  public List<Sample> sketchEnd(List<Endpoint> ends) {
    return rest.sketchEnd(ends);
  }

  @Override
  public Optional<GridSolver> onGrid() {
    return Optional.of(this);
  }
}
