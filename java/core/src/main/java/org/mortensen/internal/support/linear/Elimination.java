package org.mortensen.internal.support.linear;

import java.util.Arrays;
import java.util.BitSet;

/**
 * The symbolic part of a sparse LU factorisation without pivoting: a minimum-degree order, and the
 * entries that elimination in that order fills. Immutable.
 */
public final class Elimination {
  /** The vertices, in the order in which they are eliminated. */
  final int[] order;

  /** For each vertex, its neighbours when it is eliminated, sorted. */
  final int[][] later;

  /** For each vertex, where its entries start: the diagonal, its row, and then its column. */
  final int[] start;

  final int entries;
  private final int[] position;

  /** Takes each vertex's neighbours, as a symmetric relation, and overwrites them. */
  public Elimination(BitSet[] neighbours) {
    int n = neighbours.length;
    order = new int[n];
    position = new int[n];
    later = new int[n][];
    start = new int[n];
    int[] degree = new int[n];
    for (int i = 0; i < n; i++) {
      neighbours[i].clear(i);
      degree[i] = neighbours[i].cardinality();
    }
    int count = 0;
    for (int k = 0; k < n; k++) {
      int pivot = 0;
      for (int i = 1; i < n; i++) {
        pivot = degree[i] < degree[pivot] ? i : pivot;
      }
      order[k] = pivot;
      position[pivot] = k;
      degree[pivot] = Integer.MAX_VALUE;
      later[pivot] = neighbours[pivot].stream().toArray();
      start[pivot] = count;
      count += 1 + 2 * later[pivot].length;
      for (int i : later[pivot]) {
        neighbours[i].or(neighbours[pivot]);
        neighbours[i].clear(i);
        neighbours[i].clear(pivot);
        degree[i] = neighbours[i].cardinality();
      }
    }
    entries = count;
  }

  /** Returns the number of the entry in a row and a column, which must be in the pattern. */
  public int entry(int row, int column) {
    if (row == column) {
      return start[row];
    }
    return position[row] < position[column]
        ? start[row] + 1 + Arrays.binarySearch(later[row], column)
        : start[column] + 1 + later[column].length + Arrays.binarySearch(later[column], row);
  }

  /** Returns how many entries the factors have. */
  public int entries() {
    return entries;
  }
}
