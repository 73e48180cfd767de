package org.mortensen.internal.cuda.pool;

import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;

/** Many small arrays joined for one upload. An array that is added twice is sent once. */
public final class Parcel {
  /** The most numbers that a batch should put in one parcel: it passes through the Java heap. */
  public static final long LIMIT = Math.min(1 << 25, Runtime.getRuntime().maxMemory() / 256);

  private final Map<Slice, Integer> offsets = new HashMap<>();
  private double[] doubles = new double[0];
  private int[] ints = new int[0];
  private int doubleCount;
  private int intCount;

  /** Compared by the identity of the array. */
  private record Slice(Object array, int from, int to) {}

  /** Adds an array, and returns where it starts in {@link #doubles()}. */
  public int add(double[] array) {
    return add(array, 0, array.length);
  }

  /** Adds part of an array, and returns where it starts in {@link #doubles()}. */
  public int add(double[] array, int from, int to) {
    return offsets.computeIfAbsent(
        new Slice(array, from, to),
        slice -> {
          int start = doubleCount;
          doubleCount = Math.addExact(start, to - from);
          if (doubleCount > doubles.length) {
            doubles = Arrays.copyOf(doubles, Math.max(doubleCount, 2 * start));
          }
          System.arraycopy(array, from, doubles, start, to - from);
          return start;
        });
  }

  /** Adds part of an array, and returns where it starts in {@link #ints()}. */
  public int add(int[] array, int from, int to) {
    return offsets.computeIfAbsent(
        new Slice(array, from, to),
        slice -> {
          int start = intCount;
          intCount = Math.addExact(start, to - from);
          if (intCount > ints.length) {
            ints = Arrays.copyOf(ints, Math.max(intCount, 2 * start));
          }
          System.arraycopy(array, from, ints, start, to - from);
          return start;
        });
  }

  public double[] doubles() {
    return Arrays.copyOf(doubles, doubleCount);
  }

  public int[] ints() {
    return Arrays.copyOf(ints, intCount);
  }
}
