package org.mortensen;

import java.util.List;
import java.util.NoSuchElementException;

/** The states at increasing times, and for an estimate their standard deviations. */
public final class Trajectory {
  private final List<String> states;
  private final org.mortensen.internal.record.Trajectory path;

  Trajectory(List<String> states, org.mortensen.internal.record.Trajectory path) {
    this.states = List.copyOf(states);
    this.path = path;
  }

  /** Returns the names of the states, in the order of {@link #state}. */
  public List<String> states() {
    return states;
  }

  /** Returns the number of rows. */
  public int size() {
    return path.times().length;
  }

  /** Returns the time of a row, counted from 0. */
  public double time(int row) {
    return path.times()[row];
  }

  /** Returns the times of all rows. */
  public double[] times() {
    return path.times().clone();
  }

  /** Returns all states in one row. */
  public double[] state(int row) {
    return path.states()[row].clone();
  }

  /**
   * Returns one state at all times.
   *
   * @throws IllegalArgumentException if no state has that name
   */
  public double[] series(String state) {
    return column(path.states(), state);
  }

  /** Returns whether there are standard deviations: an estimate has them. */
  public boolean hasStd() {
    return path.std().isPresent();
  }

  /**
   * Returns the standard deviations of all states in one row.
   *
   * @throws NoSuchElementException unless {@link #hasStd}
   */
  public double[] std(int row) {
    return stdTable()[row].clone();
  }

  /**
   * Returns the standard deviation of one state at all times.
   *
   * @throws IllegalArgumentException if no state has that name
   * @throws NoSuchElementException unless {@link #hasStd}
   */
  public double[] stdSeries(String state) {
    return column(stdTable(), state);
  }

  private double[][] stdTable() {
    return path.std().orElseThrow(() -> new NoSuchElementException("this path has no std"));
  }

  private double[] column(double[][] table, String state) {
    int index = states.indexOf(state);
    if (index < 0) {
      throw new IllegalArgumentException("there is no state '" + state + "' among " + states);
    }
    double[] column = new double[table.length];
    for (int row = 0; row < table.length; row++) {
      column[row] = table[row][index];
    }
    return column;
  }
}
