package org.mortensen.cli.reproduce;

import java.util.Arrays;
import org.hipparchus.linear.MatrixUtils;
import org.hipparchus.linear.RealMatrix;
import org.mortensen.internal.model.Evaluator;
import org.mortensen.internal.model.Model;
import org.mortensen.internal.model.Order;
import org.mortensen.internal.model.SparsityPattern;

/** The undisturbed model at one point of a problem with no inputs, with dense Jacobians. */
record LinearModel(RealMatrix drift, RealMatrix output, RealMatrix a, RealMatrix f, RealMatrix c) {

  /** Evaluates the model. F is in units of the disturbances' std; h and C are not scaled. */
  static LinearModel at(Model model, double time, double[] state) {
    int n = model.states();
    int rows = n + model.outputs();
    Evaluator evaluator = model.evaluator(1);
    evaluator.time()[0] = time;
    for (int i = 0; i < n; i++) {
      evaluator.point()[i][0] = state[i];
    }
    evaluator.evaluate(Order.JACOBIAN, 1);
    RealMatrix values = MatrixUtils.createColumnRealMatrix(Curves.column(evaluator.values(), 0));
    RealMatrix jacobian = MatrixUtils.createRealMatrix(rows, n + model.disturbances());
    SparsityPattern pattern = model.jacobianPattern();
    for (int e = 0; e < pattern.size(); e++) {
      jacobian.setEntry(pattern.rows()[e], pattern.columns()[e], evaluator.jacobian()[e][0]);
    }
    RealMatrix std = MatrixUtils.createRealDiagonalMatrix(model.variables().disturbanceStd());
    return new LinearModel(
        values.getSubMatrix(0, n - 1, 0, 0),
        values.getSubMatrix(n, rows - 1, 0, 0),
        jacobian.getSubMatrix(0, n - 1, 0, n - 1),
        jacobian.getSubMatrix(0, n - 1, n, n + model.disturbances() - 1).multiply(std),
        jacobian.getSubMatrix(n, rows - 1, 0, n - 1));
  }

  /** Returns the n by n matrix of an array that holds it row by row. */
  static RealMatrix square(double[] entries, int n) {
    double[][] rows = new double[n][];
    Arrays.setAll(rows, i -> Arrays.copyOfRange(entries, i * n, (i + 1) * n));
    return MatrixUtils.createRealMatrix(rows);
  }
}
