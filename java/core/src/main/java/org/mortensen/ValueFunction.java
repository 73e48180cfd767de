package org.mortensen;

import java.nio.file.Path;
import java.util.List;
import org.mortensen.internal.estimation.results.ValueTable;
import org.mortensen.internal.fit.valuefile.ValueFile;
import org.mortensen.run.BadInputException;

/**
 * A polynomial fitted to the value function around the estimate. Evaluating it needs no problem and
 * no solve.
 */
public final class ValueFunction {
  private final ValueFile file;

  ValueFunction(ValueFile file) {
    this.file = file;
  }

  /**
   * Reads a file that {@link #write}, {@link Result#write} or {@code mortensen estimate} wrote.
   *
   * @throws BadInputException if it cannot be read, is damaged, or is from a later release
   */
  public static ValueFunction load(Path file) {
    return new ValueFunction(ValueFile.read(file));
  }

  /**
   * Stores the function, and replaces the file atomically.
   *
   * @throws BadInputException if it cannot be written
   */
  public void write(Path target) {
    file.write(target);
  }

  /** Returns the names of the states, in the order that a {@link Point} takes. */
  public List<String> states() {
    return List.copyOf(file.states());
  }

  /** Returns the first time of the fit. */
  public double start() {
    return file.polynomial().start();
  }

  /** Returns the last time of the fit. */
  public double end() {
    return file.polynomial().end();
  }

  /**
   * Evaluates the polynomial. See {@link ValueSample#extrapolated} before trusting the numbers.
   *
   * @throws BadInputException if the point has another number of states
   */
  public ValueSample evaluate(Point point) {
    point.requireDimension(file.states().size());
    double[] state = point.state();
    return new ValueSample(
        point,
        ValueTable.evaluate(file.polynomial(), point.time(), state),
        !file.polynomial().contains(point.time(), state));
  }
}
