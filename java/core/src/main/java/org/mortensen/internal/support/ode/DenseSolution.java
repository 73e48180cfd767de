package org.mortensen.internal.support.ode;

import java.util.Arrays;
import java.util.List;
import org.hipparchus.ode.sampling.ODEStateInterpolator;

/** The solution of an initial-value problem at every time of its span. Thread-safe. */
public final class DenseSolution {
  private final List<ODEStateInterpolator> steps;
  private final double[] ends;

  DenseSolution(List<ODEStateInterpolator> steps) {
    this.steps = List.copyOf(steps);
    this.ends = steps.stream().mapToDouble(step -> step.getCurrentState().getTime()).toArray();
  }

  public double[] at(double time) {
    int found = Arrays.binarySearch(ends, time);
    int step = Math.min(found >= 0 ? found : -found - 1, ends.length - 1);
    return steps.get(step).getInterpolatedState(time).getPrimaryState();
  }
}
