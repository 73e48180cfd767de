package org.mortensen.internal.report.image;

import java.awt.BasicStroke;
import java.awt.Color;
import java.awt.Shape;
import java.awt.geom.Ellipse2D;
import java.awt.geom.Line2D;
import java.awt.geom.Rectangle2D;
import java.util.Arrays;
import org.jfree.chart.LegendItem;
import org.jfree.chart.renderer.xy.DeviationRenderer;
import org.jfree.chart.renderer.xy.StandardXYBarPainter;
import org.jfree.chart.renderer.xy.XYBarRenderer;
import org.jfree.chart.renderer.xy.XYItemRenderer;
import org.jfree.chart.renderer.xy.XYLineAndShapeRenderer;
import org.jfree.data.xy.DefaultIntervalXYDataset;
import org.jfree.data.xy.DefaultXYDataset;
import org.jfree.data.xy.XYDataset;
import org.mortensen.internal.report.figure.Axis;
import org.mortensen.internal.report.figure.Mark;
import org.mortensen.internal.report.figure.Panel;
import org.mortensen.internal.report.figure.Pen;

/** A mark in JFreeChart's terms. */
record Layer(XYDataset data, XYItemRenderer renderer, LegendItem legendEntry) {
  private static final float BAND_OPACITY = 0.16f;
  private static final double BAR_HALF_HEIGHT = 0.32;
  private static final Shape SWATCH = new Rectangle2D.Double(-11, -5, 22, 10);

  static Layer of(Mark mark, Panel panel) {
    if (mark instanceof Mark.Line line) {
      return line(line, panel);
    }
    if (mark instanceof Mark.Points points) {
      return points(points, panel);
    }
    return mark instanceof Mark.Band band ? band(band, panel) : bars((Mark.Bars) mark);
  }

  private static Layer line(Mark.Line line, Panel panel) {
    Pen pen = line.pen();
    float[] dash = pen.pattern();
    BasicStroke stroke =
        new BasicStroke(
            (float) pen.width(),
            BasicStroke.CAP_BUTT,
            BasicStroke.JOIN_ROUND,
            1,
            dash.length == 0 ? null : dash,
            0);
    Color colour = new Color(pen.ink().rgb());
    XYLineAndShapeRenderer renderer = new XYLineAndShapeRenderer(true, false);
    renderer.setDrawSeriesLineAsPath(true);
    renderer.setSeriesStroke(0, stroke);
    renderer.setSeriesPaint(0, colour);
    Shape sample = new Line2D.Double(-13, 0, 13, 0);
    return new Layer(
        pairs(line.x(), line.y(), panel),
        renderer,
        new LegendItem(line.label(), null, null, null, sample, stroke, colour));
  }

  private static Layer points(Mark.Points points, Panel panel) {
    Color colour = new Color(points.ink().rgb());
    XYLineAndShapeRenderer renderer = new XYLineAndShapeRenderer(false, true);
    renderer.setSeriesShape(0, dot(points.diameter()));
    renderer.setSeriesPaint(0, colour);
    renderer.setDrawOutlines(false);
    return new Layer(
        pairs(points.x(), points.y(), panel),
        renderer,
        new LegendItem(points.label(), null, null, null, dot(6), colour));
  }

  /** Each stretch between gaps is a series, because the renderer would bridge a gap. */
  private static Layer band(Mark.Band band, Panel panel) {
    double[] x = shown(band.x(), panel.x());
    double[] low = shown(band.low(), panel.y());
    double[] high = shown(band.high(), panel.y());
    DefaultIntervalXYDataset data = new DefaultIntervalXYDataset();
    int from = 0;
    for (int to = 0; to <= x.length; to++) {
      if (to == x.length || Double.isNaN(x[to] + low[to] + high[to])) {
        if (to > from) {
          double[] at = Arrays.copyOfRange(x, from, to);
          double[] bottom = Arrays.copyOfRange(low, from, to);
          double[] top = Arrays.copyOfRange(high, from, to);
          data.addSeries(from, new double[][] {at, at, at, bottom, bottom, top});
        }
        from = to + 1;
      }
    }
    int alpha = Math.round(255 * BAND_OPACITY);
    DeviationRenderer renderer = new DeviationRenderer(false, false);
    renderer.setAlpha(BAND_OPACITY);
    renderer.setDefaultFillPaint(new Color(band.ink().rgb()));
    Color tint = new Color(alpha << 24 | band.ink().rgb(), true);
    return new Layer(data, renderer, new LegendItem(band.label(), null, null, null, SWATCH, tint));
  }

  private static Layer bars(Mark.Bars bars) {
    double[][] boxes = new double[6][bars.values().length];
    for (int k = 0; k < bars.values().length; k++) {
      boxes[0][k] = bars.values()[k];
      boxes[2][k] = bars.values()[k];
      boxes[3][k] = k;
      boxes[4][k] = k - BAR_HALF_HEIGHT;
      boxes[5][k] = k + BAR_HALF_HEIGHT;
    }
    DefaultIntervalXYDataset data = new DefaultIntervalXYDataset();
    data.addSeries(0, boxes);
    Color colour = new Color(bars.ink().rgb());
    XYBarRenderer renderer = new XYBarRenderer();
    renderer.setUseYInterval(true);
    renderer.setBarPainter(new StandardXYBarPainter());
    renderer.setShadowVisible(false);
    renderer.setSeriesPaint(0, colour);
    return new Layer(
        data, renderer, new LegendItem(bars.label(), null, null, null, SWATCH, colour));
  }

  private static XYDataset pairs(double[] x, double[] y, Panel panel) {
    DefaultXYDataset data = new DefaultXYDataset();
    data.addSeries(0, new double[][] {shown(x, panel.x()), shown(y, panel.y())});
    return data;
  }

  private static double[] shown(double[] values, Axis axis) {
    return Arrays.stream(values).map(value -> axis.shows(value) ? value : Double.NaN).toArray();
  }

  private static Shape dot(double diameter) {
    return new Ellipse2D.Double(-diameter / 2, -diameter / 2, diameter, diameter);
  }
}
