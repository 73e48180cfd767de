package org.mortensen.internal.model;

import java.util.Collections;
import java.util.Map;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import org.mortensen.internal.model.expression.Limits;

/**
 * The memory of a program while its size is still open. Cells are numbered like the quantities,
 * then the results, then in the order in which they are asked for.
 */
final class Cells {
  private static final int MOST_CELLS = 6_000_000;
  private static final long MOST_OPERANDS = 60_000_000;

  private final String subject;
  private int count;
  private long operands;

  /** The cells of a sparse matrix, made on demand. */
  final class Matrix {
    private final SortedMap<Integer, SortedMap<Integer, Integer>> rows = new TreeMap<>();

    int cell(int row, int column) {
      SortedMap<Integer, Integer> entries = rows.computeIfAbsent(row, unused -> new TreeMap<>());
      Integer cell = entries.get(column);
      if (cell == null) {
        cell = allocate(1);
        entries.put(column, cell);
      }
      return cell;
    }

    /** Returns the cell of the upper triangle of a symmetric matrix. */
    int symmetricCell(int a, int b) {
      return cell(Math.min(a, b), Math.max(a, b));
    }

    /** Returns the rows that have entries. */
    Set<Integer> rows() {
      return rows.keySet();
    }

    /** Returns a row's cells by column. */
    SortedMap<Integer, Integer> row(int row) {
      return rows.getOrDefault(row, Collections.emptySortedMap());
    }

    /**
     * Returns the pattern of the rows from {@code first} on, and lists their cells in its order.
     */
    SparsityPattern pattern(int first, IntList cells) {
      IntList rowList = new IntList();
      IntList columnList = new IntList();
      for (int row : rows.tailMap(first).keySet()) {
        for (Map.Entry<Integer, Integer> entry : row(row).entrySet()) {
          rowList.add(row - first);
          columnList.add(entry.getKey());
          cells.add(entry.getValue());
        }
      }
      return new SparsityPattern(rowList.toArray(), columnList.toArray());
    }
  }

  Cells(String subject) {
    this.subject = subject;
  }

  int count() {
    return count;
  }

  /** Returns the first of some new cells. */
  int allocate(int cells) {
    count += cells;
    if (count > MOST_CELLS) {
      throw Limits.tooLarge(subject, "values and derivatives", MOST_CELLS);
    }
    return count - cells;
  }

  /** Counts the entries of the loops' tables against their limit, before they are made. */
  void spend(long entries) {
    operands += entries;
    if (operands > MOST_OPERANDS) {
      throw Limits.tooLarge(subject, "operands in its derivatives", MOST_OPERANDS);
    }
  }

  Matrix matrix() {
    return new Matrix();
  }
}
