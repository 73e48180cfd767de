package org.mortensen.internal.cuda.source;

import java.util.Arrays;
import java.util.Comparator;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.mortensen.internal.model.SparsityPattern;

/**
 * One block of a model's Jacobian or Hessian, as a Pattern of native-kernels/pattern.cuh.
 *
 * @param at where its values start in a node's array
 * @param source each entry's index in the model's pattern
 */
record SparseBlock(int height, int width, int at, int[] source, int[] rows, int[] columns) {

  /** Picks entries out of a pattern. Rows and columns after the n states count from 0 again. */
  static SparseBlock of(
      SparsityPattern pattern, int states, int height, int width, int at, IntPredicate member) {
    int[] source = IntStream.range(0, pattern.size()).filter(member).toArray();
    return new SparseBlock(
        height,
        width,
        at,
        source,
        local(source, pattern.rows(), states),
        local(source, pattern.columns(), states));
  }

  int end() {
    return at + source.length;
  }

  /** Returns its definition in CUDA. */
  String definition(String name) {
    int[] byColumn =
        IntStream.range(0, source.length)
            .boxed()
            .sorted(Comparator.comparingInt(e -> columns[e]))
            .mapToInt(Integer::intValue)
            .toArray();
    return "__device__ constexpr Pattern<%s, %s, %s, %s> %s = {\n%s,\n%s,\n%s,\n%s,\n%s,\n%s};\n"
        .formatted(
            height,
            width,
            source.length,
            at,
            name,
            CudaText.list(starts(rows, height)),
            CudaText.list(starts(columns, width)),
            CudaText.list(rows),
            CudaText.list(columns),
            CudaText.list(byColumn),
            CudaText.list(source));
  }

  private static int[] local(int[] source, int[] indices, int states) {
    return Arrays.stream(source)
        .map(e -> indices[e] - (indices[e] < states ? 0 : states))
        .toArray();
  }

  private static int[] starts(int[] indices, int count) {
    int[] starts = new int[count + 1];
    for (int index : indices) {
      starts[index + 1]++;
    }
    Arrays.parallelPrefix(starts, Integer::sum);
    return starts;
  }
}
