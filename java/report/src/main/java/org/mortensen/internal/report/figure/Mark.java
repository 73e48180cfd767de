package org.mortensen.internal.report.figure;

import java.util.List;

/**
 * Something drawn in a panel. Marks with the same label share an entry in the legend, and those
 * with an empty label have none. NaN is a gap. Arrays are not copied, and must not change.
 */
public sealed interface Mark {
  String label();

  /**
   * A path through points in their order; x need not increase. See also {@link LevelSets}.
   *
   * @param member tells this line from others with its label, where a page shows its values
   */
  record Line(String label, double[] x, double[] y, Pen pen, String member) implements Mark {
    public Line {
      requireSameLength(label, x.length, y.length);
    }

    public Line(String label, double[] x, double[] y, Pen pen) {
      this(label, x, y, pen, "");
    }

    public Line asMember(String name) {
      return new Line(label, x, y, pen, name);
    }
  }

  /** The region between two functions of an increasing x. */
  record Band(String label, double[] x, double[] low, double[] high, Ink ink) implements Mark {
    public Band {
      requireSameLength(label, x.length, low.length);
      requireSameLength(label, x.length, high.length);
    }
  }

  /** Dots, which shrink as their number grows. */
  record Points(String label, double[] x, double[] y, Ink ink) implements Mark {
    public Points {
      requireSameLength(label, x.length, y.length);
    }

    /** Returns the diameter of a dot in CSS pixels. */
    public int diameter() {
      return x.length <= 3 ? 8 : x.length <= 150 ? 6 : x.length <= 2000 ? 3 : 2;
    }
  }

  /** Named horizontal bars from 0, the first on top. They fill a panel alone, on linear axes. */
  record Bars(String label, List<String> names, double[] values, Ink ink) implements Mark {
    public Bars {
      requireSameLength(label, names.size(), values.length);
      names = List.copyOf(names);
    }
  }

  private static void requireSameLength(String label, int first, int second) {
    if (first != second) {
      throw new IllegalArgumentException(
          "mark '" + label + "' has arrays of lengths " + first + " and " + second);
    }
  }
}
