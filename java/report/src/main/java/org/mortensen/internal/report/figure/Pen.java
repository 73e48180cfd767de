package org.mortensen.internal.report.figure;

/** How a line is drawn. The width is in CSS pixels. */
public record Pen(Ink ink, Dash dash, double width) {
  /** The pattern of a line, which keeps lines apart where they overlap or are printed in grey. */
  public enum Dash {
    SOLID,
    DASHED,
    DOTTED
  }

  private static final double NORMAL = 1.75;

  public static Pen solid(Ink ink) {
    return new Pen(ink, Dash.SOLID, NORMAL);
  }

  public static Pen dashed(Ink ink) {
    return new Pen(ink, Dash.DASHED, NORMAL);
  }

  public static Pen dotted(Ink ink) {
    return new Pen(ink, Dash.DOTTED, NORMAL);
  }

  public Pen thin() {
    return new Pen(ink, dash, 1);
  }

  /** Returns the lengths of stroke and gap, or nothing for a solid line. */
  public float[] pattern() {
    return switch (dash) {
      case SOLID -> new float[0];
      case DASHED -> new float[] {6, 4};
      case DOTTED -> new float[] {2, 3};
    };
  }
}
