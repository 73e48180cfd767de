package org.mortensen.internal.sampling.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.ArrayList;
import java.util.List;
import net.jqwik.api.Example;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.mortensen.internal.solver.bdf4.Arrival;
import org.mortensen.internal.solver.bdf4.OpenLoopProblem;

class ShardTest {
  private static final Arrival PRIOR =
      new Arrival(0, new double[1], 0, new double[1], new double[] {1});

  @Property(seed = "1", tries = 100)
  void sharesCoverTheBatchOnceAtAboutEqualCost(
      @ForAll @IntRange(max = 30) int times,
      @ForAll @IntRange(min = 1, max = 9) int points,
      @ForAll @IntRange(min = 1, max = 40) int count) {
    List<OpenLoopProblem> batch = batch(times, points);
    List<OpenLoopProblem> all = new ArrayList<>();
    for (int k = 1; k <= count; k++) {
      List<OpenLoopProblem> share = new Shard(k, count).share(batch);
      assertThat((double) cost(share)).isLessThanOrEqualTo(1.1 * cost(batch) / count + 8 * times);
      all.addAll(share);
    }
    assertThat(all).isEqualTo(batch);
  }

  @Example
  void theProblemsOfOneTimeStayTogetherWhereThatCostsLittle() {
    for (int k = 1; k <= 3; k++) {
      assertThat(new Shard(k, 3).share(batch(100, 7)).size() % 7).isZero();
    }
  }

  @Example
  void shardsCountFromOne() {
    assertThatThrownBy(() -> new Shard(0, 3)).hasMessageContaining("K from 1 to N");
    assertThatThrownBy(() -> new Shard(4, 3)).hasMessageContaining("no shard 4/3");
  }

  private static List<OpenLoopProblem> batch(int times, int points) {
    List<OpenLoopProblem> batch = new ArrayList<>();
    for (int k = 0; k < times * points; k++) {
      int time = 1 + k / points;
      batch.add(StoredSamplerTest.problem(PRIOR, time, 8 * time, k));
    }
    return batch;
  }

  private static int cost(List<OpenLoopProblem> problems) {
    return problems.stream().mapToInt(problem -> problem.grid().steps()).sum();
  }
}
