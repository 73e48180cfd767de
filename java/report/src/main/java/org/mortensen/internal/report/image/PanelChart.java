package org.mortensen.internal.report.image;

import java.awt.BasicStroke;
import java.awt.Color;
import java.awt.Font;
import java.awt.Graphics2D;
import java.awt.geom.Rectangle2D;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jfree.chart.ChartRenderingInfo;
import org.jfree.chart.JFreeChart;
import org.jfree.chart.LegendItem;
import org.jfree.chart.LegendItemCollection;
import org.jfree.chart.axis.LogAxis;
import org.jfree.chart.axis.NumberAxis;
import org.jfree.chart.axis.SymbolAxis;
import org.jfree.chart.axis.ValueAxis;
import org.jfree.chart.plot.DatasetRenderingOrder;
import org.jfree.chart.plot.XYPlot;
import org.jfree.chart.title.LegendTitle;
import org.jfree.chart.ui.RectangleEdge;
import org.jfree.chart.ui.RectangleInsets;
import org.mortensen.internal.report.figure.Axis;
import org.mortensen.internal.report.figure.Decimation;
import org.mortensen.internal.report.figure.Extent;
import org.mortensen.internal.report.figure.Ink;
import org.mortensen.internal.report.figure.Mark;
import org.mortensen.internal.report.figure.Panel;

/** A panel as a JFreeChart. */
final class PanelChart {
  /** Two points for each pixel column of the widest PNG panel. */
  private static final int POINTS_PER_MARK = 2400;

  /** Tick labels change with the ranges and move the frame, so equal scales take a few passes. */
  private static final int ASPECT_PASSES = 3;

  private static final Font TITLE = new Font(Font.SANS_SERIF, Font.BOLD, 13);
  private static final Font LABEL = new Font(Font.SANS_SERIF, Font.PLAIN, 12);
  private static final Font TICK = new Font(Font.SANS_SERIF, Font.PLAIN, 11);
  private static final Color TEXT = new Color(Ink.BLACK.rgb());
  private static final Color FRAME = new Color(Ink.GREY.rgb());
  private static final Color GRID = new Color(0xe8ebee);

  private final Panel panel;
  private final XYPlot plot = new XYPlot();
  private final JFreeChart chart;
  private final Map<String, LegendItem> legendEntries = new LinkedHashMap<>();

  PanelChart(Panel panel) {
    this.panel = panel;
    plot.setDomainAxis(styled(scale(panel.x()), Extent.horizontal(panel)));
    plot.setRangeAxis(styled(verticalScale(panel), Extent.vertical(panel)));
    for (int k = 0; k < panel.marks().size(); k++) {
      Mark mark = Decimation.thin(panel.marks().get(k), POINTS_PER_MARK);
      Layer layer = Layer.of(mark, panel);
      plot.setDataset(k, layer.data());
      plot.setRenderer(k, layer.renderer());
      if (!mark.label().isEmpty() && !(mark instanceof Mark.Bars)) {
        legendEntries.putIfAbsent(mark.label(), layer.legendEntry());
      }
    }
    plot.setDatasetRenderingOrder(DatasetRenderingOrder.FORWARD);
    plot.setOutlinePaint(FRAME);
    plot.setDomainGridlinePaint(GRID);
    plot.setRangeGridlinePaint(GRID);
    plot.setDomainGridlineStroke(new BasicStroke(0.75f));
    plot.setRangeGridlineStroke(new BasicStroke(0.75f));
    plot.setInsets(new RectangleInsets(4, 6, 4, 16));
    chart = new JFreeChart(panel.title(), TITLE, plot, false);
    chart.getTitle().setPaint(TEXT);
    chart.setBackgroundPaint(null);
    chart.setPadding(new RectangleInsets(8, 0, 0, 0));
  }

  static LegendTitle legend(Collection<LegendItem> entries) {
    LegendItemCollection items = new LegendItemCollection();
    entries.forEach(items::add);
    LegendTitle legend = new LegendTitle(() -> items);
    legend.setItemFont(LABEL);
    legend.setItemPaint(TEXT);
    legend.setItemLabelPadding(new RectangleInsets(2, 4, 6, 14));
    legend.setLegendItemGraphicPadding(new RectangleInsets(2, 2, 6, 2));
    legend.setPosition(RectangleEdge.BOTTOM);
    return legend;
  }

  Map<String, LegendItem> legendEntries() {
    return legendEntries;
  }

  void addLegend() {
    chart.addLegend(legend(legendEntries.values()));
  }

  /** Widens one axis until a unit is as long on both, if the panel asks for that. */
  void equaliseAspect(Graphics2D scratch, Rectangle2D cell) {
    for (int pass = 0; panel.equalAspect() && pass < ASPECT_PASSES; pass++) {
      ChartRenderingInfo layout = new ChartRenderingInfo(null);
      chart.draw(scratch, cell, layout);
      Rectangle2D frame = layout.getPlotInfo().getDataArea();
      Extent x = Extent.horizontal(panel);
      Extent y = Extent.vertical(panel);
      double unitsPerPixel =
          Math.max(x.length() / frame.getWidth(), y.length() / frame.getHeight());
      show(plot.getDomainAxis(), x.resized(unitsPerPixel * frame.getWidth()));
      show(plot.getRangeAxis(), y.resized(unitsPerPixel * frame.getHeight()));
    }
  }

  void draw(Graphics2D graphics, Rectangle2D cell) {
    chart.draw(graphics, cell);
  }

  private static ValueAxis verticalScale(Panel panel) {
    for (Mark mark : panel.marks()) {
      if (mark instanceof Mark.Bars bars) {
        SymbolAxis names = new SymbolAxis(panel.y().label(), bars.names().toArray(String[]::new));
        names.setGridBandsVisible(false);
        names.setInverted(true);
        return names;
      }
    }
    return scale(panel.y());
  }

  private static ValueAxis scale(Axis axis) {
    if (axis.logarithmic()) {
      LogAxis decades = new LogAxis(axis.label());
      decades.setSmallestValue(Double.MIN_NORMAL);
      decades.setStandardTickUnits(NumberAxis.createIntegerTickUnits());
      return decades;
    }
    NumberAxis linear = new NumberAxis(axis.label());
    linear.setStandardTickUnits(new DecimalTicks());
    return linear;
  }

  private static ValueAxis styled(ValueAxis axis, Extent extent) {
    show(axis, extent);
    axis.setLabelFont(LABEL);
    axis.setLabelPaint(TEXT);
    axis.setTickLabelFont(TICK);
    axis.setTickLabelPaint(TEXT);
    axis.setTickLabelInsets(new RectangleInsets(5, 7, 5, 7));
    axis.setTickMarkPaint(FRAME);
    axis.setAxisLineVisible(false);
    return axis;
  }

  private static void show(ValueAxis axis, Extent extent) {
    axis.setRange(extent.min(), extent.max());
    if (axis instanceof NumberAxis linear && !(axis instanceof SymbolAxis)) {
      // The automatic choice measures labels at the present step, so start it near the answer.
      linear.setTickUnit(new DecimalTicks().getCeilingTickUnit(extent.length() / 5), false, false);
    }
  }
}
