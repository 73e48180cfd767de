package org.mortensen.internal.estimation;

import java.util.List;
import java.util.Optional;
import org.mortensen.internal.record.Trajectory;
import org.mortensen.internal.solver.sample.Checked;
import org.mortensen.internal.solver.sample.Endpoint;
import org.mortensen.internal.solver.sample.Sample;
import org.mortensen.internal.solver.sample.SamplePoint;
import org.mortensen.internal.solver.sample.ValueSource;
import org.mortensen.internal.solver.sequential.Evidence;

/** What a run needs of the exact value function, whichever solver suits the record. */
interface ExactSolver {
  ValueSource source();

  /** Returns the minimiser of V at each output time. */
  Filtered minimisers();

  Trajectory smoothed();

  /** Returns the smoothed path with bounded effort, for a run that is only a quick look. */
  default Trajectory smoothedQuickly() {
    return smoothed();
  }

  /** Samples points anywhere, and estimates their error. */
  Checked sample(List<SamplePoint> points);

  /** Returns the energy and the rivals at the last time, and warns of a close one. */
  Evidence evidence();

  /** Returns the inverse Hessian of V at the last estimate. */
  double[] lastCovariance();

  /** Samples the last time, closely enough for a picture. */
  List<Sample> sketchEnd(List<Endpoint> ends);

  /** Returns the BDF4 solves, which alone run on a GPU, in a store and in shards. */
  default Optional<GridSolver> onGrid() {
    return Optional.empty();
  }
}
