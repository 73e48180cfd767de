package org.mortensen.internal.fit;

import java.util.Arrays;
import java.util.List;

/** Where a polynomial lives at each time. */
public sealed interface Frame {
  /** Returns the box on which the Chebyshev polynomials are defined. */
  Box domain(double time);

  /** Returns the box that the samples cover. */
  Box region(double time);

  /** Returns the path around which the samples were drawn. */
  double[] centre(double time);

  /** A box that follows a path. Interpolating the logarithm keeps its widths positive. */
  record Moving(ChebyshevSeries path, ChebyshevSeries logHalfWidth) implements Frame {
    /** Interpolates the boxes at some times. */
    static Moving through(double start, double end, double[] times, List<Box> boxes) {
      double[][] centres = boxes.stream().map(Box::centre).toArray(double[][]::new);
      double[][] logarithms =
          boxes.stream()
              .map(box -> Arrays.stream(box.halfWidth()).map(Math::log).toArray())
              .toArray(double[][]::new);
      return new Moving(
          ChebyshevSeries.through(start, end, times, centres),
          ChebyshevSeries.through(start, end, times, logarithms));
    }

    static Moving through(double start, double end, List<Node> nodes) {
      return through(start, end, Node.times(nodes), nodes.stream().map(Node::box).toList());
    }

    @Override
    public Box domain(double time) {
      double[] halfWidth = logHalfWidth.at(time);
      Arrays.setAll(halfWidth, i -> Math.exp(halfWidth[i]));
      return new Box(path.at(time), halfWidth);
    }

    @Override
    public Box region(double time) {
      return domain(time);
    }

    @Override
    public double[] centre(double time) {
      return path.at(time);
    }
  }

  /**
   * One box for all times, around the boxes sampled at increasing times. Most of it holds no
   * sample, so the region between two nodes is only the box around those two.
   */
  record Fixed(Box hull, double[] times, List<Box> sampled) implements Frame {
    public static Fixed around(double[] times, List<Box> sampled) {
      return new Fixed(Box.around(sampled), times, List.copyOf(sampled));
    }

    @Override
    public Box domain(double time) {
      return hull;
    }

    @Override
    public Box region(double time) {
      int next = firstAfter(time);
      return Box.around(sampled.subList(Math.max(0, next - 1), Math.min(times.length, next + 1)));
    }

    @Override
    public double[] centre(double time) {
      int next = firstAfter(time);
      double[] centre = sampled.get(Math.max(0, next - 1)).centre().clone();
      if (next > 0 && next < times.length) {
        double share = (time - times[next - 1]) / (times[next] - times[next - 1]);
        double[] later = sampled.get(next).centre();
        Arrays.setAll(centre, i -> centre[i] + share * (later[i] - centre[i]));
      }
      return centre;
    }

    private int firstAfter(double time) {
      int found = Arrays.binarySearch(times, time);
      return found >= 0 ? found + 1 : -found - 1;
    }
  }
}
