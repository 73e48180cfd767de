package org.mortensen.internal.report.html;

import java.util.HexFormat;
import java.util.List;
import org.mortensen.internal.report.figure.Axis;
import org.mortensen.internal.report.figure.Extent;
import org.mortensen.internal.report.figure.Figure;
import org.mortensen.internal.report.figure.Ink;
import org.mortensen.internal.report.figure.Mark;
import org.mortensen.internal.report.figure.Panel;

/** Figures as the JSON that page.js reads. It holds no character that could end a script. */
final class PlotData {
  private final Columns columns = new Columns();
  private final StringBuilder json = new StringBuilder();

  private PlotData() {}

  static CharSequence json(List<Figure> figures) {
    PlotData data = new PlotData();
    data.json.append('{');
    data.key("figures").append('[');
    for (Figure figure : figures) {
      data.figure(figure);
    }
    data.json.append(']');
    return data.key("columns").append('[').append(data.columns.json()).append("]}");
  }

  private void figure(Figure figure) {
    next().append('{');
    text("name", figure.name());
    key("perRow").append(figure.columns());
    key("panels").append('[');
    for (Panel panel : figure.panels()) {
      panel(panel);
    }
    json.append("]}");
  }

  private void panel(Panel panel) {
    next().append("\n{");
    text("title", panel.title());
    key("equalAspect").append(panel.equalAspect());
    key("linked").append(panel.plane() == Panel.Plane.GRAPH);
    axis("x", panel.x(), Extent.horizontal(panel));
    axis("y", panel.y(), Extent.vertical(panel));
    key("marks").append('[');
    for (Mark mark : panel.marks()) {
      next().append('{');
      text("label", mark.label());
      mark(mark);
      json.append('}');
    }
    json.append("]}");
  }

  private void axis(String name, Axis axis, Extent extent) {
    key(name).append('{');
    text("label", axis.label());
    key("log").append(axis.logarithmic());
    key("min").append(extent.min());
    key("max").append(extent.max()).append('}');
  }

  private void mark(Mark mark) {
    if (mark instanceof Mark.Line line) {
      shape("line", line.pen().ink(), line.x());
      column("y", line.y());
      text("member", line.member());
      key("size").append(line.pen().width());
      key("dash").append('[');
      for (float length : line.pen().pattern()) {
        next().append(length);
      }
      json.append(']');
    } else if (mark instanceof Mark.Points points) {
      shape("points", points.ink(), points.x());
      column("y", points.y());
      key("size").append(points.diameter());
    } else if (mark instanceof Mark.Band band) {
      shape("band", band.ink(), band.x());
      column("y", band.low());
      column("high", band.high());
    } else if (mark instanceof Mark.Bars bars) {
      shape("bars", bars.ink(), bars.values());
      key("names").append('[');
      for (String name : bars.names()) {
        quote(next(), name);
      }
      json.append(']');
    }
  }

  private void shape(String kind, Ink ink, double[] x) {
    text("kind", kind);
    key("colour").append("\"#").append(HexFormat.of().toHexDigits(ink.rgb(), 6)).append('"');
    column("x", x);
  }

  private void column(String name, double[] values) {
    key(name).append(columns.indexOf(values));
  }

  private void text(String name, String value) {
    quote(key(name), value);
  }

  private StringBuilder key(String name) {
    return next().append('"').append(name).append("\":");
  }

  /** Separates an entry from the one before it, if there is one. */
  private StringBuilder next() {
    char last = json.charAt(json.length() - 1);
    return last == '{' || last == '[' ? json : json.append(',');
  }

  private static void quote(StringBuilder into, String text) {
    into.append('"');
    for (int k = 0; k < text.length(); k++) {
      char letter = text.charAt(k);
      if (letter < ' ' || letter > '~' || "\"\\<>&".indexOf(letter) >= 0) {
        into.append("\\u").append(HexFormat.of().toHexDigits(letter));
      } else {
        into.append(letter);
      }
    }
    into.append('"');
  }
}
