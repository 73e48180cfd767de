package org.mortensen.internal.record.simulation;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleFunction;
import java.util.stream.DoubleStream;
import org.mortensen.run.BadInputException;

/**
 * A vector function of time as Chebyshev series on adaptive pieces. It is cheap to evaluate,
 * immutable, and keeps its end values outside its span.
 */
final class ChebyshevTable {
  private static final int TERMS = 16;
  private static final double TOLERANCE = 1e-11;

  /** Below this, an error that shrinks in neither half is the function's own rounding error. */
  private static final double NOISE = 1e-7;

  private static final int FEWEST_PIECES = 16;
  private static final int MOST_HALVINGS = 36;
  private static final int MOST_PIECES = 200_000;
  private static final long MOST_COEFFICIENTS = 40_000_000;

  private final double[] edges;
  private final double[][][] coefficients;

  /**
   * Tabulates a function.
   *
   * @param joints the start, any times at which it is not smooth, and the end
   * @param scale each component's size, which the error is relative to
   */
  ChebyshevTable(
      DoubleFunction<double[]> function, double[] joints, double[] scale, String source) {

    Builder builder = new Builder(function, scale, source);
    double span = joints[joints.length - 1] - joints[0];
    for (int j = 1; j < joints.length; j++) {
      double from = joints[j - 1];
      double length = joints[j] - from;
      int pieces = (int) Math.ceil(FEWEST_PIECES * length / span);
      for (int k = 1; k <= pieces; k++) {
        double to = k == pieces ? joints[j] : from + length * k / pieces;
        builder.refine(builder.fit(from + length * (k - 1) / pieces, to), 0);
      }
    }
    edges = builder.starts.add(joints[joints.length - 1]).build().toArray();
    coefficients = builder.pieces.toArray(double[][][]::new);
  }

  /** Writes the value. At a jump it is the one that holds from then on. */
  void at(double time, double[] into) {
    int found = Arrays.binarySearch(edges, time);
    int piece = Math.max(0, Math.min(found >= 0 ? found : -found - 2, coefficients.length - 1));
    double x = 2 * (time - edges[piece]) / (edges[piece + 1] - edges[piece]) - 1;
    sum(coefficients[piece], Math.max(-1, Math.min(1, x)), into);
  }

  private static void sum(double[][] series, double x, double[] into) {
    Arrays.fill(into, 0, series[0].length, 0);
    double previous = x;
    double current = 1;
    for (double[] row : series) {
      for (int c = 0; c < row.length; c++) {
        into[c] += current * row[c];
      }
      double next = 2 * x * current - previous;
      previous = current;
      current = next;
    }
  }

  private record Piece(double from, double to, double[][] series, double error) {}

  private static final class Builder {
    private final DoubleFunction<double[]> function;
    private final double[] scale;
    private final String source;
    private final double[][] cosines = new double[TERMS][TERMS];
    private final DoubleStream.Builder starts = DoubleStream.builder();
    private final List<double[][]> pieces = new ArrayList<>();

    Builder(DoubleFunction<double[]> function, double[] scale, String source) {
      this.function = function;
      this.scale = scale;
      this.source = source;
      for (int k = 0; k < TERMS; k++) {
        for (int j = 0; j < TERMS; j++) {
          cosines[k][j] = Math.cos(k * Math.PI * (j + 0.5) / TERMS);
        }
      }
    }

    /** Estimates the error from the last terms and at the ends, where a kink could hide. */
    Piece fit(double from, double to) {
      double[][] series = interpolate(from, to);
      double error = Math.max(size(series[TERMS - 1]), size(series[TERMS - 2]));
      double inset = 1e-10 * (to - from) + 32 * Math.ulp(Math.max(Math.abs(from), Math.abs(to)));
      for (double time : new double[] {from + inset, to - inset}) {
        double[] miss = new double[scale.length];
        sum(series, 2 * (time - from) / (to - from) - 1, miss);
        double[] exact = function.apply(time);
        Arrays.setAll(miss, c -> miss[c] - exact[c]);
        error = Math.max(error, size(miss));
      }
      return new Piece(from, to, series, error);
    }

    void refine(Piece piece, int halvings) {
      double length = piece.to() - piece.from();
      if (piece.error() > TOLERANCE
          && halvings < MOST_HALVINGS
          && length > 1000 * Math.ulp(piece.to())) {
        Piece left = fit(piece.from(), piece.from() + length / 2);
        Piece right = fit(left.to(), piece.to());
        if (piece.error() > NOISE || Math.min(left.error(), right.error()) < piece.error() / 8) {
          refine(left, halvings + 1);
          refine(right, halvings + 1);
          return;
        }
      }
      keep(piece.from(), piece.series());
    }

    private void keep(double from, double[][] series) {
      if (pieces.size() >= Math.min(MOST_PIECES, MOST_COEFFICIENTS / TERMS / (scale.length + 1))) {
        throw new BadInputException(
            source
                + ": the simulated signals vary too fast for continuous sampling. Shorten the"
                + " horizon, smooth the noise, or set sampling = \"discrete\" in [data]");
      }
      int terms = TERMS;
      while (terms > 1 && size(series[terms - 1]) < TOLERANCE / 100) {
        terms--;
      }
      starts.add(from);
      pieces.add(Arrays.copyOf(series, terms));
    }

    /** Interpolates at the roots of a Chebyshev polynomial, which avoid the piece's ends. */
    private double[][] interpolate(double from, double to) {
      double[][] series = new double[TERMS][scale.length];
      for (int j = 0; j < TERMS; j++) {
        double[] values = function.apply(from + (to - from) * (1 + cosines[1][j]) / 2);
        for (int k = 0; k < TERMS; k++) {
          double weight = (k == 0 ? 1.0 : 2.0) / TERMS * cosines[k][j];
          for (int c = 0; c < values.length; c++) {
            series[k][c] += weight * values[c];
          }
        }
      }
      return series;
    }

    private double size(double[] row) {
      double size = 0;
      for (int c = 0; c < row.length; c++) {
        size = Math.max(size, Math.abs(row[c]) / scale[c]);
      }
      return size;
    }
  }
}
