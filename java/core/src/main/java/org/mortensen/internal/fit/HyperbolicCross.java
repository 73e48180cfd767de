package org.mortensen.internal.fit;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import org.mortensen.run.BadInputException;

/**
 * The multi-indices i with (i_1 + 1) ... (i_n + 1) &lt;= index + 1. Index 3 is the first that holds
 * every quadratic.
 *
 * <p>Value files rely on the order of the terms, which is lexicographic in their lists of
 * (coordinate, degree). The constant comes first.
 */
public final class HyperbolicCross extends Terms {
  /** The largest number of terms. */
  public static final int MAX_SIZE = 1_000_000;

  /** The largest index, which is also the highest degree in one coordinate. */
  public static final int MAX_INDEX = 200;

  private final int index;

  /**
   * Lists the terms.
   *
   * @throws BadInputException at once, if the index or the size is past its limit
   */
  public HyperbolicCross(int dimension, int index) {
    super(dimension, list(dimension, index));
    this.index = index;
  }

  private static List<Term> list(int dimension, int index) {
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
    List<Term> terms = new ArrayList<>();
    extend(Term.CONSTANT, 0, dimension, index + 1, terms);
    return terms;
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

  /** Lists a parent, and then the terms that add factors to it from a coordinate on. */
  private static void extend(Term parent, int from, int dimension, int budget, List<Term> terms) {
    terms.add(parent);
    for (int coordinate = from; budget > 1 && coordinate < dimension; coordinate++) {
      Term child = parent;
      for (int degree = 1; degree < budget; degree++) {
        child = child.raised(coordinate);
        extend(child, coordinate + 1, dimension, budget / (degree + 1), terms);
      }
    }
  }

  public int index() {
    return index;
  }
}
