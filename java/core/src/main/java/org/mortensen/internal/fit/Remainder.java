package org.mortensen.internal.fit;

import java.util.Arrays;
import org.mortensen.internal.solver.sample.Sample;

/**
 * What V has beyond its Taylor quadratic at the centre, at opposite pairs of points: either its
 * even or its odd part. Terms of even total degree see only the one, and the others only the other,
 * so the two are separate fits of half the size, each with a row for a pair.
 */
final class Remainder {
  /** The vector kernels take the right sides this many at a time. */
  private static final int LANES = 4;

  final double[][] points;
  final Weights weights;
  final int nodes;

  /** The number of right sides: one for each node, and then zeros up to whole vectors. */
  final int sides;

  /** [derivative][point * sides + node], weighted, in the order of {@link SampleRows}. */
  final double[][] data;

  /** Takes the part whose terms have a total degree of {@code parity}, modulo 2. */
  Remainder(PairedNodes paired, int parity, Weights weights) {
    this.points = paired.points();
    this.weights = weights;
    this.nodes = paired.nodes().size();
    this.sides = (nodes + LANES - 1) / LANES * LANES;
    SampleRows rows = SampleRows.of(paired.dimension(), weights);
    data = new double[rows.count()][points.length * sides];
    for (int p = 0; p < points.length; p++) {
      for (int k = 0; k < nodes; k++) {
        Node node = paired.nodes().get(k);
        Sample plus = beyondQuadratic(node, 2 * p + 1, points[p], 1);
        Sample minus = beyondQuadratic(node, 2 * p + 2, points[p], -1);
        for (int row = 0; row < data.length; row++) {
          double sign = (rows.order(row) + parity) % 2 == 0 ? 1 : -1;
          double sum =
              rows.right(row, plus, node.halfWidth())
                  + sign * rows.right(row, minus, node.halfWidth());
          data[row][p * sides + k] = scale() * sum / 2;
        }
      }
    }
  }

  /** Returns the factor on every row that turns the sum of squares into a mean. */
  double scale() {
    return 1 / Math.sqrt(points.length);
  }

  /** Returns one sample of a node, less the Taylor quadratic of its first. */
  static Sample beyondQuadratic(Node node, int index, double[] unit, int sign) {
    Sample centre = node.samples().get(0);
    Sample sample = node.samples().get(index);
    int n = unit.length;
    double[] offset = new double[n];
    Arrays.setAll(offset, i -> sign * unit[i] * node.halfWidth()[i]);
    double value = sample.value() - centre.value();
    double[] gradient = new double[n];
    double[] hessian = new double[n * n];
    for (int i = 0; i < n; i++) {
      double slope = 0;
      for (int j = 0; j < n; j++) {
        slope += centre.hessian()[i * n + j] * offset[j];
        hessian[i * n + j] = sample.hessian()[i * n + j] - centre.hessian()[i * n + j];
      }
      gradient[i] = sample.gradient()[i] - centre.gradient()[i] - slope;
      value -= (centre.gradient()[i] + slope / 2) * offset[i];
    }
    return new Sample(sample.status(), sample.time(), sample.point(), value, gradient, hessian);
  }
}
