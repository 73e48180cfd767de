package org.mortensen.internal.estimation;

import java.util.List;
import org.jspecify.annotations.Nullable;
import org.mortensen.internal.model.Model;
import org.mortensen.internal.observer.PolynomialObserver;
import org.mortensen.internal.record.Measurements;
import org.mortensen.internal.record.Trajectory;
import org.mortensen.internal.solver.sample.Checked;
import org.mortensen.internal.solver.sample.Endpoint;
import org.mortensen.internal.solver.sample.Sample;
import org.mortensen.internal.solver.sample.SamplePoint;
import org.mortensen.internal.solver.sequential.Evidence;
import org.mortensen.internal.solver.sequential.GuidedValue;
import org.mortensen.internal.solver.sequential.Sequential;
import org.mortensen.internal.solver.sequential.SequentialResult;
import org.mortensen.internal.support.execution.Execution;
import org.mortensen.run.NoSolutionException;

/** The exact value function of a continuous record. All that a run needs shares one guide. */
final class GuidedSolver implements ExactSolver {
  /** With this many, a pass and samples cost about the same on Lorenz-63 and Burgers' equation. */
  private static final int OUTPUTS_PER_STEP = 4;

  private final Model model;
  private final Measurements record;
  private final double tolerance;
  private final GuidedValue.Care care;
  private final Execution execution;
  private @Nullable GuidedValue source;
  private boolean confirmed;
  private @Nullable Sample last;
  private @Nullable NoSolutionException failure;

  GuidedSolver(
      Model model,
      Measurements record,
      double tolerance,
      GuidedValue.Care care,
      Execution execution) {
    this.model = model;
    this.record = record;
    this.tolerance = tolerance;
    this.care = care;
    this.execution = execution;
  }

  @Override
  public GuidedValue source() {
    source = confirmed ? guided() : guided().confirmed();
    confirmed = true;
    return source;
  }

  /** Returns whether the lowest minimum is ever not the one that starts at the prior. */
  boolean hasSwitched() {
    return guided().jumps().length > 0;
  }

  private GuidedValue guided() {
    if (failure != null) {
      throw failure;
    }
    try {
      source = source == null ? new GuidedValue(model, record, tolerance, care, execution) : source;
      return source;
    } catch (NoSolutionException lost) {
      failure = lost;
      throw lost;
    }
  }

  /**
   * A pass through the output times takes a step for each, and pays where the record needs about
   * that many anyway. Only samples know from what time on another minimum is the lowest.
   */
  @Override
  public Filtered minimisers() {
    if (hasSwitched() || record.outputTimes().length > OUTPUTS_PER_STEP * guided().steps()) {
      PolynomialObserver.warnOfJumps(source().jumps(), execution);
      return Minimisers.of(source(), model.states(), record, execution);
    }
    SequentialResult pass = Sequential.exact(model, record, tolerance, false, execution);
    return Filtered.of(pass.estimate(), pass.estimatedError());
  }

  @Override
  public Trajectory smoothed() {
    return guided().smoothed();
  }

  @Override
  public Checked sample(List<SamplePoint> points) {
    return guided().sampleChecked(points);
  }

  @Override
  public Evidence evidence() {
    return new Evidence(last().value(), Double.NaN, rivals(), List.of());
  }

  /** Returns the other minima at the last time, if a search got that far. */
  List<Evidence.Rival> rivals() {
    return care == GuidedValue.Care.SEARCHING && failure == null ? guided().rivals() : List.of();
  }

  @Override
  public double[] lastCovariance() {
    return last().covariance();
  }

  private Sample last() {
    if (last == null) {
      last = guided().sample(List.of(new SamplePoint(record.end(), Endpoint.free()))).get(0);
    }
    return last;
  }

  @Override
  public List<Sample> sketchEnd(List<Endpoint> ends) {
    return guided().sketchEnd(ends);
  }
}
