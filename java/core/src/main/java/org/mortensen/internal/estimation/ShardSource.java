package org.mortensen.internal.estimation;

import java.util.List;
import org.mortensen.internal.record.Trajectory;
import org.mortensen.internal.sampling.OpenLoopSource;
import org.mortensen.internal.sampling.store.Shard;
import org.mortensen.internal.solver.sample.Sample;
import org.mortensen.internal.solver.sample.SamplePoint;
import org.mortensen.internal.solver.sample.ValueSource;

/**
 * The stored samples as one shard sees them. Every shard needs all of the small batches that size a
 * fit. It solves its own share of each first, and by then finds in the store what the shards beside
 * it have solved of the rest. No shard waits for another.
 */
record ShardSource(OpenLoopSource stored, Shard shard) implements ValueSource {
  /** Solves this shard's share of a batch, and no more. */
  List<Sample> share(List<SamplePoint> points) {
    return stored.solve(shard.share(stored.problems(points)));
  }

  @Override
  public List<Sample> sample(List<SamplePoint> points) {
    share(points);
    return stored.sample(points);
  }

  @Override
  public double discretisationError() {
    return stored.discretisationError();
  }

  @Override
  public double[] jumps() {
    return stored.jumps();
  }

  @Override
  public Trajectory sketch() {
    return stored.sketch();
  }

  @Override
  public ValueSource tightened(double factor) {
    return new ShardSource(stored.tightened(factor), shard);
  }
}
