package org.mortensen.internal.report.figure;

import java.util.List;

/**
 * Panels in a grid, filled row by row.
 *
 * @param name the stem of the figure's files and its anchor in a page; never a user's text
 * @param caption how to read the figure; a page shows it, and an image leaves it to the paper
 */
public record Figure(String name, String title, String caption, int columns, List<Panel> panels) {
  public Figure {
    if (panels.isEmpty() || columns < 1) {
      throw new IllegalArgumentException("figure " + name + " needs a panel and a column");
    }
    panels = List.copyOf(panels);
  }

  /** Returns a figure with no caption and up to two panels in a row. */
  public static Figure of(String name, String title, List<Panel> panels) {
    return new Figure(name, title, "", Math.min(2, panels.size()), panels);
  }
}
