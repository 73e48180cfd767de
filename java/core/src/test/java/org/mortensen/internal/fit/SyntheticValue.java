package org.mortensen.internal.fit;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.mortensen.internal.solver.sample.Sample;
import org.mortensen.internal.solver.sample.Status;

/**
 * A value function with derivatives in closed form: with d = x - centre(t), V = 3 + t + (2 + t)
 * |d|^2 / 2 + (sum of d)^2 / (2 n) + cubic * (1 + t) * sum of d^3 + wave * sum of sin(d_i d_(i+1)).
 */
public record SyntheticValue(int states, double cubic, double wave) {
  public double[] centre(double time) {
    double[] centre = new double[states];
    Arrays.setAll(centre, i -> 0.3 * time * (i % 3 - 1) + 0.1 * i);
    return centre;
  }

  public Sample at(double time, double[] point) {
    int n = states;
    double[] d = centre(time);
    Arrays.setAll(d, i -> point[i] - d[i]);
    double sum = Arrays.stream(d).sum();
    double c = cubic * (1 + time);
    double value = 3 + time + sum * sum / (2 * n);
    double[] gradient = new double[n];
    double[] hessian = new double[n * n];
    Arrays.fill(hessian, 1.0 / n);
    for (int i = 0; i < n; i++) {
      value += (2 + time) * d[i] * d[i] / 2 + c * d[i] * d[i] * d[i];
      gradient[i] += sum / n + (2 + time) * d[i] + 3 * c * d[i] * d[i];
      hessian[i * n + i] += 2 + time + 6 * c * d[i];
      for (int j = i + 1; j < Math.min(n, i + 2); j++) {
        double sine = wave * Math.sin(d[i] * d[j]);
        double cosine = wave * Math.cos(d[i] * d[j]);
        value += sine;
        gradient[i] += cosine * d[j];
        gradient[j] += cosine * d[i];
        hessian[i * n + i] -= sine * d[j] * d[j];
        hessian[j * n + j] -= sine * d[i] * d[i];
        hessian[i * n + j] += cosine - sine * d[i] * d[j];
        hessian[j * n + i] = hessian[i * n + j];
      }
    }
    return new Sample(Status.CONVERGED, time, point, value, gradient, hessian);
  }

  /** Returns centre(t) + halfWidth(t) * unit. */
  public double[] point(double time, double[] unit) {
    double[] point = centre(time);
    double[] halfWidth = halfWidth(time);
    Arrays.setAll(point, i -> point[i] + halfWidth[i] * unit[i]);
    return point;
  }

  public double[] halfWidth(double time) {
    double[] halfWidth = new double[states];
    Arrays.setAll(halfWidth, i -> (0.5 + 0.2 * (i % 2)) * Math.exp(-0.2 * time));
    return halfWidth;
  }

  public List<Node> nodes(double[] times, double[][] unitPoints) {
    List<Node> nodes = new ArrayList<>();
    for (double time : times) {
      List<Sample> samples = Arrays.stream(unitPoints).map(u -> at(time, point(time, u))).toList();
      nodes.add(new Node(time, centre(time), halfWidth(time), samples));
    }
    return nodes;
  }

  /** Returns the largest error of the value, the gradient and the Hessian at a point of the box. */
  public double error(Piece piece, double time) {
    double[] point = point(time, ScrambledHalton.points(states, 100)[99]);
    Sample exact = at(time, point);
    Slice slice = piece.at(time);
    return Math.max(
        Math.abs(slice.value(point) - exact.value()),
        Math.max(
            distance(slice.gradient(point), exact.gradient()),
            distance(slice.hessian(point), exact.hessian())));
  }

  public static double distance(double[] one, double[] other) {
    double largest = one.length == other.length ? 0 : Double.NaN;
    for (int i = 0; i < one.length; i++) {
      largest = Math.max(largest, Math.abs(one[i] - other[i]));
    }
    return largest;
  }
}
