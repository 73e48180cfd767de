package org.mortensen.internal.fit;

import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import org.mortensen.internal.solver.sample.Sample;
import org.mortensen.run.NoSolutionException;

/**
 * The samples of one time, and the box from which they were drawn. Fits take only nodes, and a node
 * refuses a failed sample with a {@link NoSolutionException}.
 */
public record Node(double time, double[] centre, double[] halfWidth, List<Sample> samples) {
  public Node {
    samples = List.copyOf(samples);
    if (samples.isEmpty() || !Arrays.stream(halfWidth).allMatch(width -> width > 0)) {
      throw new IllegalArgumentException("a node needs a sample and positive half widths");
    }
    for (Sample sample : samples) {
      if (!sample.converged()) {
        throw new NoSolutionException(
            String.format(
                Locale.ROOT,
                "a sample of the value function at t = %.6g failed: %s. Lower"
                    + " method.polynomial.radius, or use the method exact",
                time,
                sample.status().cause()));
      }
    }
  }

  /** Returns the times of nodes, which must increase. */
  static double[] times(List<Node> nodes) {
    double[] times = nodes.stream().mapToDouble(Node::time).toArray();
    for (int k = 1; k < times.length; k++) {
      if (!(times[k] > times[k - 1])) {
        throw new IllegalArgumentException("the times of the nodes must increase");
      }
    }
    return times;
  }

  /** Returns the first sample, which is at the centre, in unit coordinates. */
  Slice.Jet centreInUnits() {
    Sample first = samples.get(0);
    return new Slice.Jet(first.value(), first.gradient(), first.hessian()).inUnitsOf(halfWidth);
  }

  Box box() {
    return new Box(centre, halfWidth);
  }
}
