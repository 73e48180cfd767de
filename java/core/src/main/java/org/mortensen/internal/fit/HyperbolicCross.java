package org.mortensen.internal.fit;

import java.util.Locale;
import org.mortensen.run.BadInputException;

/**
 * The multi-indices i with (i_1 + 1) ... (i_n + 1) &lt;= index + 1. Each names a term: a product of
 * Chebyshev polynomials, held as its few factors of positive degree. Index 3 is the first that
 * holds every quadratic.
 *
 * <p>Value files rely on the order of the terms, which is lexicographic in their lists of
 * (coordinate, degree). The constant comes first.
 */
public final class HyperbolicCross {
  /** The largest number of terms. */
  public static final int MAX_SIZE = 1_000_000;

  /** The largest index, which is also the highest degree in one coordinate. */
  public static final int MAX_INDEX = 200;

  private final int dimension;
  private final int index;

  /** The factors of a term are those from first[term] up to first[term + 1]. */
  private final int[] first;

  private final int[] coordinates;
  private final int[] degrees;

  /**
   * Lists the terms.
   *
   * @throws BadInputException at once, if the index or the size is past its limit
   */
  public HyperbolicCross(int dimension, int index) {
    if (index < 0 || index > MAX_INDEX) {
      throw new BadInputException(
          "cross = " + index + " is out of range: choose a value up to " + MAX_INDEX);
    }
    double size = size(dimension, index);
    if (size > MAX_SIZE) {
      throw new BadInputException(
          String.format(
              Locale.ROOT,
              "cross = %d gives %.3g polynomials in %d states, and the limit is %,d: lower"
                  + " method.polynomial.cross, or use the method exact",
              index,
              size,
              dimension,
              MAX_SIZE));
    }
    this.dimension = dimension;
    this.index = index;
    int mostFactors = Math.min(dimension, 31 - Integer.numberOfLeadingZeros(index + 1));
    first = new int[(int) size + 1];
    coordinates = new int[size() * mostFactors];
    degrees = new int[coordinates.length];
    extend(0, index + 1, 1);
  }

  /** Counts the terms without listing them. */
  public static double size(int dimension, int index) {
    double size = 0;
    double choices = 1;
    for (int factors = 0; factors <= dimension && (1L << factors) <= index + 1; factors++) {
      size += choices * degreeLists(factors, index + 1);
      choices = choices * (dimension - factors) / (factors + 1);
    }
    return size;
  }

  private static long degreeLists(int factors, int budget) {
    if (factors == 0) {
      return 1;
    }
    long count = 0;
    for (int degree = 1; degree < budget; degree++) {
      count += degreeLists(factors - 1, budget / (degree + 1));
    }
    return count;
  }

  /** Lists, from {@code next} on, the terms that add factors to a parent; returns the new next. */
  private int extend(int parent, int budget, int next) {
    int inherited = factors(parent);
    int from = inherited == 0 ? 0 : coordinate(parent, inherited - 1) + 1;
    for (int coordinate = from; budget > 1 && coordinate < dimension; coordinate++) {
      for (int degree = 1; degree < budget; degree++) {
        int at = first[next];
        System.arraycopy(coordinates, first[parent], coordinates, at, inherited);
        System.arraycopy(degrees, first[parent], degrees, at, inherited);
        coordinates[at + inherited] = coordinate;
        degrees[at + inherited] = degree;
        first[next + 1] = at + inherited + 1;
        next = extend(next, budget / (degree + 1), next + 1);
      }
    }
    return next;
  }

  public int dimension() {
    return dimension;
  }

  public int index() {
    return index;
  }

  public int size() {
    return first.length - 1;
  }

  /** Returns the number of coordinates on which a term depends. */
  public int factors(int term) {
    return first[term + 1] - first[term];
  }

  /** Returns the coordinate of a factor; it increases with the factor. */
  public int coordinate(int term, int factor) {
    return coordinates[first[term] + factor];
  }

  public int degree(int term, int factor) {
    return degrees[first[term] + factor];
  }

  public int totalDegree(int term) {
    int sum = 0;
    for (int factor = 0; factor < factors(term); factor++) {
      sum += degree(term, factor);
    }
    return sum;
  }

  /** Returns (i_1 + 1) ... (i_n + 1), which grows towards the edge of the cross. */
  public int level(int term) {
    int product = 1;
    for (int factor = 0; factor < factors(term); factor++) {
      product *= degree(term, factor) + 1;
    }
    return product;
  }
}
