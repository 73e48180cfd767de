package org.mortensen.internal.solver.sample;

import java.util.List;
import org.mortensen.internal.record.Trajectory;

/** The exact value function of one problem, to a set tolerance, as the observers see it. */
public interface ValueSource {
  /**
   * Returns a sample for each point, in order. A sample depends on the rest of its batch only
   * within the tolerance. Points of one time that follow each other share work.
   */
  List<Sample> sample(List<SamplePoint> points);

  /** Returns samples whose Hessians may be rough, if that saves work. */
  default List<Sample> locate(List<SamplePoint> points) {
    return sample(points);
  }

  /** Returns the estimated relative error that the time grid leaves in a sample. */
  double discretisationError();

  /** Returns a bound on that of V and of each derivative, some of which may count less there. */
  default double largestError() {
    return discretisationError();
  }

  /** Returns the last time before each known jump of the minimiser to another minimum. */
  double[] jumps();

  /** Returns a rough estimate with its std, at a few times from the start to the end. Cheap. */
  Trajectory sketch();

  /**
   * Returns the same function with its tolerance times a factor below 1, on a finer grid unless
   * that is fixed.
   */
  ValueSource tightened(double factor);
}
