package org.mortensen.internal.observer;

import java.util.ArrayList;
import java.util.List;
import java.util.function.BiPredicate;
import java.util.stream.IntStream;
import org.mortensen.internal.record.Trajectory;
import org.mortensen.internal.solver.sample.Sample;
import org.mortensen.internal.solver.sample.SamplePoint;
import org.mortensen.internal.solver.sample.Status;
import org.mortensen.internal.solver.sample.ValueSource;

/** Records its batches, and fails some points, which it picks by themselves or by their place. */
record Spy(
    ValueSource source, BiPredicate<SamplePoint, Integer> fails, List<List<SamplePoint>> batches)
    implements ValueSource {
  Spy(ValueSource source, BiPredicate<SamplePoint, Integer> fails) {
    this(source, fails, new ArrayList<>());
  }

  Spy(ValueSource source) {
    this(source, (point, place) -> false);
  }

  List<SamplePoint> seen() {
    return batches.stream().flatMap(List::stream).toList();
  }

  @Override
  public List<Sample> sample(List<SamplePoint> points) {
    batches.add(points);
    var good = IntStream.range(0, points.size()).filter(k -> !fails.test(points.get(k), k));
    var solved = source.sample(good.mapToObj(points::get).toList()).iterator();
    List<Sample> samples = new ArrayList<>();
    for (SamplePoint point : points) {
      boolean failed = fails.test(point, samples.size());
      samples.add(failed ? Sample.failed(Status.STALLED, point.time(), 2) : solved.next());
    }
    return samples;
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
    return new Spy(source.tightened(factor), fails, batches);
  }
}
