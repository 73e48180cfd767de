package org.mortensen.internal.fit;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.mortensen.internal.sampling.backend.LeastSquares.Block;

/**
 * A matrix cut into blocks that share neither rows nor terms, and the coupling rows that join them.
 * Free terms are those that only coupling rows see. They form a last group after the blocks.
 */
final class Partition {
  /** The multiplications below which one block is as quick as any structure. */
  private static final double SMALL_WORK = 1e7;

  private final SparseRows a;
  private final int[] groupOfTerm;
  private final int[] placeOfTerm;
  private final int[][] terms;
  private final int[][] rows;

  /** What the coupling rows hold in one group's columns: [column][i] is in coupling row rows[i]. */
  record Coupling(int[] rows, Matrix transposed) {}

  private Partition(SparseRows a, int blocks, int[] groupOfTerm, int[] groupOfRow) {
    this.a = a;
    this.groupOfTerm = groupOfTerm;
    terms = Groups.of(groupOfTerm, blocks + 1);
    rows = Groups.of(groupOfRow, blocks + 1);
    placeOfTerm = new int[a.terms()];
    for (int[] group : terms) {
      for (int place = 0; place < group.length; place++) {
        placeOfTerm[group[place]] = place;
      }
    }
  }

  /** Returns one block unless the components save much work: it needs no Gram matrix. */
  static Partition cheapest(SparseRows a) {
    Partition whole = whole(a);
    if (whole.work() < SMALL_WORK) {
      return whole;
    }
    Partition components = components(a);
    return 2 * components.work() < whole.work() ? components : whole;
  }

  static Partition whole(SparseRows a) {
    return new Partition(a, 1, new int[a.terms()], new int[a.rows()]);
  }

  /** Returns the connected components of the rows that are not coupling rows. */
  static Partition components(SparseRows a) {
    int[] parent = IntStream.range(0, a.terms()).toArray();
    int[] leadOfRow = new int[a.rows()];
    for (int row = 0; row < a.rows(); row++) {
      int from = a.first()[row];
      int to = a.coupling()[row] ? from : a.first()[row + 1];
      leadOfRow[row] = from < to ? a.term()[from] : -1;
      for (int at = from + 1; at < to; at++) {
        parent[root(parent, a.term()[at])] = root(parent, leadOfRow[row]);
      }
    }
    int[] blockOfRoot = new int[a.terms()];
    Arrays.fill(blockOfRoot, -1);
    int blocks = 0;
    for (int lead : leadOfRow) {
      if (lead >= 0 && blockOfRoot[root(parent, lead)] < 0) {
        blockOfRoot[root(parent, lead)] = blocks++;
      }
    }
    int[] groupOfTerm = new int[a.terms()];
    for (int term = 0; term < groupOfTerm.length; term++) {
      int block = blockOfRoot[root(parent, term)];
      groupOfTerm[term] = block < 0 ? blocks : block;
    }
    int[] groupOfRow = new int[a.rows()];
    for (int row = 0; row < groupOfRow.length; row++) {
      int block = leadOfRow[row] < 0 ? -1 : groupOfTerm[leadOfRow[row]];
      groupOfRow[row] = a.coupling()[row] ? blocks : block;
    }
    return new Partition(a, blocks, groupOfTerm, groupOfRow);
  }

  private static int root(int[] parent, int term) {
    int at = term;
    while (parent[at] != at) {
      parent[at] = parent[parent[at]];
      at = parent[at];
    }
    return at;
  }

  int blocks() {
    return terms.length - 1;
  }

  int[] terms(int group) {
    return terms[group];
  }

  int[] couplingRows() {
    return rows[blocks()];
  }

  Block block(int block, RightSides b) {
    int[] own = rows[block];
    Matrix space = new Matrix(own.length, terms[block].length);
    int[] node = new int[own.length];
    for (int i = 0; i < own.length; i++) {
      node[i] = a.node()[own[i]];
      for (int at = a.first()[own[i]]; at < a.first()[own[i] + 1]; at++) {
        space.set(i, placeOfTerm[a.term()[at]], a.entry()[at]);
      }
    }
    Matrix time = a.time();
    return new Block(
        space.data, space.columns, time.data, time.columns, node, b.gather(own).data, b.count());
  }

  /** Returns the coupling of each group, with only the rows that have an entry in it. */
  Coupling[] couplings() {
    int[] touched = new int[terms.length];
    forEachCouplingEntry((group, slot, i, at) -> touched[group] = slot + 1);
    Matrix time = a.time();
    Coupling[] couplings = new Coupling[terms.length];
    for (int group = 0; group < terms.length; group++) {
      Matrix entries = new Matrix(terms[group].length * time.columns, touched[group]);
      couplings[group] = new Coupling(new int[touched[group]], entries);
    }
    forEachCouplingEntry(
        (group, slot, i, at) -> {
          couplings[group].rows[slot] = i;
          int column = placeOfTerm[a.term()[at]] * time.columns;
          int node = a.node()[couplingRows()[i]];
          for (int k = 0; k < time.columns; k++) {
            couplings[group].transposed.set(column + k, slot, a.entry()[at] * time.get(node, k));
          }
        });
    return couplings;
  }

  /** Takes entry {@code at}, of coupling row i, which is row {@code slot} of its group's. */
  @FunctionalInterface
  private interface CouplingEntries {
    void accept(int group, int slot, int i, int at);
  }

  private void forEachCouplingEntry(CouplingEntries entries) {
    int[] lastRow = new int[terms.length];
    Arrays.fill(lastRow, -1);
    int[] slot = lastRow.clone();
    int[] coupling = couplingRows();
    for (int i = 0; i < coupling.length; i++) {
      for (int at = a.first()[coupling[i]]; at < a.first()[coupling[i] + 1]; at++) {
        int group = groupOfTerm[a.term()[at]];
        if (lastRow[group] != i) {
          lastRow[group] = i;
          slot[group]++;
        }
        entries.accept(group, slot[group], i, at);
      }
    }
  }

  /** Estimates the multiplications of a solve. */
  private double work() {
    double work = 0;
    for (int block = 0; block < blocks(); block++) {
      double columns = (double) terms[block].length * a.time().columns;
      double height = Math.min(rows[block].length, (double) terms[block].length * a.time().rows);
      work +=
          Math.max(a.time().columns > 1 ? height : rows[block].length, columns) * columns * columns;
    }
    double coupling = couplingRows().length;
    double free = (double) terms[blocks()].length * a.time().columns;
    return work + coupling * coupling * (coupling / 6 + free);
  }
}
