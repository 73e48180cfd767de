package org.mortensen;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.mortensen.internal.estimation.results.ResultFolder;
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
   * Reads a file that {@link #write}, {@link Result#write} or {@code mortensen estimate} wrote. A
   * folder of results stands for the file in it.
   *
   * @throws BadInputException if it cannot be read, is damaged, or is from a later release
   */
  public static ValueFunction load(Path file) {
    return new ValueFunction(
        ValueFile.read(Files.isDirectory(file) ? file.resolve(ResultFolder.VALUE) : file));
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

  /** Returns whether the function was fitted to this problem's model, prior and noise levels. */
  public boolean fittedTo(Problem problem) {
    return file.fingerprint().equals(problem.definition().model().fingerprint());
  }

  /**
   * Returns whether the fit had only Hessians to go by, so that V and its gradient mean nothing.
   */
  public boolean hessianOnly() {
    return !file.polynomial().gradientDetermined();
  }

  /**
   * Evaluates the polynomial at each point.
   *
   * @throws BadInputException if a point has another number of states
   */
  public SampleTable tabulate(List<Point> points) {
    List<Point> asked = List.copyOf(points);
    asked.forEach(point -> point.requireDimension(file.states().size()));
    return SampleTable.fitted(states(), asked.size(), row -> evaluate(asked.get(row)));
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
