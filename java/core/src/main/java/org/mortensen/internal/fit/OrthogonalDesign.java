package org.mortensen.internal.fit;

import java.util.Arrays;
import java.util.Comparator;
import java.util.Random;
import java.util.stream.IntStream;
import org.mortensen.internal.support.linear.Dense;

/**
 * Points in the cube [-1, 1]^n that, with their opposites, form a nearly orthogonal Latin
 * hypercube.
 *
 * <p>A Hessian shows the cubic terms only along its point's offset. So n points must span all
 * directions evenly, and n independent or Halton points do not: their matrix has a condition of
 * order n. Here the matrix is in turn orthogonalised, and given uniform entries of the same ranks
 * (ranked Gram-Schmidt). With fewer points than coordinates, the points themselves are orthogonal.
 */
public final class OrthogonalDesign {
  /** Later sweeps hardly change the ranks. */
  private static final int SWEEPS = 8;

  private OrthogonalDesign() {}

  /** Returns points as [point][coordinate]. They depend on nothing but the arguments. */
  public static double[][] points(int dimension, int count, long seed) {
    Random random = new Random(seed);
    boolean tall = count >= dimension;
    int length = Math.max(dimension, count);
    double[][] vectors = new double[Math.min(dimension, count)][length];
    double[][] sizes = new double[vectors.length][length];
    for (int v = 0; v < vectors.length; v++) {
      Arrays.setAll(vectors[v], i -> 2 * random.nextDouble() - 1);
      Arrays.setAll(sizes[v], i -> (i + random.nextDouble()) / length);
    }
    for (int sweep = 0; sweep < SWEEPS; sweep++) {
      orthonormalise(vectors);
      for (int v = 0; v < vectors.length; v++) {
        resize(vectors[v], sizes[v]);
      }
    }
    double[][] points = new double[count][dimension];
    for (int p = 0; p < count; p++) {
      for (int i = 0; i < dimension; i++) {
        points[p][i] = tall ? vectors[i][p] : vectors[p][i];
      }
    }
    return points;
  }

  /** Sums in order and without fusing, so that every machine gets the same ranks. */
  private static void orthonormalise(double[][] vectors) {
    for (int v = 0; v < vectors.length; v++) {
      double[] vector = vectors[v];
      for (int earlier = 0; earlier < v; earlier++) {
        double[] unit = vectors[earlier];
        double share = Dense.dot(unit, vector);
        Arrays.setAll(vector, i -> vector[i] - share * unit[i]);
      }
      double norm = Math.sqrt(Dense.dot(vector, vector));
      Arrays.setAll(vector, i -> vector[i] / norm);
    }
  }

  /** Gives the entries the increasing magnitudes, and keeps their signs and their order by size. */
  private static void resize(double[] vector, double[] magnitudes) {
    int[] order =
        IntStream.range(0, vector.length)
            .boxed()
            .sorted(Comparator.comparingDouble(i -> Math.abs(vector[i])))
            .mapToInt(Integer::intValue)
            .toArray();
    for (int rank = 0; rank < order.length; rank++) {
      vector[order[rank]] = Math.copySign(magnitudes[rank], vector[order[rank]]);
    }
  }
}
