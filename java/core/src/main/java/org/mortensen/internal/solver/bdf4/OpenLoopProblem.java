package org.mortensen.internal.solver.bdf4;

import org.mortensen.internal.solver.sample.Endpoint;

/**
 * One open-loop solve, from {@code arrival.time()} to {@code grid.end()}. With the model, the
 * signals and the {@link SolverSettings}, it determines its sample.
 *
 * @param guess near the free-end path, on any grid; shared between the problems of a batch
 */
public record OpenLoopProblem(Arrival arrival, TimeGrid grid, Path guess, Endpoint end) {
  /** Returns whether two problems differ in their ends alone. Their arrays compare by identity. */
  public boolean sharesPathWith(OpenLoopProblem other) {
    return grid.equals(other.grid) && guess.equals(other.guess) && arrival.equals(other.arrival);
  }

  public OpenLoopProblem withSteps(int steps) {
    return new OpenLoopProblem(
        arrival, new TimeGrid(grid.start(), grid.end(), steps, grid.grading()), guess, end);
  }

  public OpenLoopProblem withEqualSteps(int steps) {
    return new OpenLoopProblem(
        arrival, new TimeGrid(grid.start(), grid.end(), steps, 0), guess, end);
  }

  public OpenLoopProblem from(Path otherGuess) {
    return new OpenLoopProblem(arrival, grid, otherGuess, end);
  }
}
