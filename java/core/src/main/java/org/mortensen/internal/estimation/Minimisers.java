package org.mortensen.internal.estimation;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.mortensen.internal.record.Measurements;
import org.mortensen.internal.record.Trajectory;
import org.mortensen.internal.solver.sample.Endpoint;
import org.mortensen.internal.solver.sample.Sample;
import org.mortensen.internal.solver.sample.SamplePoint;
import org.mortensen.internal.solver.sample.ValueSource;
import org.mortensen.internal.support.execution.Execution;
import org.mortensen.run.NoSolutionException;

/** The estimate from one free-end sample at each output time. */
final class Minimisers {
  /** Output times are solved in batches whose Hessians hold at most this many numbers. */
  private static final int BATCH_ENTRIES = 30_000_000;

  private Minimisers() {}

  static Filtered of(ValueSource source, int n, Measurements record, Execution execution) {
    List<SamplePoint> points = points(record);
    double[][] states = new double[points.size()][];
    double[][] std = new double[points.size()][];
    int size = Math.max(1, BATCH_ENTRIES / (n * n + 30));
    for (int first = 0; first < points.size(); first += size) {
      List<Sample> samples =
          source.sample(points.subList(first, Math.min(points.size(), first + size)));
      samples.forEach(Minimisers::requireConverged);
      int offset = first;
      execution.forEach(
          samples.size(),
          i -> {
            states[offset + i] = samples.get(i).point();
            std[offset + i] = samples.get(i).std();
          });
    }
    return Filtered.of(
        new Trajectory(record.outputTimes(), states, Optional.of(std)),
        source.discretisationError());
  }

  static List<SamplePoint> points(Measurements record) {
    return Arrays.stream(record.outputTimes())
        .mapToObj(time -> new SamplePoint(time, Endpoint.free()))
        .toList();
  }

  private static void requireConverged(Sample sample) {
    if (!sample.converged()) {
      throw new NoSolutionException(
          "no minimum of V was found at t = "
              + (float) sample.time()
              + ": "
              + sample.status().cause()
              + ". Check the model and its std values, and remove any method.steps or method.solver");
    }
  }
}
