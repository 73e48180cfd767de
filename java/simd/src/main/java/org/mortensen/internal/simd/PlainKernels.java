package org.mortensen.internal.simd;

/** The kernels as ordinary loops. */
final class PlainKernels implements DenseKernels {
  static final PlainKernels INSTANCE = new PlainKernels();

  private PlainKernels() {}

  @Override
  public int width() {
    return 1;
  }

  @Override
  public void multiplyAdd(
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
      int cRow) {
    int rows = m - m % 2;
    int columns = n - n % 2;
    for (int i = 0; i < rows; i += 2) {
      int row = aAt + i * aRow;
      int to = cAt + i * cRow;
      // Two rows by two columns: each number that is loaded serves twice.
      for (int j = 0; j < columns; j += 2) {
        double s00 = 0;
        double s01 = 0;
        double s10 = 0;
        double s11 = 0;
        for (int l = 0, from = row, at = bAt + j; l < k; l++, from += aColumn, at += bRow) {
          double upper = a[from];
          double lower = a[from + aRow];
          s00 += upper * b[at];
          s01 += upper * b[at + 1];
          s10 += lower * b[at];
          s11 += lower * b[at + 1];
        }
        c[to + j] += alpha * s00;
        c[to + j + 1] += alpha * s01;
        c[to + cRow + j] += alpha * s10;
        c[to + cRow + j + 1] += alpha * s11;
      }
    }
    for (int i = columns == n ? rows : 0; i < m; i++) {
      int row = aAt + i * aRow;
      int to = cAt + i * cRow;
      int j = i < rows ? columns : 0;
      for (; j + 4 <= n; j += 4) {
        double s0 = 0;
        double s1 = 0;
        double s2 = 0;
        double s3 = 0;
        for (int l = 0; l < k; l++) {
          double factor = a[row + l * aColumn];
          int from = bAt + l * bRow + j;
          s0 += factor * b[from];
          s1 += factor * b[from + 1];
          s2 += factor * b[from + 2];
          s3 += factor * b[from + 3];
        }
        c[to + j] += alpha * s0;
        c[to + j + 1] += alpha * s1;
        c[to + j + 2] += alpha * s2;
        c[to + j + 3] += alpha * s3;
      }
      for (; j < n; j++) {
        double sum = 0;
        for (int l = 0; l < k; l++) {
          sum += a[row + l * aColumn] * b[bAt + l * bRow + j];
        }
        c[to + j] += alpha * sum;
      }
    }
  }

  @Override
  public void multiplyVector(
      int m,
      int n,
      double alpha,
      double[] a,
      int aAt,
      int aRow,
      double[] x,
      int xAt,
      double[] y,
      int yAt) {
    for (int i = 0; i < m; i++) {
      y[yAt + i] += alpha * dot(n, a, aAt + i * aRow, x, xAt);
    }
  }

  @Override
  public void combine(
      int n, double[] weights, int[] starts, int from, int to, double[] x, double[] y, int yAt) {
    int j = 0;
    for (; j + 4 <= n; j += 4) {
      double s0 = 0;
      double s1 = 0;
      double s2 = 0;
      double s3 = 0;
      for (int k = from; k < to; k++) {
        double weight = weights[k];
        int at = starts[k] + j;
        s0 += weight * x[at];
        s1 += weight * x[at + 1];
        s2 += weight * x[at + 2];
        s3 += weight * x[at + 3];
      }
      y[yAt + j] = s0;
      y[yAt + j + 1] = s1;
      y[yAt + j + 2] = s2;
      y[yAt + j + 3] = s3;
    }
    combineRest(j, n, weights, starts, from, to, x, y, yAt);
  }

  static void combineRest(
      int first,
      int n,
      double[] weights,
      int[] starts,
      int from,
      int to,
      double[] x,
      double[] y,
      int yAt) {
    for (int j = first; j < n; j++) {
      double sum = 0;
      for (int k = from; k < to; k++) {
        sum += weights[k] * x[starts[k] + j];
      }
      y[yAt + j] = sum;
    }
  }

  @Override
  public void addLaneProducts(
      int lanes,
      double alpha,
      double[][] a,
      int[] from,
      double[] x,
      int xAt,
      int[] to,
      double[] y,
      int yAt) {
    for (int k = 0; k < a.length; k++) {
      double[] entry = a[k];
      int source = xAt + from[k] * lanes;
      int target = yAt + to[k] * lanes;
      for (int lane = 0; lane < lanes; lane++) {
        y[target + lane] += alpha * entry[lane] * x[source + lane];
      }
    }
  }

  @Override
  public void addLaneForm(
      int lanes,
      double[] a,
      int[] from,
      double[] x,
      int xAt,
      int[] to,
      double[] y,
      int yAt,
      double[] sums) {
    addLaneFormFrom(0, lanes, a, from, x, xAt, to, y, yAt, sums);
  }

  static void addLaneFormFrom(
      int first,
      int lanes,
      double[] a,
      int[] from,
      double[] x,
      int xAt,
      int[] to,
      double[] y,
      int yAt,
      double[] sums) {
    for (int lane = first; lane < lanes; lane++) {
      double sum = 0;
      for (int k = 0; k < a.length; k++) {
        double product = a[k] * x[xAt + from[k] * lanes + lane];
        y[yAt + to[k] * lanes + lane] += product;
        sum += product * x[xAt + to[k] * lanes + lane];
      }
      sums[lane] = sum;
    }
  }

  @Override
  public void sumProducts(int[] code, double[] memory) {
    for (int at = 0; at < code.length; at += 2 + 2 * TERMS) {
      for (int lane = 0; lane < LANES; lane++) {
        double sum = memory[code[at + 1] + lane];
        for (int k = at + 2; k < at + 2 + 2 * TERMS; k += 2) {
          sum += memory[code[k] + lane] * memory[code[k + 1] + lane];
        }
        memory[code[at] + lane] = sum;
      }
    }
  }

  @Override
  public void axpy(int n, double alpha, double[] x, int xAt, double[] y, int yAt) {
    for (int i = 0; i < n; i++) {
      y[yAt + i] += alpha * x[xAt + i];
    }
  }

  @Override
  public double dot(int n, double[] x, int xAt, double[] y, int yAt) {
    double sum = 0;
    for (int i = 0; i < n; i++) {
      sum += x[xAt + i] * y[yAt + i];
    }
    return sum;
  }
}
