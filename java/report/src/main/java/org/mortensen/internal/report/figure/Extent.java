package org.mortensen.internal.report.figure;

/** The interval that an axis shows: all of its panel's marks, and a margin. Never empty. */
public record Extent(double min, double max) {
  private static final double MARGIN = 0.04;

  /** Spans narrower than this share of their values are rounding, and count as constant. */
  private static final double FLAT = 1e-13;

  public static Extent horizontal(Panel panel) {
    return of(panel, true);
  }

  public static Extent vertical(Panel panel) {
    return of(panel, false);
  }

  public double length() {
    return max - min;
  }

  /** Returns the interval of the given length about the same middle. */
  public Extent resized(double length) {
    double middle = min / 2 + max / 2;
    return new Extent(middle - length / 2, middle + length / 2);
  }

  private static Extent of(Panel panel, boolean horizontal) {
    Axis axis = horizontal ? panel.x() : panel.y();
    double[] span = {Double.POSITIVE_INFINITY, Double.NEGATIVE_INFINITY};
    for (Mark mark : panel.marks()) {
      if (mark instanceof Mark.Line line) {
        include(span, axis, horizontal ? line.x() : line.y());
      } else if (mark instanceof Mark.Points points) {
        include(span, axis, horizontal ? points.x() : points.y());
      } else if (mark instanceof Mark.Band band) {
        include(span, axis, horizontal ? band.x() : band.low());
        include(span, axis, horizontal ? band.x() : band.high());
      } else if (mark instanceof Mark.Bars bars) {
        if (!horizontal) {
          return new Extent(-0.5, Math.max(1, bars.names().size()) - 0.5);
        }
        include(span, axis, bars.values());
        include(span, axis, new double[] {0});
      }
    }
    if (span[0] > span[1]) {
      return axis.logarithmic() ? new Extent(1, 10) : new Extent(0, 1);
    }
    return axis.logarithmic() ? wholeDecades(span[0], span[1]) : withMargin(span[0], span[1]);
  }

  private static Extent wholeDecades(double min, double max) {
    double first = Math.max(-300, Math.floor(Math.log10(min)));
    double last = Math.min(300, Math.ceil(Math.log10(max)));
    return new Extent(Math.pow(10, first), Math.pow(10, Math.max(last, first + 1)));
  }

  private static Extent withMargin(double min, double max) {
    double size = Math.max(Math.abs(min), Math.abs(max));
    double margin = max - min > FLAT * size ? MARGIN * (max - min) : size > 0 ? MARGIN * size : 1;
    return new Extent(min - margin, max + margin);
  }

  private static void include(double[] span, Axis axis, double[] values) {
    for (double value : values) {
      if (axis.shows(value)) {
        span[0] = Math.min(span[0], value);
        span[1] = Math.max(span[1], value);
      }
    }
  }
}
