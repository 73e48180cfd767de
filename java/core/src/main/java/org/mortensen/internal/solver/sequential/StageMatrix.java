package org.mortensen.internal.solver.sequential;

import static org.mortensen.internal.solver.sequential.Radau.STAGES;

import java.util.Arrays;

/**
 * The Jacobian N of a step's collocation equations in its stage values, factorised. State i at
 * stage s has index 3 i + s, so a banded model gives a banded matrix.
 *
 * <p>The elimination does not pivot: the diagonal blocks, SLOPE - h df_i/dx_i, are regular for
 * every stable or resolved mode, and a choice of pivots would depend on the states' units.
 */
final class StageMatrix {
  private final Layout layout;
  private final int size;

  /** L below the diagonal, U above it, and the reciprocals of the pivots on it. */
  private final double[][] lu;

  StageMatrix(Layout layout) {
    this.layout = layout;
    size = STAGES * layout.d;
    lu = new double[size][size];
  }

  /** Factorises N for the stages that were evaluated from {@code lane} on. */
  void factorise(double h, StageValues model, int lane) {
    for (int i = 0; i < size; i += STAGES) {
      for (int stage = 0; stage < STAGES; stage++) {
        double[] row = lu[i + stage];
        double[] slope = Radau.SLOPE[stage];
        Arrays.fill(row, 0);
        row[i] = slope[0];
        row[i + 1] = slope[1];
        row[i + 2] = slope[2];
      }
    }
    for (int e = 0; e < layout.outputEntry[0]; e++) {
      int i = STAGES * layout.jacobianRow[e];
      int j = STAGES * layout.jacobianColumn[e];
      if (i < size && j < size) {
        double[] entry = model.jacobian[e];
        lu[i][j] -= h * entry[lane];
        lu[i + 1][j + 1] -= h * entry[lane + 1];
        lu[i + 2][j + 2] -= h * entry[lane + 2];
      }
    }
    for (int k = 0; k < size; k += STAGES) {
      eliminate(k);
    }
  }

  /** Returns whether the last step factorised was longer than some state's own time constant. */
  boolean stiff() {
    for (int i = 0; i < size; i += STAGES) {
      if (lu[i][i] != 0 && !(Math.abs(1 / lu[i][i] - Radau.SLOPE[0][0]) < 1)) {
        return true;
      }
    }
    return false;
  }

  /** Eliminates the three columns of one state. */
  private void eliminate(int k) {
    double[] first = lu[k];
    double[] second = lu[k + 1];
    double[] third = lu[k + 2];
    first[k] = 1 / first[k];
    double l10 = second[k] * first[k];
    double l20 = third[k] * first[k];
    double l21 = (third[k + 1] - l20 * first[k + 1]) / (second[k + 1] - l10 * first[k + 1]);
    for (int j = k + 1; j < size; j++) {
      second[j] -= l10 * first[j];
      third[j] -= l20 * first[j] + l21 * second[j];
    }
    second[k] = l10;
    third[k] = l20;
    third[k + 1] = l21;
    second[k + 1] = 1 / second[k + 1];
    third[k + 2] = 1 / third[k + 2];
    for (int i = k + STAGES; i < size; i++) {
      double[] row = lu[i];
      double a = row[k] * first[k];
      double b = (row[k + 1] - a * first[k + 1]) * second[k + 1];
      double c = (row[k + 2] - a * first[k + 2] - b * second[k + 2]) * third[k + 2];
      row[k] = a;
      row[k + 1] = b;
      row[k + 2] = c;
      if (a != 0 || b != 0 || c != 0) {
        for (int j = k + STAGES; j < size; j++) {
          row[j] -= a * first[j] + b * second[j] + c * third[j];
        }
      }
    }
  }

  /** Overwrites the rows of B with those of N^-1 B. */
  void solve(double[][] b) {
    for (int i = 0; i < size; i += STAGES) {
      subtract(b, i, 0, i);
      double[] x = b[i];
      double[] y = b[i + 1];
      double[] z = b[i + 2];
      double l10 = lu[i + 1][i];
      double l20 = lu[i + 2][i];
      double l21 = lu[i + 2][i + 1];
      for (int k = 0; k < x.length; k++) {
        y[k] -= l10 * x[k];
        z[k] -= l20 * x[k] + l21 * y[k];
      }
    }
    for (int i = size - STAGES; i >= 0; i -= STAGES) {
      subtract(b, i, i + STAGES, size);
      substitute(i, b[i], b[i + 1], b[i + 2]);
    }
  }

  private void substitute(int i, double[] x, double[] y, double[] z) {
    double u00 = lu[i][i];
    double u01 = lu[i][i + 1];
    double u02 = lu[i][i + 2];
    double u11 = lu[i + 1][i + 1];
    double u12 = lu[i + 1][i + 2];
    double u22 = lu[i + 2][i + 2];
    for (int k = 0; k < x.length; k++) {
      double third = z[k] * u22;
      double second = (y[k] - u12 * third) * u11;
      z[k] = third;
      y[k] = second;
      x[k] = (x[k] - u01 * second - u02 * third) * u00;
    }
  }

  /** Subtracts from one state's three rows of B their multiples of the rows in a range. */
  private void subtract(double[][] b, int first, int from, int to) {
    for (int i = first; i < first + STAGES; i++) {
      double[] row = lu[i];
      for (int k = from; k < to; k += STAGES) {
        if (row[k] != 0 || row[k + 1] != 0 || row[k + 2] != 0) {
          RowOperations.add(b[i], -row[k], b[k], -row[k + 1], b[k + 1], -row[k + 2], b[k + 2]);
        }
      }
    }
  }

  /** Overwrites b with N^-1 b. */
  void solve(double[] b) {
    for (int i = 1; i < size; i++) {
      b[i] -= RowOperations.dot(lu[i], b, i);
    }
    for (int i = size - 1; i >= 0; i--) {
      double[] row = lu[i];
      double sum = b[i];
      for (int k = i + 1; k < size; k++) {
        sum -= row[k] * b[k];
      }
      b[i] = sum * row[i];
    }
  }

  /** Overwrites b with the solution of N' x = b. */
  void solveTransposed(double[] b) {
    for (int i = 0; i < size; i++) {
      b[i] *= lu[i][i];
      RowOperations.add(b, -b[i], lu[i], i + 1, size);
    }
    for (int i = size - 1; i > 0; i--) {
      RowOperations.add(b, -b[i], lu[i], 0, i);
    }
  }
}
