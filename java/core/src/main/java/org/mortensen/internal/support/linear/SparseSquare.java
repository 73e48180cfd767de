package org.mortensen.internal.support.linear;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import org.mortensen.internal.simd.DenseKernels;

/**
 * The pattern of a square matrix, whose values are kept elsewhere in one array. Rectangles that are
 * mostly full are stored whole and multiplied as dense ones; the rest is in compressed rows.
 * Immutable.
 */
public final class SparseSquare {
  /** A dense product does this many operations in the time of a sparse one. */
  private static final int DENSE_GAIN = 3;

  /** A dense rectangle has at least a register tile's rows, and this many columns. */
  private static final int FEWEST_ROWS = 4;

  private static final int FEWEST_COLUMNS = 8;

  private record Patch(int row, int rows, int column, int columns, int at) {}

  private final int size;
  private final List<Patch> patches = new ArrayList<>();
  private final int[] rowStart;
  private final int[] rows;
  private final int[] columns;

  /** The entries in the order of their columns, and where each column starts in that order. */
  private final int[] byColumn;

  private final int[] columnStart;
  private final DenseKernels kernels;

  /**
   * Lays out a pattern, given as each row's columns.
   *
   * @param parts how many equal ranges of columns to search for dense rectangles apart
   */
  public SparseSquare(BitSet[] pattern, int parts, DenseKernels kernels) {
    this.kernels = kernels;
    size = pattern.length;
    BitSet[] rest = Arrays.stream(pattern).map(row -> (BitSet) row.clone()).toArray(BitSet[]::new);
    int count = 0;
    for (int part = 0; part < parts; part++) {
      count = extractPatches(rest, part * size / parts, (part + 1) * size / parts, count);
    }
    rowStart = new int[size + 1];
    rowStart[0] = count;
    for (int i = 0; i < size; i++) {
      rowStart[i + 1] = rowStart[i] + rest[i].cardinality();
    }
    rows = new int[rowStart[size]];
    columns = new int[rowStart[size]];
    for (Patch patch : patches) {
      for (int k = 0; k < patch.rows * patch.columns; k++) {
        rows[patch.at + k] = patch.row + k / patch.columns;
        columns[patch.at + k] = patch.column + k % patch.columns;
      }
    }
    for (int i = 0, k = count; i < size; i++) {
      for (int j = rest[i].nextSetBit(0); j >= 0; j = rest[i].nextSetBit(j + 1), k++) {
        rows[k] = i;
        columns[k] = j;
      }
    }
    columnStart = new int[size + 1];
    for (int column : columns) {
      columnStart[column + 1]++;
    }
    for (int j = 0; j < size; j++) {
      columnStart[j + 1] += columnStart[j];
    }
    byColumn = new int[columns.length];
    int[] filled = columnStart.clone();
    for (int k = 0; k < columns.length; k++) {
      byColumn[filled[columns[k]]++] = k;
    }
  }

  /** Takes runs of rows that are mostly full within a range of columns out of the pattern. */
  private int extractPatches(BitSet[] rest, int from, int to, int firstFree) {
    int count = firstFree;
    for (int first = 0; first < size; first++) {
      BitSet used = new BitSet();
      int end = first;
      for (; end < size; end++) {
        BitSet row = rest[end].get(from, to);
        if (row.cardinality() < FEWEST_COLUMNS || row.cardinality() * DENSE_GAIN < to - from) {
          break;
        }
        used.or(row);
      }
      if (end - first >= FEWEST_ROWS) {
        int left = used.nextSetBit(0);
        patches.add(new Patch(first, end - first, from + left, used.length() - left, count));
        count += (end - first) * (used.length() - left);
        for (int i = first; i < end; i++) {
          rest[i].clear(from, to);
        }
      }
      first = end;
    }
    return count;
  }

  /** Returns how many values the matrix has. */
  public int entries() {
    return rows.length;
  }

  public int row(int entry) {
    return rows[entry];
  }

  public int column(int entry) {
    return columns[entry];
  }

  /** Returns the number of the entry at a place in the pattern. */
  public int entry(int row, int column) {
    for (Patch patch : patches) {
      int i = row - patch.row;
      int j = column - patch.column;
      if (i >= 0 && i < patch.rows && j >= 0 && j < patch.columns) {
        return patch.at + i * patch.columns + j;
      }
    }
    return Arrays.binarySearch(columns, rowStart[row], rowStart[row + 1], column);
  }

  /** Writes some neighbouring columns as a dense matrix, row by row from an index on. */
  public void columns(double[] values, int first, int count, double[] into, int at) {
    Arrays.fill(into, at, at + size * count, 0);
    for (int k = columnStart[first]; k < columnStart[first + count]; k++) {
      int entry = byColumn[k];
      into[at + rows[entry] * count + columns[entry] - first] += values[entry];
    }
  }

  /** Returns what {@link #multiply} needs for a dense factor with so many columns. */
  public int[] offsets(int width) {
    int[] offsets = new int[columns.length];
    Arrays.setAll(offsets, k -> columns[k] * width);
    return offsets;
  }

  /** Writes the product with a dense matrix X of a width, from an index of y on. */
  public void multiply(double[] values, int[] offsets, double[] x, int width, double[] y, int at) {
    multiplyRows(size, values, offsets, x, width, y, at);
  }

  /** Does the same for the first so many rows. */
  public void multiplyRows(
      int count, double[] values, int[] offsets, double[] x, int width, double[] y, int at) {
    for (int i = 0; i < count; i++) {
      kernels.combine(width, values, offsets, rowStart[i], rowStart[i + 1], x, y, at + i * width);
    }
    for (Patch patch : patches) {
      if (patch.row >= count) {
        continue;
      }
      kernels.multiplyAdd(
          Math.min(patch.rows, count - patch.row),
          width,
          patch.columns,
          1,
          values,
          patch.at,
          patch.columns,
          1,
          x,
          patch.column * width,
          width,
          y,
          at + patch.row * width,
          width);
    }
  }
}
