package org.mortensen;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.mortensen.internal.estimation.results.TableWriter;
import org.mortensen.internal.record.csv.NumberTable;
import org.mortensen.run.BadInputException;

/** A time and a state: where the value function is wanted. */
public final class Point {
  private final double time;
  private final double[] state;

  private Point(double time, double[] state) {
    this.time = time;
    this.state = state;
  }

  /**
   * Returns a point. The state is in the order of {@link Problem#states}.
   *
   * @throws BadInputException if a number is not finite
   */
  public static Point of(double time, double... state) {
    Point point = new Point(time, state.clone());
    if (!Double.isFinite(time) || !Arrays.stream(state).allMatch(Double::isFinite)) {
      throw new BadInputException("the point " + point + " holds a number that is not finite");
    }
    return point;
  }

  /**
   * Reads points from a table with a column {@code t} and one for each of the given states.
   *
   * @throws BadInputException if it cannot be read, or a column or a number is missing
   */
  public static List<Point> read(Path file, List<String> states) {
    return Arrays.stream(NumberTable.read(file, TableWriter.columns(states, false)))
        .map(row -> of(row[0], Arrays.copyOfRange(row, 1, row.length)))
        .toList();
  }

  /** Returns the time. */
  public double time() {
    return time;
  }

  /** Returns the state. */
  public double[] state() {
    return state.clone();
  }

  void requireDimension(int states) {
    if (state.length != states) {
      throw new BadInputException(
          "the point " + this + " has " + state.length + " states; give it " + states);
    }
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Point that
        && Double.compare(time, that.time) == 0
        && Arrays.equals(state, that.state);
  }

  @Override
  public int hashCode() {
    return 31 * Double.hashCode(time) + Arrays.hashCode(state);
  }

  @Override
  public String toString() {
    return "(t = " + time + ", x = " + Arrays.toString(state) + ")";
  }
}
