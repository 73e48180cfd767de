package org.mortensen.internal.solver.sequential;

import static org.mortensen.internal.solver.sequential.Radau.STAGES;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.mortensen.internal.model.Model;
import org.mortensen.internal.model.Variables;

/**
 * The sizes of a problem, and where each unknown of a step lies in {@link Step#point}.
 *
 * <p>The point starts with the state x0 at the step's start. Estimated parameters keep that value,
 * so the stages hold only the d states that move.
 */
final class Layout {
  final Model model;
  final Variables variables;
  final boolean continuous;

  /** The numbers of states, moving states, disturbances, outputs and inputs. */
  final int n;

  final int d;
  final int m;
  final int r;
  final int inputs;

  /** The free variables of a step: n for its start, and m for each stage. */
  final int free;

  /** The length of a point. */
  final int length;

  final int[] jacobianRow;
  final int[] jacobianColumn;
  final int[] hessianRow;
  final int[] hessianColumn;

  /** Output j has the Jacobian entries from outputEntry[j] on; the rates have those before. */
  final int[] outputEntry;

  /** The variance of one reading of each output. */
  final double[] variance;

  /** A row without readings. */
  final double[] unread;

  Layout(Model model, boolean continuous) {
    this.model = model;
    this.continuous = continuous;
    variables = model.variables();
    n = model.states();
    d = n - variables.estimatedParameters();
    m = model.disturbances();
    r = model.outputs();
    inputs = model.inputs();
    free = n + STAGES * m;
    length = multiplier(continuous ? STAGES : 1);
    variance = Arrays.stream(variables.outputStd()).map(std -> std * std).toArray();
    unread = new double[r];
    Arrays.fill(unread, Double.NaN);
    int[] rows = model.jacobianPattern().rows();
    jacobianRow = rows;
    jacobianColumn = model.jacobianPattern().columns();
    hessianRow = model.hessianPattern().rows();
    hessianColumn = model.hessianPattern().columns();
    int states = n;
    outputEntry =
        IntStream.rangeClosed(0, r)
            .map(j -> (int) Arrays.stream(rows).filter(row -> row < states + j).count())
            .toArray();
  }

  /** Locates x0 in the coordinates in which its arrival cost is a sum of signed squares. */
  int whitened() {
    return n;
  }

  /** Locates the costate at the step's start. */
  int startCostate() {
    return 2 * n;
  }

  int state(int stage) {
    return 3 * n + stage * d;
  }

  int disturbance(int stage) {
    return state(STAGES) + stage * m;
  }

  int costate(int stage) {
    return disturbance(STAGES) + stage * d;
  }

  /** Locates the weighted residuals: of a stage if sampling is continuous, else (0) of the row. */
  int multiplier(int stage) {
    return costate(STAGES) + stage * r;
  }

  /** Locates one of the n states at a stage. */
  int state(int stage, int component) {
    return component < d ? state(stage) + component : component;
  }

  /** Locates one of the n states at the step's end. */
  int end(int component) {
    return state(Radau.LAST, component);
  }
}
