package org.mortensen.internal.model.expression;

import java.util.Arrays;

/** Whole numbers as the key of a map. The array must not change. */
public record Tuple(int... items) {
  @Override
  public boolean equals(Object other) {
    return other instanceof Tuple tuple && Arrays.equals(items, tuple.items);
  }

  /** Unlike {@link Arrays#hashCode}, it does not collide on a grid of small indices. */
  @Override
  public int hashCode() {
    int hash = items.length;
    for (int item : items) {
      hash = (hash + item) * 0x9E3779B1;
      hash ^= hash >>> 15;
    }
    return hash;
  }
}
