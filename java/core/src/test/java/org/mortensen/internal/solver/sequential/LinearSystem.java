package org.mortensen.internal.solver.sequential;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.hipparchus.linear.MatrixUtils;
import org.hipparchus.linear.RealMatrix;
import org.hipparchus.linear.SingularValueDecomposition;
import org.mortensen.internal.problem.ProblemDefinition;
import org.mortensen.internal.record.Trajectory;
import org.mortensen.testing.Problems;

/**
 * dx/dt = A x + b u + F v and y = C x + u / 2, with its textbook Kalman filter and smoother. The
 * input is held, each state's prior is 1 +- 1, and the disturbances have std 1.
 */
record LinearSystem(double[][] a, double[] b, double[][] f, double[][] c, double outputStd) {
  record Solution(Trajectory filtered, double[][] smoothed, double value, double[][] innovations) {}

  ProblemDefinition problem() {
    StringBuilder toml = new StringBuilder("[inputs]\nu = {}\n[states]\n");
    for (int i = 0; i < a.length; i++) {
      String rate = "(" + b[i] + ")*u" + terms(a[i], "x") + terms(f[i], "v");
      toml.append("x%s = { rate = \"%s\", mean = 1, std = 1 }\n".formatted(i, rate));
    }
    toml.append("[disturbances]\n");
    for (int j = 0; j < f[0].length; j++) {
      toml.append("v%s = { std = 1 }\n".formatted(j));
    }
    toml.append("[outputs]\n");
    for (int j = 0; j < c.length; j++) {
      toml.append(
          "y%s = { value = \"u/2%s\", std = %s }\n".formatted(j, terms(c[j], "x"), outputStd));
    }
    return Problems.parse(toml.toString());
  }

  private static String terms(double[] factors, String name) {
    StringBuilder sum = new StringBuilder();
    for (int i = 0; i < factors.length; i++) {
      sum.append(" + (%s)*%s%s".formatted(factors[i], name, i));
    }
    return sum.toString();
  }

  /** Solves for rows of the time, the outputs and the input. */
  Solution solve(double[][] rows) {
    int n = a.length;
    RealMatrix x = MatrixUtils.createRealMatrix(n, 1).scalarAdd(1);
    RealMatrix p = MatrixUtils.createRealIdentityMatrix(n);
    List<RealMatrix[]> history = new ArrayList<>();
    double[][] innovations = new double[rows.length][c.length];
    double value = 0;
    for (int k = 0; k < rows.length; k++) {
      double[] last = rows[Math.max(0, k - 1)];
      RealMatrix[] flow = flow(rows[k][0] - last[0]);
      x = flow[0].multiply(x).add(flow[1].scalarMultiply(last[c.length + 1]));
      p = flow[0].multiply(p).multiply(flow[0].transpose()).add(flow[2]);
      RealMatrix predicted = x;
      RealMatrix spread = p;
      for (int j = 0; j < c.length; j++) {
        RealMatrix row = MatrixUtils.createColumnRealMatrix(c[j]);
        double reading = rows[k][1 + j] - rows[k][c.length + 1] / 2;
        double noise = outputStd * outputStd;
        innovations[k][j] =
            (reading - dot(row, predicted)) / Math.sqrt(dot(row, spread.multiply(row)) + noise);
        if (!Double.isNaN(reading)) {
          double variance = dot(row, p.multiply(row)) + noise;
          double innovation = reading - dot(row, x);
          RealMatrix gain = p.multiply(row).scalarMultiply(1 / variance);
          RealMatrix kept =
              MatrixUtils.createRealIdentityMatrix(n).subtract(gain.multiply(row.transpose()));
          x = x.add(gain.scalarMultiply(innovation));
          p =
              kept.multiply(p)
                  .multiply(kept.transpose())
                  .add(gain.multiply(gain.transpose()).scalarMultiply(noise));
          value += innovation * innovation / variance / 2;
        }
      }
      history.add(new RealMatrix[] {x, p, predicted, spread, flow[0]});
    }
    return new Solution(filtered(rows, history), smoothed(history), value, innovations);
  }

  private static Trajectory filtered(double[][] rows, List<RealMatrix[]> history) {
    double[] times = new double[rows.length];
    double[][] states = new double[rows.length][];
    double[][] std = new double[rows.length][];
    for (int k = 0; k < rows.length; k++) {
      times[k] = rows[k][0];
      states[k] = history.get(k)[0].getColumn(0);
      std[k] = diagonalRoots(history.get(k)[1]);
    }
    return new Trajectory(times, states, Optional.of(std));
  }

  private static double dot(RealMatrix left, RealMatrix right) {
    return left.transposeMultiply(right).getEntry(0, 0);
  }

  private static double[] diagonalRoots(RealMatrix matrix) {
    double[] roots = new double[matrix.getRowDimension()];
    Arrays.setAll(roots, i -> Math.sqrt(matrix.getEntry(i, i)));
    return roots;
  }

  /** The Rauch-Tung-Striebel recursion. */
  private static double[][] smoothed(List<RealMatrix[]> history) {
    double[][] states = new double[history.size()][];
    RealMatrix x = history.get(history.size() - 1)[0];
    states[history.size() - 1] = x.getColumn(0);
    for (int k = history.size() - 2; k >= 0; k--) {
      RealMatrix[] now = history.get(k);
      RealMatrix[] next = history.get(k + 1);
      RealMatrix pull =
          new SingularValueDecomposition(next[3]).getSolver().solve(x.subtract(next[2]));
      x = now[0].add(now[1].multiply(next[4].transpose()).multiply(pull));
      states[k] = x.getColumn(0);
    }
    return states;
  }

  /**
   * Returns the transition, the input's effect and the noise over a time, by series and doubling.
   */
  private RealMatrix[] flow(double time) {
    int n = a.length;
    RealMatrix rate = MatrixUtils.createRealMatrix(a);
    int doublings = Math.max(0, Math.getExponent(8 * time * rate.getFrobeniusNorm()) + 1);
    double h = Math.scalb(time, -doublings);
    RealMatrix power = MatrixUtils.createRealIdentityMatrix(n);
    RealMatrix push = MatrixUtils.createColumnRealMatrix(b).scalarMultiply(h);
    RealMatrix noise = MatrixUtils.createRealMatrix(n, n);
    if (f[0].length > 0) {
      noise =
          MatrixUtils.createRealMatrix(f)
              .multiply(MatrixUtils.createRealMatrix(f).transpose())
              .scalarMultiply(h);
    }
    RealMatrix[] flow = {power, push, noise};
    for (int k = 1; k < 16; k++) {
      power = rate.multiply(power).scalarMultiply(h / k);
      push = rate.multiply(push).scalarMultiply(h / (k + 1));
      noise =
          rate.multiply(noise).add(noise.multiply(rate.transpose())).scalarMultiply(h / (k + 1));
      flow = new RealMatrix[] {flow[0].add(power), flow[1].add(push), flow[2].add(noise)};
    }
    for (int k = 0; k < doublings; k++) {
      flow[2] = flow[0].multiply(flow[2]).multiply(flow[0].transpose()).add(flow[2]);
      flow[1] = flow[0].multiply(flow[1]).add(flow[1]);
      flow[0] = flow[0].multiply(flow[0]);
    }
    return flow;
  }
}
