package org.mortensen.internal.report.figure;

import java.util.List;

/** Marks on one pair of axes, drawn in order. */
public record Panel(String title, Axis x, Axis y, Plane plane, List<Mark> marks) {
  /** How the two axes relate. */
  public enum Plane {
    /** Functions of x. A page reads them together, and zooms all graphs over that x together. */
    GRAPH,
    /** Any marks, with a scale for each axis. */
    FREE,
    /** Any marks, where a unit has the same length on both axes. */
    EQUAL_ASPECT
  }

  public Panel {
    marks = List.copyOf(marks);
  }

  public static Panel of(String title, Axis x, Axis y, List<? extends Mark> marks) {
    return new Panel(title, x, y, Plane.FREE, List.copyOf(marks));
  }

  /** Returns a panel of marks whose x increases. */
  public static Panel graph(String title, Axis x, Axis y, List<? extends Mark> marks) {
    return new Panel(title, x, y, Plane.GRAPH, List.copyOf(marks));
  }

  public Panel withEqualAspect() {
    return new Panel(title, x, y, Plane.EQUAL_ASPECT, marks);
  }

  public boolean equalAspect() {
    return plane == Plane.EQUAL_ASPECT;
  }
}
