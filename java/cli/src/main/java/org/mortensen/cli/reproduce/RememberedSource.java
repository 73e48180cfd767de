package org.mortensen.cli.reproduce;

import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.mortensen.internal.record.Trajectory;
import org.mortensen.internal.solver.sample.Endpoint;
import org.mortensen.internal.solver.sample.Sample;
import org.mortensen.internal.solver.sample.SamplePoint;
import org.mortensen.internal.solver.sample.ValueSource;

/** A source that solves no point twice, so that rows of a table share their samples. */
final class RememberedSource implements ValueSource {
  private final ValueSource source;
  private final Map<Key, Sample> known = new HashMap<>();

  private record Key(double time, Endpoint.Kind kind, List<Double> values) {
    Key(SamplePoint point) {
      this(point.time(), point.end().kind(), Arrays.stream(point.end().values()).boxed().toList());
    }
  }

  RememberedSource(ValueSource source) {
    this.source = source;
  }

  @Override
  public List<Sample> sample(List<SamplePoint> points) {
    List<SamplePoint> fresh = points.stream().filter(p -> !known.containsKey(new Key(p))).toList();
    List<Sample> solved = source.sample(fresh);
    for (int i = 0; i < fresh.size(); i++) {
      known.put(new Key(fresh.get(i)), solved.get(i));
    }
    return points.stream().map(point -> Objects.requireNonNull(known.get(new Key(point)))).toList();
  }

  @Override
  public double discretisationError() {
    return source.discretisationError();
  }

  @Override
  public double[] jumps() {
    return source.jumps();
  }

  @Override
  public Trajectory sketch() {
    return source.sketch();
  }

  @Override
  public ValueSource tightened(double factor) {
    return new RememberedSource(source.tightened(factor));
  }
}
