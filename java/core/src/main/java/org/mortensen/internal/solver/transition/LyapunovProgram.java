package org.mortensen.internal.solver.transition;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.mortensen.internal.support.linear.LaneProgram;
import org.mortensen.internal.support.linear.SparseSquare;

/**
 * One scheme on the equations of {@link Lyapunov}, with only the entries that can be other than 0.
 * A few stages carry a state's influence only to its neighbours, so in a chain, a ring or a grid
 * most entries are 0. Each stage's matrix is read times the step's length. Immutable.
 *
 * @param entries those of the Hamiltonian matrix that are read, in the order of their slots
 * @param memory the constants, with room for all other slots
 */
record LyapunovProgram(
    int[] entries, double[] memory, int firstInput, Part flow, Part gramian, Part information) {
  /** A product in a program costs about this many in dense matrices. */
  private static final int DENSE_GAIN = 2;

  /** The code for one matrix, whose entries at some places are a factor times some slots. */
  record Part(int[] code, int[] places, double factor, int[] slots) {}

  /** A factor times a matrix of slots. The factor spares each sum one of its products. */
  private record Scaled(double factor, int[] slots) {}

  /** Returns the program, unless dense matrices are faster. */
  static Optional<LyapunovProgram> of(Dynamics dynamics, Tableau tableau) {
    long n = dynamics.n;
    long drift = dynamics.quarter(0, 0).length;
    if (tableau.stages == 0 || drift > n * n / tableau.stages) {
      return Optional.empty();
    }
    long sums = Arrays.stream(tableau.forward).mapToInt(sum -> sum.stages().length).sum();
    long dense = 3 * n * (tableau.stages * drift + sums * n);
    return new Writer(dynamics, tableau, dense / DENSE_GAIN).write();
  }

  /** Runs the scheme on matrices of slots, in which {@link LaneProgram#ZERO} marks a gap. */
  private static final class Writer {
    private final Tableau tableau;
    private final int n;
    private final SparseSquare whole;
    private final long budget;
    private final int[] entries;
    private final LaneProgram program;

    /** The places in {@link #entries} of each row of A, and of each column. */
    private final int[][] rows;

    private final int[][] columns;

    Writer(Dynamics dynamics, Tableau tableau, long budget) {
      this.tableau = tableau;
      this.budget = budget;
      n = dynamics.n;
      whole = dynamics.matrix;
      int[] drift = dynamics.quarter(0, 0);
      IntStream sources =
          IntStream.concat(
                  Arrays.stream(dynamics.quarter(0, 1)), Arrays.stream(dynamics.quarter(1, 0)))
              .filter(e -> whole.row(e) % n <= whole.column(e) % n);
      entries = IntStream.concat(Arrays.stream(drift), sources).toArray();
      rows = new int[n][0];
      columns = new int[n][0];
      for (int k = 0; k < drift.length; k++) {
        append(rows, whole.row(drift[k]), k);
        append(columns, whole.column(drift[k]), k);
      }
      int sums = 3 * (tableau.stages + 1);
      program = new LaneProgram(sums * (tableau.stages + 2), tableau.stages * entries.length);
    }

    private static void append(int[][] lists, int which, int value) {
      lists[which] = Arrays.copyOf(lists[which], lists[which].length + 1);
      lists[which][lists[which].length - 1] = value;
    }

    Optional<LyapunovProgram> write() {
      List<Part> parts = List.of(flow(), symmetric(false), symmetric(true));
      return isAffordable()
          ? Optional.of(
              new LyapunovProgram(
                  entries,
                  program.memory(),
                  program.input(0),
                  parts.get(0),
                  parts.get(1),
                  parts.get(2)))
          : Optional.empty();
    }

    private boolean isAffordable() {
      return program.products() <= budget;
    }

    private Part flow() {
      Scaled[] slopes = zeros();
      for (int s = tableau.stages - 1; s >= 0 && isAffordable(); s--) {
        Scaled point = sum(true, s, slopes, tableau.weights[tableau.stages][s], false);
        int[] slope = new int[n * n];
        for (int at = 0; at < n * n; at++) {
          addProducts(s, true, at / n, point.slots, at % n);
          slope[at] = program.sum();
        }
        slopes[s] = new Scaled(point.factor, slope);
      }
      return part(sum(true, tableau.stages, slopes, 1, false));
    }

    /** Writes G forward, or W backward. */
    private Part symmetric(boolean backward) {

      Scaled[] slopes = zeros();
      for (int k = 0; k < tableau.stages && isAffordable(); k++) {
        int s = backward ? tableau.stages - 1 - k : k;
        Scaled point = sum(backward, s, slopes, 0, true);
        int[] slope = source(s, backward);
        double share = backward ? tableau.weights[tableau.stages][s] : 1;
        int weight = program.constant(share / point.factor);
        for (int i = 0; i < n; i++) {
          for (int j = i; j < n; j++) {
            program.add(weight, slope[i * n + j]);
            addProducts(s, backward, i, point.slots, j);
            addProducts(s, backward, j, point.slots, i);
            slope[i * n + j] = program.sum();
          }
        }
        slopes[s] = new Scaled(point.factor, slope);
      }
      return part(sum(backward, tableau.stages, slopes, 0, true));
    }

    private Scaled[] zeros() {
      Scaled[] slopes = new Scaled[tableau.stages];
      Arrays.fill(slopes, new Scaled(1, new int[n * n]));
      return slopes;
    }

    /** Returns the upper triangle of a stage's N, or of its K. */
    private int[] source(int stage, boolean curvature) {
      int[] source = new int[n * n];
      for (int k = 0; k < entries.length; k++) {
        int row = whole.row(entries[k]);
        int column = whole.column(entries[k]);
        if ((curvature ? row : column) >= n) {
          source[row % n * n + column % n] = program.input(stage * entries.length + k);
        }
      }
      return source;
    }

    /** Adds the terms of one entry of A X, or of A' X. */
    private void addProducts(int stage, boolean transposed, int row, int[] x, int column) {
      for (int k : (transposed ? columns : rows)[row]) {
        int inner = transposed ? whole.row(entries[k]) : whole.column(entries[k]);
        program.add(program.input(stage * entries.length + k), x[inner * n + column]);
      }
    }

    /** Returns a sum of slopes, plus a number on the diagonal. */
    private Scaled sum(
        boolean backward, int stage, Scaled[] slopes, double diagonal, boolean symmetric) {
      Tableau.Sum sum = (backward ? tableau.backward : tableau.forward)[stage];
      int[] stages = sum.stages();
      double[] weights = new double[stages.length];
      Arrays.setAll(weights, k -> sum.weights()[k] * slopes[stages[k]].factor);
      // The slope that was found last has the most entries.
      int fullest = backward ? 0 : stages.length - 1;
      double factor = stages.length > 0 ? weights[fullest] : diagonal != 0 ? diagonal : 1;
      int[] constants =
          Arrays.stream(weights).mapToInt(w -> program.constant(w / factor)).toArray();
      int onDiagonal = program.constant(diagonal / factor);
      int[] result = new int[n * n];
      for (int i = 0; i < n; i++) {
        for (int j = symmetric ? i : 0; j < n; j++) {
          for (int k = 0; k < stages.length; k++) {
            program.add(constants[k], slopes[stages[k]].slots[i * n + j]);
          }
          program.add(LaneProgram.ONE, i == j ? onDiagonal : LaneProgram.ZERO);
          result[i * n + j] = program.sum();
          if (symmetric) {
            result[j * n + i] = result[i * n + j];
          }
        }
      }
      return new Scaled(factor, result);
    }

    private Part part(Scaled matrix) {
      int[] all = matrix.slots;
      int[] places = IntStream.range(0, n * n).filter(at -> all[at] != LaneProgram.ZERO).toArray();
      int[] slots = Arrays.stream(places).map(at -> all[at]).toArray();
      return new Part(program.cut(), places, matrix.factor, slots);
    }
  }
}
