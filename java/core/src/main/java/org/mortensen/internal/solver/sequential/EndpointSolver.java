package org.mortensen.internal.solver.sequential;

import java.util.Arrays;
import org.mortensen.internal.solver.sample.Endpoint;
import org.mortensen.internal.solver.sample.Sample;
import org.mortensen.internal.solver.sample.SamplePoint;
import org.mortensen.internal.solver.sample.Status;

/**
 * Pulls the end of a solved free-end path to given points. The last arrival cost is then the Taylor
 * polynomial of V there. The path is put back after each point.
 */
final class EndpointSolver {
  /** The way to a far point is cut into at most this many parts. */
  private static final int MOST_PARTS = 64;

  private final Layout layout;
  private final Chain chain;
  private final WindowSolver solver;

  EndpointSolver(Tracker tracker) {
    chain = tracker.chain;
    solver = tracker.solver;
    layout = chain.layout;
  }

  /**
   * Samples V at the time that the path has reached.
   *
   * @param scatter the part of V that the fusion of repeated readings set aside
   */
  Sample sample(SamplePoint point, double scatter) {
    double[] minimiser = chain.end().centre.clone();
    Endpoint end = point.end();
    if (end.kind() == Endpoint.Kind.FREE) {
      return read(point.time(), minimiser, scatter);
    }
    double[] target = end.values().clone();
    if (end.kind() == Endpoint.Kind.OFFSET) {
      RowOperations.add(target, 1, minimiser, 0, layout.n);
    }
    Status status = Status.STALLED;
    for (int parts = 1; parts <= MOST_PARTS; parts *= 8) {
      chain.mark();
      try {
        status = pull(minimiser, target, parts);
        if (status == Status.CONVERGED) {
          return read(point.time(), target, scatter);
        }
      } finally {
        chain.undo();
      }
    }
    return Sample.failed(status, point.time(), layout.n);
  }

  private Status pull(double[] from, double[] to, int parts) {
    double[] end = new double[layout.n];
    for (int part = 1; part < parts; part++) {
      double fraction = (double) part / parts;
      Arrays.setAll(end, i -> from[i] + fraction * (to[i] - from[i]));
      Status status = solver.solve(end);
      if (status != Status.CONVERGED) {
        return status;
      }
    }
    return solver.solve(to);
  }

  private Sample read(double time, double[] point, double scatter) {
    ArrivalCost cost = chain.end();
    int n = layout.n;
    double[] offset = point.clone();
    RowOperations.add(offset, -1, cost.centre, 0, n);
    double[] gradient = offset.clone();
    cost.solve(gradient);
    double value = scatter + cost.value + RowOperations.dot(offset, gradient, n) / 2;
    double[] hessian = new double[n * n];
    for (int j = 0; j < n; j++) {
      double[] column = new double[n];
      column[j] = 1;
      cost.solve(column);
      for (int i = 0; i <= j; i++) {
        hessian[i * n + j] = column[i];
        hessian[j * n + i] = column[i];
      }
    }
    boolean finite = Double.isFinite(value) && Arrays.stream(hessian).allMatch(Double::isFinite);
    return finite
        ? new Sample(Status.CONVERGED, time, point, value, gradient, hessian)
        : Sample.failed(Status.NOT_FINITE, time, n);
  }
}
