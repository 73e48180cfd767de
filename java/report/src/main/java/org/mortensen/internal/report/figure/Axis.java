package org.mortensen.internal.report.figure;

/** An axis that spans its marks. A logarithmic one leaves out values that are not positive. */
public record Axis(String label, boolean logarithmic) {
  public static Axis linear(String label) {
    return new Axis(label, false);
  }

  public static Axis log(String label) {
    return new Axis(label, true);
  }

  /** Returns whether a value has a place on this axis. */
  public boolean shows(double value) {
    return Double.isFinite(value) && (!logarithmic || value > 0);
  }
}
