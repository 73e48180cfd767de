package org.mortensen.internal.simd;

/**
 * Products of matrices that are stored row by row inside flat arrays. Only large products allocate,
 * once for each thread, and the same arguments always give the same bits. Results must not overlap
 * the factors.
 */
public interface DenseKernels {
  /** The lanes of {@link #sumProducts}, and the products in one of its instructions. */
  int LANES = 4;

  int TERMS = 4;

  /** Returns the fastest implementation that this JVM can run. */
  static DenseKernels fastest() {
    return KernelLoader.FASTEST;
  }

  /** Returns the implementation in plain Java, which needs no warm-up and suits tiny sizes. */
  static DenseKernels plain() {
    return PlainKernels.INSTANCE;
  }

  /** Returns how many doubles one instruction handles; 1 in plain Java. */
  int width();

  /**
   * Adds alpha A B to the m by n matrix C. Entry (i, l) of the m by k matrix A is {@code a[aAt + i
   * * aRow + l * aColumn]}, so A may be a transpose; B and C have rows {@code bRow} and {@code
   * cRow} apart. For matrices stored by columns, exchange the factors.
   */
  void multiplyAdd(
      int m,
      int n,
      int k,
      double alpha,
      double[] a,
      int aAt,
      int aRow,
      int aColumn,
      double[] b,
      int bAt,
      int bRow,
      double[] c,
      int cAt,
      int cRow);

  /** Adds alpha A x to y, for an m by n matrix A whose rows follow each other. */
  default void multiplyVector(
      int m, int n, double alpha, double[] a, int aAt, double[] x, double[] y, int yAt) {
    multiplyVector(m, n, alpha, a, aAt, n, x, 0, y, yAt);
  }

  /** The same for rows that are {@code aRow} apart. */
  void multiplyVector(
      int m,
      int n,
      double alpha,
      double[] a,
      int aAt,
      int aRow,
      double[] x,
      int xAt,
      double[] y,
      int yAt);

  /**
   * Sets n entries of y to a weighted sum of stretches of x: for each k from {@code from} up to
   * {@code to}, {@code weights[k]} times the stretch that starts at {@code starts[k]}. That is one
   * row of a sparse matrix times a dense one.
   */
  void combine(
      int n, double[] weights, int[] starts, int from, int to, double[] x, double[] y, int yAt);

  /**
   * Adds alpha A x to y in each of several lanes, for a sparse A. Its entry k takes component
   * {@code from[k]} of x to component {@code to[k]} of y, and is {@code a[k][lane]}. The lanes of
   * one component lie side by side.
   */
  void addLaneProducts(
      int lanes,
      double alpha,
      double[][] a,
      int[] from,
      double[] x,
      int xAt,
      int[] to,
      double[] y,
      int yAt);

  /**
   * Adds A x to y and sets the sums to x' A x in each of several lanes, for one sparse A whose
   * entries are given as for {@link #addLaneProducts}.
   */
  void addLaneForm(
      int lanes,
      double[] a,
      int[] from,
      double[] x,
      int xAt,
      int[] to,
      double[] y,
      int yAt,
      double[] sums);

  /**
   * Runs code on a memory in which each number has {@link #LANES} lanes side by side. An
   * instruction holds the index of its result, that of a start, and those of {@link #TERMS} pairs
   * whose products are added to the start.
   */
  void sumProducts(int[] code, double[] memory);

  /** Adds alpha x to y. */
  void axpy(int n, double alpha, double[] x, int xAt, double[] y, int yAt);

  /** Returns the scalar product of x and y. */
  double dot(int n, double[] x, int xAt, double[] y, int yAt);
}
