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
import org.mortensen.internal.solver.sample.ValueSource;
import org.mortensen.internal.solver.sequential.Sequential;
import org.mortensen.internal.solver.sequential.SequentialResult;
import org.mortensen.internal.solver.sequential.SequentialValue;
import org.mortensen.internal.support.execution.Execution;

/** The exact value function row by row: for discrete records, jumps and stiff models. */
final class RowSolver implements ExactSolver {
  private final Model model;
  private final Measurements record;
  private final double tolerance;
  private final Execution execution;
  private @Nullable SequentialResult pass;

  RowSolver(Model model, Measurements record, double tolerance, Execution execution) {
    this.model = model;
    this.record = record;
    this.tolerance = tolerance;
    this.execution = execution;
  }

  @Override
  public ValueSource source() {
    return new SequentialValue(model, record, tolerance, execution);
  }

  @Override
  public Filtered minimisers() {
    return Filtered.of(pass());
  }

  @Override
  public Trajectory smoothed() {
    return pass == null ? Sequential.smooth(model, record, tolerance, execution) : pass.smoothed();
  }

  @Override
  public Trajectory smoothedQuickly() {
    return Sequential.smoothQuickly(model, record, tolerance, execution);
  }

  @Override
  public Checked sample(List<SamplePoint> points) {
    return new SequentialValue(model, record, tolerance, execution).sampleChecked(points);
  }

  @Override
  public List<Sample> sketchEnd(List<Endpoint> ends) {
    return ends.stream().map(pass().finalValue()).toList();
  }

  private SequentialResult pass() {
    if (pass == null) {
      pass = Sequential.exact(model, record, tolerance, execution);
    }
    return pass;
  }
}
