package org.mortensen.internal.support.linear;

import static org.mortensen.internal.simd.DenseKernels.LANES;
import static org.mortensen.internal.simd.DenseKernels.TERMS;

import java.util.Arrays;
import org.mortensen.internal.simd.DenseKernels;

/**
 * Writes sums of products for {@link DenseKernels#sumProducts}. A slot is the index in the memory
 * of a number's first lane: the constants come first, then the inputs, then the sums.
 */
public final class LaneProgram {
  public static final int ZERO = 0;
  public static final int ONE = LANES;

  private final double[] constants;
  private int known = 2;
  private final int firstSum;
  private int[] code = new int[1024];
  private int length;
  private int next;
  private int end;
  private long products;

  /** The open sum: what it starts from, and the factors that are not written yet. */
  private int start = ZERO;

  private final int[] factors = new int[2 * TERMS];
  private int count;

  /** Starts a program with room for so many constants besides 0 and 1, and so many inputs. */
  public LaneProgram(int constants, int inputs) {
    this.constants = new double[2 + constants];
    this.constants[1] = 1;
    firstSum = input(inputs);
    next = firstSum;
    end = firstSum;
  }

  /** Returns the slot of a constant. */
  public int constant(double value) {
    for (int k = 0; k < known; k++) {
      if (constants[k] == value) {
        return k * LANES;
      }
    }
    constants[known] = value;
    return known++ * LANES;
  }

  public int input(int number) {
    return (constants.length + number) * LANES;
  }

  /** Adds a product to the open sum. */
  public void add(int left, int right) {
    if (left == ZERO || right == ZERO) {
      return;
    } else if (left == ONE && start == ZERO) {
      start = right;
      return;
    }
    factors[count++] = left;
    factors[count++] = right;
    if (count == factors.length) {
      write();
    }
  }

  /** Closes the open sum, and returns its slot. */
  public int sum() {
    if (count > 0) {
      write();
    }
    int slot = start;
    start = ZERO;
    next += slot == next ? LANES : 0;
    end = Math.max(end, next);
    return slot;
  }

  private void write() {
    if (length + 2 + factors.length > code.length) {
      code = Arrays.copyOf(code, 2 * code.length);
    }
    Arrays.fill(factors, count, factors.length, ZERO);
    code[length++] = next;
    code[length++] = start;
    System.arraycopy(factors, 0, code, length, factors.length);
    length += factors.length;
    products += TERMS;
    start = next;
    count = 0;
  }

  /** Returns the code since the last cut. Later code uses its sums' slots again. */
  public int[] cut() {
    int[] part = Arrays.copyOf(code, length);
    length = 0;
    next = firstSum;
    return part;
  }

  /** Returns how many products all its code takes in each lane. */
  public long products() {
    return products;
  }

  /** Returns a memory with the constants in place. */
  public double[] memory() {
    double[] memory = new double[end];
    for (int k = 0; k < constants.length; k++) {
      Arrays.fill(memory, k * LANES, (k + 1) * LANES, constants[k]);
    }
    return memory;
  }
}
