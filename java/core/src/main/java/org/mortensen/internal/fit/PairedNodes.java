package org.mortensen.internal.fit;

import java.util.List;
import org.mortensen.internal.solver.sample.Sample;

/**
 * Nodes that were sampled at the same opposite pairs of unit points. The samples of each are its
 * centre, and then those at +points[p] and -points[p] for each p in turn.
 */
public record PairedNodes(double[][] points, List<Node> nodes) {
  public PairedNodes {
    nodes = List.copyOf(nodes);
    for (Node node : nodes) {
      if (node.samples().size() != 2 * points.length + 1) {
        throw new IllegalArgumentException("each node needs its centre and every pair");
      }
    }
  }

  /** Returns for each node the gradients of all its samples, less the Taylor quadratic's. */
  public double[][] remainderGradients() {
    int n = dimension();
    double[][] rows = new double[nodes.size()][2 * points.length * n];
    for (int k = 0; k < rows.length; k++) {
      Node node = nodes.get(k);
      for (int s = 0; s < 2 * points.length; s++) {
        double[] gradient =
            Remainder.beyondQuadratic(node, s + 1, points[s / 2], s % 2 == 0 ? 1 : -1).gradient();
        for (int i = 0; i < n; i++) {
          rows[k][s * n + i] = gradient[i] * node.halfWidth()[i];
        }
      }
    }
    return rows;
  }

  /** Sums the squared gradients of all samples. Both this and the above are in unit coordinates. */
  public double squaredGradients() {
    double sum = 0;
    for (Node node : nodes) {
      for (Sample sample : node.samples()) {
        for (int i = 0; i < dimension(); i++) {
          sum += Math.pow(sample.gradient()[i] * node.halfWidth()[i], 2);
        }
      }
    }
    return sum;
  }

  int dimension() {
    return nodes.get(0).centre().length;
  }
}
