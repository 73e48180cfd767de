package org.mortensen.internal.fit;

import java.util.Random;

/**
 * Quasi-random points in the cube [-1, 1]^n.
 *
 * <p>Coordinate j of point i mirrors the digits of i, written in the j-th prime, about the radix
 * point. Unscrambled, the first points of many dimensions all lie near one corner, so each digit
 * passes through a random permutation of its own. The seed is fixed and {@link Random} is specified
 * exactly: a point depends on neither the run, the count nor the number of later dimensions.
 */
public final class ScrambledHalton {
  private static final long SEED = 1968;
  private static final double RESOLUTION = 0x1p-40;

  private ScrambledHalton() {}

  /** Returns the first {@code count} points, as [point][coordinate]. */
  public static double[][] points(int dimension, int count) {
    double[][] points = new double[count][dimension];
    Random random = new Random(SEED);
    int base = 1;
    for (int j = 0; j < dimension; j++) {
      base = primeAfter(base);
      for (long place = 1; place * RESOLUTION < 1; place *= base) {
        int[] digits = permutation(base, random);
        for (int i = 0; i < count; i++) {
          points[i][j] += digits[(int) (i / place % base)] / ((double) place * base);
        }
      }
      for (double[] point : points) {
        point[j] = 2 * point[j] - 1;
      }
    }
    return points;
  }

  private static int[] permutation(int size, Random random) {
    int[] order = new int[size];
    for (int i = 0; i < size; i++) {
      int j = random.nextInt(i + 1);
      order[i] = order[j];
      order[j] = i;
    }
    return order;
  }

  private static int primeAfter(int number) {
    int candidate = number + 1;
    for (int divisor = 2; divisor * divisor <= candidate; divisor++) {
      if (candidate % divisor == 0) {
        candidate++;
        divisor = 1;
      }
    }
    return candidate;
  }
}
