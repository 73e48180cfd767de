package org.mortensen.internal.solver.cost;

import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.Map;
import org.mortensen.internal.model.Correlations;

/**
 * Makes the misfits of one group of correlated outputs independent. With L L' the correlations of
 * those that are read, term j is row j of L^-1 times the misfits: what is new in reading j after
 * the earlier ones. Not thread-safe.
 */
final class Decorrelation {
  /** Gaps at random in a large group would otherwise fill the memory of a stream. */
  private static final int MOST_PATTERNS = 256;

  final int[] members;
  private final Correlations correlations;
  private final Map<BitSet, double[]> inverses = new HashMap<>();

  Decorrelation(Correlations correlations, int[] members) {
    this.correlations = correlations;
    this.members = members;
  }

  /** Returns L^-1 row by row, with zeros for the members that are not read. */
  double[] inverse(double[] readings) {
    BitSet read = new BitSet();
    for (int k = 0; k < members.length; k++) {
      read.set(k, !Double.isNaN(readings[members[k]]));
    }
    if (inverses.size() == MOST_PATTERNS) {
      inverses.clear();
    }
    return inverses.computeIfAbsent(read, this::invert);
  }

  private double[] invert(BitSet read) {
    int size = members.length;
    int[] places = read.stream().toArray();
    int count = places.length;
    double[] upper =
        correlations.root(Arrays.stream(places).map(k -> members[k]).toArray()).orElseThrow();
    double[] inverse = new double[size * size];
    for (int j = 0; j < count; j++) {
      for (int c = 0; c <= j; c++) {
        double sum = c == j ? 1 : 0;
        for (int i = c; i < j; i++) {
          sum -= upper[i * count + j] * inverse[places[i] * size + places[c]];
        }
        inverse[places[j] * size + places[c]] = sum / upper[j * count + j];
      }
    }
    return inverse;
  }

  /** Returns the logarithm of the determinant of L. */
  double logDeterminant(double[] readings) {
    double[] inverse = inverse(readings);
    double sum = 0;
    for (int at = 0; at < inverse.length; at += members.length + 1) {
      sum -= inverse[at] > 0 ? Math.log(inverse[at]) : 0;
    }
    return sum;
  }
}
