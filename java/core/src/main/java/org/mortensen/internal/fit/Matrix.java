package org.mortensen.internal.fit;

import java.util.Arrays;
import org.mortensen.internal.simd.DenseKernels;

/** A dense workspace, stored row by row. Its products run on the vector kernels. */
final class Matrix {
  /** Less work does not repay the third of a second that the vector kernels take to warm up. */
  private static final double VECTOR_WORK = 3e8;

  final int rows;
  final int columns;
  final double[] data;

  Matrix(int rows, int columns) {
    this(rows, columns, new double[FitLimits.denseEntries((double) rows * columns)]);
  }

  Matrix(int rows, int columns, double[] data) {
    this.rows = rows;
    this.columns = columns;
    this.data = data;
  }

  static Matrix identity(int size) {
    Matrix identity = new Matrix(size, size);
    for (int i = 0; i < size; i++) {
      identity.set(i, i, 1);
    }
    return identity;
  }

  /** Returns the kernels for work of about so many multiplications. */
  static DenseKernels kernels(double work) {
    return work < VECTOR_WORK ? DenseKernels.plain() : DenseKernels.fastest();
  }

  double get(int row, int column) {
    return data[row * columns + column];
  }

  void set(int row, int column, double value) {
    data[row * columns + column] = value;
  }

  /** Adds alpha times a row of a matrix of the same width to a row of this one. */
  void addRow(int row, double alpha, Matrix source, int sourceRow) {
    DenseKernels.plain()
        .axpy(columns, alpha, source.data, sourceRow * columns, data, row * columns);
  }

  /** Adds the rows of a matrix, which may be narrower, to the given rows of this one. */
  void addRows(int[] targets, Matrix part) {
    for (int i = 0; i < targets.length; i++) {
      int at = targets[i] * columns;
      int from = i * part.columns;
      for (int j = 0; j < part.columns; j++) {
        data[at + j] += part.data[from + j];
      }
    }
  }

  Matrix gatherRows(int[] sources) {
    Matrix part = new Matrix(sources.length, columns);
    for (int i = 0; i < sources.length; i++) {
      System.arraycopy(data, sources[i] * columns, part.data, i * columns, columns);
    }
    return part;
  }

  double squaredRow(int row) {
    return DenseKernels.plain().dot(columns, data, row * columns, data, row * columns);
  }

  /** Adds alpha times a matrix of the same shape. */
  void add(double alpha, Matrix other) {
    DenseKernels.plain().axpy(data.length, alpha, other.data, 0, data, 0);
  }

  /** Returns a copy of the rows {@code from} to {@code to}, with zeros past the last. */
  Matrix rowRange(int from, int to) {
    return new Matrix(to - from, columns, Arrays.copyOfRange(data, from * columns, to * columns));
  }

  Matrix copy() {
    return rowRange(0, rows);
  }

  Matrix columnRange(int from, int to) {
    Matrix part = new Matrix(rows, to - from);
    for (int i = 0; i < rows; i++) {
      System.arraycopy(data, i * columns + from, part.data, i * part.columns, part.columns);
    }
    return part;
  }

  Matrix transposed() {
    Matrix transposed = new Matrix(columns, rows);
    for (int from = 0; from < rows; from += 16) {
      for (int j = 0; j < columns; j++) {
        for (int i = from; i < Math.min(rows, from + 16); i++) {
          transposed.set(j, i, get(i, j));
        }
      }
    }
    return transposed;
  }

  Matrix times(Matrix right) {
    return times(right, kernels((double) rows * right.data.length));
  }

  /** Takes the kernels that suit a whole series of small products. */
  Matrix times(Matrix right, DenseKernels kernels) {
    return product(rows, columns, 1, right, kernels);
  }

  Matrix transposeTimes(Matrix right) {
    return transposeTimes(right, kernels((double) columns * right.data.length));
  }

  Matrix transposeTimes(Matrix right, DenseKernels kernels) {
    return product(columns, 1, columns, right, kernels);
  }

  private Matrix product(
      int height, int rowStep, int columnStep, Matrix right, DenseKernels kernels) {
    int width = right.columns;
    Matrix product = new Matrix(height, width);
    kernels.multiplyAdd(
        height,
        width,
        right.rows,
        1,
        data,
        0,
        rowStep,
        columnStep,
        right.data,
        0,
        width,
        product.data,
        0,
        width);
    return product;
  }

  /** Returns the largest magnitude of an entry. */
  double largest() {
    return largest(data, 0, data.length);
  }

  /** Returns the Frobenius norm. */
  double norm() {
    return norm(data, 0, data.length);
  }

  /** Returns the Euclidean norm of a range, without overflow or underflow in the squares. */
  static double norm(double[] values, int from, int to) {
    double sum = DenseKernels.plain().dot(to - from, values, from, values, from);
    if (sum > 1e-280 && sum < 1e280) {
      return Math.sqrt(sum);
    }
    double largest = largest(values, from, to);
    sum = 0;
    for (int i = from; largest > 0 && i < to; i++) {
      sum += (values[i] / largest) * (values[i] / largest);
    }
    return largest * Math.sqrt(sum);
  }

  private static double largest(double[] values, int from, int to) {
    double largest = 0;
    for (int i = from; i < to; i++) {
      largest = Math.max(largest, Math.abs(values[i]));
    }
    return largest;
  }
}
