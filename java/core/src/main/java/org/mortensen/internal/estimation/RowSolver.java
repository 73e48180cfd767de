package org.mortensen.internal.estimation;

import java.util.List;
import org.jspecify.annotations.Nullable;
import org.mortensen.internal.model.Model;
import org.mortensen.internal.record.Measurements;
import org.mortensen.internal.record.Trajectory;
import org.mortensen.internal.solver.sample.Checked;
import org.mortensen.internal.solver.sample.Endpoint;
import org.mortensen.internal.solver.sample.Sample;
import org.mortensen.internal.solver.sample.SamplePoint;
import org.mortensen.internal.solver.sequential.Evidence;
import org.mortensen.internal.solver.sequential.Sequential;
import org.mortensen.internal.solver.sequential.SequentialResult;
import org.mortensen.internal.solver.sequential.SequentialValue;
import org.mortensen.internal.support.execution.Execution;

/** The exact value function row by row: for discrete records, and where V is not smooth. */
final class RowSolver implements ExactSolver {
  private final Model model;
  private final Measurements record;
  private final double tolerance;
  private final boolean search;
  private final Execution execution;
  private @Nullable SequentialResult pass;

  RowSolver(
      Model model, Measurements record, double tolerance, boolean search, Execution execution) {
    this.search = search;
    this.model = model;
    this.record = record;
    this.tolerance = tolerance;
    this.execution = execution;
  }

  @Override
  public SequentialValue source() {
    return new SequentialValue(model, record, tolerance, search, execution);
  }

  @Override
  public Filtered minimisers() {
    return Filtered.of(pass());
  }

  @Override
  public Trajectory smoothed() {
    return pass == null
        ? Sequential.smooth(model, record, tolerance, search, execution)
        : pass.smoothed();
  }

  @Override
  public Trajectory smoothedQuickly() {
    return Sequential.smoothQuickly(model, record, tolerance, execution);
  }

  @Override
  public Checked sample(List<SamplePoint> points) {
    return source().sampleChecked(points);
  }

  @Override
  public Evidence evidence() {
    return pass().evidence();
  }

  @Override
  public List<Sample> sketchEnd(List<Endpoint> ends) {
    return ends.stream().map(pass().finalValue()).toList();
  }

  @Override
  public double[] lastCovariance() {
    return pass().covariance();
  }

  private SequentialResult pass() {
    if (pass == null) {
      pass = Sequential.exact(model, record, tolerance, search, execution);
    }
    return pass;
  }
}
