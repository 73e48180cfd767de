package org.mortensen.internal.report.image;

import java.awt.Color;
import java.awt.Dimension;
import java.awt.Graphics2D;
import java.awt.RenderingHints;
import java.awt.geom.Rectangle2D;
import java.awt.image.BufferedImage;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jfree.chart.LegendItem;
import org.jfree.chart.block.RectangleConstraint;
import org.jfree.chart.title.LegendTitle;
import org.jfree.chart.ui.Size2D;
import org.jfree.data.Range;
import org.mortensen.internal.report.figure.Panel;

/** The panels of one image in their grid, above one legend where one serves them all. */
final class Sheet {
  private static final int LONE_WIDTH = 560;
  private static final int WIDTH = 440;

  private final List<PanelChart> charts;
  private final int columns;
  private final int cellWidth;
  private final int cellHeight;
  private final LegendTitle legend;
  private final Size2D legendSize;

  Sheet(List<Panel> panels, int columns) {
    this.columns = Math.min(columns, panels.size());
    cellWidth = this.columns == 1 ? LONE_WIDTH : WIDTH;
    boolean square = panels.stream().anyMatch(Panel::equalAspect);
    cellHeight = (int) (cellWidth * (square ? 0.9 : 0.66));
    charts = panels.stream().map(PanelChart::new).toList();
    Map<String, LegendItem> entries = new LinkedHashMap<>();
    charts.forEach(chart -> chart.legendEntries().forEach(entries::putIfAbsent));
    if (charts.stream().noneMatch(chart -> chart.legendEntries().size() == entries.size())) {
      charts.forEach(PanelChart::addLegend);
      entries.clear();
    }
    legend = PanelChart.legend(entries.values());
    Graphics2D scratch = new BufferedImage(1, 1, BufferedImage.TYPE_INT_RGB).createGraphics();
    setHints(scratch);
    Range widths = new Range(0, this.columns * cellWidth);
    legendSize = legend.arrange(scratch, new RectangleConstraint(widths, widths));
    charts.forEach(chart -> chart.equaliseAspect(scratch, cell(0)));
    scratch.dispose();
  }

  Dimension size() {
    int rows = (charts.size() + columns - 1) / columns;
    return new Dimension(
        columns * cellWidth, rows * cellHeight + (int) Math.ceil(legendSize.height));
  }

  void draw(Graphics2D graphics) {
    setHints(graphics);
    Dimension size = size();
    graphics.setColor(Color.WHITE);
    graphics.fillRect(0, 0, size.width, size.height);
    for (int k = 0; k < charts.size(); k++) {
      charts.get(k).draw(graphics, cell(k));
    }
    if (legendSize.height > 0) {
      legend.draw(
          graphics,
          new Rectangle2D.Double(
              (size.width - legendSize.width) / 2,
              size.height - legendSize.height,
              legendSize.width,
              legendSize.height));
    }
  }

  private Rectangle2D cell(int index) {
    int row = index / columns;
    return new Rectangle2D.Double(
        index % columns * cellWidth, row * cellHeight, cellWidth, cellHeight);
  }

  private static void setHints(Graphics2D graphics) {
    graphics.setRenderingHint(RenderingHints.KEY_ANTIALIASING, RenderingHints.VALUE_ANTIALIAS_ON);
    graphics.setRenderingHint(RenderingHints.KEY_STROKE_CONTROL, RenderingHints.VALUE_STROKE_PURE);
    graphics.setRenderingHint(
        RenderingHints.KEY_FRACTIONALMETRICS, RenderingHints.VALUE_FRACTIONALMETRICS_ON);
  }
}
