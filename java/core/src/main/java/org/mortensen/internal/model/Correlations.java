package org.mortensen.internal.model;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.mortensen.internal.support.linear.Cholesky;

/** The correlations within one set of variables. Those that no pair names are independent. */
public record Correlations(List<Pair> pairs) {
  public static final Correlations NONE = new Correlations(List.of());

  /** The coefficient of two variables, by their positions. */
  public record Pair(int first, int second, double coefficient) {}

  public boolean isEmpty() {
    return pairs.isEmpty();
  }

  /** Returns the sets of variables that pairs link, each sorted. */
  public List<int[]> groups() {
    int size = pairs.stream().mapToInt(p -> Math.max(p.first, p.second) + 1).max().orElse(0);
    int[] leaders = IntStream.range(0, size).toArray();
    for (Pair pair : pairs) {
      int kept = leaders[pair.first];
      int merged = leaders[pair.second];
      for (int i = 0; kept != merged && i < size; i++) {
        leaders[i] = leaders[i] == merged ? kept : leaders[i];
      }
    }
    List<int[]> groups = new ArrayList<>();
    for (int leader : Arrays.stream(leaders).distinct().toArray()) {
      int[] members = IntStream.range(0, size).filter(i -> leaders[i] == leader).toArray();
      if (members.length > 1) {
        groups.add(members);
      }
    }
    return groups;
  }

  /** Returns the correlation matrix of some sorted variables, row by row. */
  public double[] matrix(int[] members) {
    int size = members.length;
    double[] matrix = new double[size * size];
    for (int i = 0; i < size; i++) {
      matrix[i * size + i] = 1;
    }
    for (Pair pair : pairs) {
      int i = Arrays.binarySearch(members, pair.first);
      int j = Arrays.binarySearch(members, pair.second);
      if (i >= 0 && j >= 0) {
        matrix[i * size + j] = pair.coefficient;
        matrix[j * size + i] = pair.coefficient;
      }
    }
    return matrix;
  }

  /** Returns the upper triangular U with U' U equal to that matrix, if it is positive definite. */
  public Optional<double[]> root(int[] members) {
    return Cholesky.of(matrix(members), members.length).map(Cholesky::root);
  }

  /** Returns the covariance of all the variables, row by row. */
  public double[] covariance(double[] std) {
    int n = std.length;
    double[] covariance = matrix(IntStream.range(0, n).toArray());
    Arrays.setAll(covariance, k -> covariance[k] * std[k / n] * std[k % n]);
    return covariance;
  }

  /** Returns the entries of the covariance that are not 0: the diagonal, then both of each pair. */
  public List<Pair> entries(double[] std) {
    List<Pair> entries = new ArrayList<>();
    for (int i = 0; i < std.length; i++) {
      entries.add(new Pair(i, i, std[i] * std[i]));
    }
    for (Pair pair : pairs) {
      double value = pair.coefficient * std[pair.first] * std[pair.second];
      entries.add(new Pair(pair.first, pair.second, value));
      entries.add(new Pair(pair.second, pair.first, value));
    }
    return entries;
  }
}
