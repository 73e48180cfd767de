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
    for (int i = 0; i < m; i++) {
      int row = aAt + i * aRow;
      int to = cAt + i * cRow;
      int j = 0;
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
      int m, int n, double alpha, double[] a, int aAt, double[] x, double[] y, int yAt) {
    for (int i = 0; i < m; i++) {
      y[yAt + i] += alpha * dot(n, a, aAt + i * n, x, 0);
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
