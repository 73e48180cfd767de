package org.mortensen.internal.fit;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * The basis of a polynomial in the states: a list of products of Chebyshev polynomials, each held
 * as its few factors of positive degree. Immutable.
 */
public sealed class Terms permits HyperbolicCross {
  private final int dimension;
  private final int stride;

  /** The factors of a term are those from first[term] up to first[term + 1]. */
  private final int[] first;

  private final int[] coordinates;
  private final int[] degrees;
  private final int[] slots;
  private final int[] runs;

  public Terms(int dimension, List<Term> terms) {
    this.dimension = dimension;
    first = new int[terms.size() + 1];
    coordinates = new int[terms.stream().mapToInt(Term::factors).sum()];
    degrees = new int[coordinates.length];
    int next = 0;
    for (Term term : terms) {
      int at = first[next];
      for (int factor = 0; factor < term.factors(); factor++) {
        coordinates[at + factor] = term.coordinate(factor);
        degrees[at + factor] = term.degree(factor);
      }
      first[++next] = at + term.factors();
    }
    stride = Arrays.stream(degrees).max().orElse(1) + 1;
    slots = new int[degrees.length];
    Arrays.setAll(slots, at -> coordinates[at] * stride + degrees[at]);
    runs =
        IntStream.rangeClosed(0, size())
            .filter(term -> term == 0 || term == size() || factors(term) != factors(term - 1))
            .toArray();
  }

  public int dimension() {
    return dimension;
  }

  public int size() {
    return first.length - 1;
  }

  /** Returns the length of each coordinate's part in a table of the factors, by degree. */
  int stride() {
    return stride;
  }

  /** Returns the place in such a table of each factor of each term in turn. Not a copy. */
  int[] slots() {
    return slots;
  }

  /** Returns the coordinate that belongs to each entry of {@link #slots}. Not a copy. */
  int[] coordinates() {
    return coordinates;
  }

  /** Returns where the factors of a term begin in those two. */
  int first(int term) {
    return first[term];
  }

  /** Returns the bounds of the runs of terms with equally many factors. Not a copy. */
  int[] runs() {
    return runs;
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

  /** Returns (i_1 + 1) ... (i_n + 1), which grows towards the edge of a hyperbolic cross. */
  public int level(int term) {
    int product = 1;
    for (int factor = 0; factor < factors(term); factor++) {
      product *= degree(term, factor) + 1;
    }
    return product;
  }

  Term term(int term) {
    return new Term(
        Arrays.copyOfRange(coordinates, first[term], first[term + 1]),
        Arrays.copyOfRange(degrees, first[term], first[term + 1]));
  }

  List<Term> list() {
    return IntStream.range(0, size()).mapToObj(this::term).toList();
  }
}
