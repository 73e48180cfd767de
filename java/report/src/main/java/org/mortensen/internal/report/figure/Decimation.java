package org.mortensen.internal.report.figure;

import java.util.Arrays;

/**
 * Thins long marks without hiding their spikes. The rows are cut into equal runs, and each run
 * keeps the rows where a coordinate is least or greatest, and the first row of a gap. Dots also
 * keep evenly spaced rows: their extremes alone would make noise look like two rails.
 */
public final class Decimation {
  private static final int EVEN_DOTS_PER_RUN = 6;

  private Decimation() {}

  /** Returns the mark itself if it has at most {@code limit} points, or else one that has. */
  public static Mark thin(Mark mark, int limit) {
    if (mark instanceof Mark.Line line && line.x().length > limit) {
      int[] rows = rows(limit, 0, line.x(), line.y(), line.y());
      return new Mark.Line(
          line.label(), pick(line.x(), rows), pick(line.y(), rows), line.pen(), line.member());
    }
    if (mark instanceof Mark.Points points && points.x().length > limit) {
      int[] rows = rows(limit, EVEN_DOTS_PER_RUN, points.x(), points.y(), points.y());
      return new Mark.Points(
          points.label(), pick(points.x(), rows), pick(points.y(), rows), points.ink());
    }
    if (mark instanceof Mark.Band band && band.x().length > limit) {
      int[] rows = rows(limit, 0, band.x(), band.low(), band.high());
      return new Mark.Band(
          band.label(),
          pick(band.x(), rows),
          pick(band.low(), rows),
          pick(band.high(), rows),
          band.ink());
    }
    return mark;
  }

  private static int[] rows(int limit, int even, double[] x, double[] low, double[] high) {
    boolean ordered = true;
    boolean gaps = false;
    for (int row = 0; row < x.length; row++) {
      ordered &= row == 0 || x[row] >= x[row - 1];
      gaps |= Double.isNaN(x[row] + low[row] + high[row]);
    }
    int perRun = even + (ordered ? 2 : 4) + (gaps ? 1 : 0);
    int runs = Math.max(1, (limit - 2) / perRun);
    int[] kept = new int[perRun * runs + 2];
    int count = 1;
    for (int run = 0; run < runs; run++) {
      int from = (int) ((long) x.length * run / runs);
      int to = (int) ((long) x.length * (run + 1) / runs);
      for (int k = 0; k < even; k++) {
        kept[count++] = from + (int) ((long) (to - from) * k / even);
      }
      kept[count++] = extreme(low, from, to, -1);
      kept[count++] = extreme(high, from, to, 1);
      if (!ordered) {
        kept[count++] = extreme(x, from, to, -1);
        kept[count++] = extreme(x, from, to, 1);
      }
      for (int row = from; gaps && row < to; row++) {
        if (Double.isNaN(x[row] + low[row] + high[row])) {
          kept[count++] = row;
          break;
        }
      }
    }
    kept[count++] = x.length - 1;
    return distinct(kept, count);
  }

  /** Returns the row at which sign times the value is greatest. */
  private static int extreme(double[] values, int from, int to, int sign) {
    int best = from;
    for (int row = from + 1; row < to; row++) {
      if (sign * values[row] > sign * values[best] || Double.isNaN(values[best])) {
        best = row;
      }
    }
    return best;
  }

  private static int[] distinct(int[] rows, int count) {
    Arrays.sort(rows, 0, count);
    int size = 1;
    for (int k = 1; k < count; k++) {
      if (rows[k] != rows[size - 1]) {
        rows[size++] = rows[k];
      }
    }
    return Arrays.copyOf(rows, size);
  }

  private static double[] pick(double[] values, int[] rows) {
    double[] picked = new double[rows.length];
    for (int k = 0; k < rows.length; k++) {
      picked[k] = values[rows[k]];
    }
    return picked;
  }
}
