package org.mortensen.internal.fit;

/** Sorts indices by a label. */
final class Groups {
  private Groups() {}

  /** Returns for each label below {@code count} the increasing indices that bear it; -1 is none. */
  static int[][] of(int[] labels, int count) {
    int[] sizes = new int[count];
    for (int label : labels) {
      if (label >= 0) {
        sizes[label]++;
      }
    }
    int[][] groups = new int[count][];
    for (int label = 0; label < count; label++) {
      groups[label] = new int[sizes[label]];
    }
    for (int index = labels.length - 1; index >= 0; index--) {
      if (labels[index] >= 0) {
        groups[labels[index]][--sizes[labels[index]]] = index;
      }
    }
    return groups;
  }
}
