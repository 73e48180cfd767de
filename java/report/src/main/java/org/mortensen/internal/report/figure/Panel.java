package org.mortensen.internal.report.figure;

import java.util.List;

/**
 * Marks on one pair of axes, drawn in order.
 *
 * @param equalAspect whether a unit has the same length on both axes
 */
public record Panel(String title, Axis x, Axis y, boolean equalAspect, List<Mark> marks) {
  public Panel {
    marks = List.copyOf(marks);
  }

  public static Panel of(String title, Axis x, Axis y, List<? extends Mark> marks) {
    return new Panel(title, x, y, false, List.copyOf(marks));
  }

  public Panel withEqualAspect() {
    return new Panel(title, x, y, true, marks);
  }

  public Panel withMarks(List<Mark> others) {
    return new Panel(title, x, y, equalAspect, others);
  }
}
