package org.mortensen.internal.fit;

import java.util.Arrays;

/**
 * One product of Chebyshev polynomials, as a value. Terms are ordered by their number of factors,
 * then by their coordinates and last by their degrees, so those of one support follow each other.
 */
public final class Term implements Comparable<Term> {
  static final Term CONSTANT = new Term(new int[0], new int[0]);

  private final int[] coordinates;
  private final int[] degrees;

  /** Takes increasing coordinates, each with a positive degree. */
  public Term(int[] coordinates, int[] degrees) {
    this.coordinates = coordinates;
    this.degrees = degrees;
  }

  int factors() {
    return coordinates.length;
  }

  int coordinate(int factor) {
    return coordinates[factor];
  }

  int degree(int factor) {
    return degrees[factor];
  }

  int totalDegree() {
    int sum = 0;
    for (int degree : degrees) {
      sum += degree;
    }
    return sum;
  }

  /** Returns the last coordinate, or 0 for the constant. */
  int last() {
    return coordinates.length == 0 ? 0 : coordinates[coordinates.length - 1];
  }

  /** Returns the term of one degree more in a coordinate, which is {@link #last} or later. */
  Term raised(int coordinate) {
    int factors = factors() > 0 && coordinate == last() ? factors() : factors() + 1;
    Term raised = new Term(Arrays.copyOf(coordinates, factors), Arrays.copyOf(degrees, factors));
    raised.coordinates[factors - 1] = coordinate;
    raised.degrees[factors - 1]++;
    return raised;
  }

  boolean sharesSupportWith(Term other) {
    return Arrays.equals(coordinates, other.coordinates);
  }

  @Override
  public int compareTo(Term other) {
    int order = Integer.compare(factors(), other.factors());
    order = order != 0 ? order : Arrays.compare(coordinates, other.coordinates);
    return order != 0 ? order : Arrays.compare(degrees, other.degrees);
  }

  @Override
  public boolean equals(Object other) {
    return other instanceof Term term && compareTo(term) == 0;
  }

  @Override
  public int hashCode() {
    int hash = 0;
    for (int factor = 0; factor < factors(); factor++) {
      hash = 1_000_003 * hash + 211 * coordinates[factor] + degrees[factor];
    }
    return hash;
  }
}
