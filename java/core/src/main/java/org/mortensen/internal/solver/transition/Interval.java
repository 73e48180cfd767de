package org.mortensen.internal.solver.transition;

import java.util.List;
import org.mortensen.internal.record.InputHistory;
import org.mortensen.internal.solver.cost.Row;

/**
 * The time from one row to the next, over which the signals are smooth, with the row that ends it.
 * Its length may be 0: a first row at the prior's time, or a repeated time.
 */
public record Interval(double start, Forcing forcing, Row row, Kind kind) {
  /**
   * An impulse is a pulse this long, while the clock stands still. Beside its amount, all else that
   * happens in that time is lost in rounding.
   */
  private static final double PULSE_LENGTH = 0x1p-120;

  /** What happens in an interval. */
  public enum Kind {
    FLOW,
    PULSE,
    /** Another run begins: see {@link Restart}. */
    RESTART
  }

  /** The known signals inside an interval. At its end they take their limit from the left. */
  public interface Forcing {
    /** Writes u(t). */
    void inputs(double time, double[] into);

    /** Writes y(t), where sampling is continuous. */
    void outputs(double time, double[] into);

    /** Returns the past of an input with an estimated dead time. */
    InputHistory history(int input);
  }

  /**
   * Appends the way from a time to a row, through any impulses just before that.
   *
   * @param amounts each input's; empty if there are none
   */
  public static void append(
      List<Interval> into, double start, Forcing forcing, Row row, double[] amounts) {
    if (amounts.length == 0) {
      into.add(new Interval(start, forcing, row, Kind.FLOW));
      return;
    }
    if (start < row.time()) {
      into.add(new Interval(start, forcing, row.blankAt(row.time()), Kind.FLOW));
    }
    into.add(new Interval(row.time(), new Pulse(forcing, row.inputs(), amounts), row, Kind.PULSE));
  }

  /** Returns the flow between two of its times. */
  public Interval part(double from, double to) {
    return new Interval(from, forcing, to == end() ? row : row.blankAt(to), kind);
  }

  public double end() {
    return row.time();
  }

  public double length() {
    return kind == Kind.PULSE ? PULSE_LENGTH : end() - start;
  }

  /** Returns the time at an offset from the start, and just short of the end at the most. */
  public double inside(double offset) {
    double time = start + offset;
    return time < end() ? time : Math.max(start, Math.nextDown(end()));
  }

  private record Pulse(Forcing around, double[] others, double[] amounts) implements Forcing {
    @Override
    public void inputs(double time, double[] into) {
      for (int j = 0; j < amounts.length; j++) {
        into[j] = others[j] + amounts[j] / PULSE_LENGTH;
      }
    }

    @Override
    public void outputs(double time, double[] into) {
      around.outputs(time, into);
    }

    @Override
    public InputHistory history(int input) {
      return around.history(input);
    }
  }
}
