package org.mortensen.internal.sampling;

import java.util.Arrays;
import java.util.List;
import org.mortensen.internal.solver.bdf4.Arrival;
import org.mortensen.internal.solver.bdf4.OpenLoopProblem;
import org.mortensen.internal.solver.bdf4.Path;
import org.mortensen.internal.solver.bdf4.TimeGrid;
import org.mortensen.internal.solver.sample.Sample;
import org.mortensen.internal.solver.sample.SamplePoint;

/**
 * Free-end paths at a few increasing times, from which every other solve starts. A point's problem
 * depends on the guide alone, never on other points, so batches can be cut and ordered at will.
 */
final class Guide {
  /**
   * One free-end solve.
   *
   * @param steps the steps that the tolerance needs at this time
   * @param error the error left with those steps
   */
  record Stage(Arrival arrival, Path path, Sample end, double steps, double error) {
    double span() {
      return end.time() - arrival.time();
    }
  }

  private final List<Stage> stages;
  private final double[] times;

  Guide(List<Stage> stages) {
    this.stages = List.copyOf(stages);
    times = stages.stream().mapToDouble(stage -> stage.end().time()).toArray();
  }

  List<Stage> stages() {
    return stages;
  }

  /** Returns the first stage that reaches a time. */
  Stage stageAt(double time) {
    return stages.get(indexAt(time));
  }

  /** Returns a point's problem, on a grid as fine as the stages on both sides of it need. */
  OpenLoopProblem problemAt(SamplePoint point) {
    int index = indexAt(point.time());
    Stage stage = stages.get(index);
    double span = point.time() - stage.arrival().time();
    double steps = stage.steps() * Math.sqrt(span / stage.span());
    if (index > 0) {
      Stage before = stages.get(index - 1);
      steps = Math.max(steps, before.steps() * Math.min(1.25, span / before.span()));
    }
    TimeGrid grid =
        new TimeGrid(
            stage.arrival().time(),
            point.time(),
            Math.max(GridSearch.FEWEST_STEPS, (int) Math.ceil(steps)),
            stage.path().grid().grading());
    return new OpenLoopProblem(stage.arrival(), grid, stage.path(), point.end());
  }

  /** Returns the path of the last stage before a time: another start for a problem that failed. */
  Path pathBefore(double time) {
    return stages.get(Math.max(0, indexAt(time) - 1)).path();
  }

  private int indexAt(double time) {
    int found = Arrays.binarySearch(times, time);
    return Math.min(found >= 0 ? found : -found - 1, times.length - 1);
  }
}
