package org.mortensen.internal.sampling;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.mortensen.internal.model.Model;
import org.mortensen.internal.model.Order;
import org.mortensen.internal.record.Measurements;
import org.mortensen.internal.solver.bdf4.Arrival;
import org.mortensen.internal.solver.bdf4.OpenLoopProblem;
import org.mortensen.internal.solver.bdf4.Path;
import org.mortensen.internal.solver.bdf4.TimeGrid;
import org.mortensen.internal.solver.sample.Endpoint;
import org.mortensen.internal.solver.sample.Status;
import org.mortensen.run.NoSolutionException;

/**
 * Builds a {@link Guide} by continuation in the horizon: each free-end path starts from the one
 * before, so the minimum that began at the prior is the one that is followed.
 */
final class Continuation {
  private static final String STAGE = "following the minimum";

  /** A solve that takes more corrections may have left its minimum: the stride is halved. */
  private static final int EASY_ITERATIONS = 12;

  /** After a solve with no more corrections, the stride may be an eighth of its span. */
  private static final int LINEAR_ITERATIONS = 2;

  /** Otherwise a stride covers so many steps of a grid with an error of 1e-6. */
  private static final double STRIDE_STEPS = 60;

  /** A model that needs more steps within its memory is better served by a stiff method. */
  private static final int STIFF_STEPS = 20_000;

  private static final int FEWEST_STAGES = 8;
  private static final int MAX_HALVINGS = 12;
  private static final int MAX_HARD_STAGES = 8;

  /** A weaker grading than this costs more than it gains. */
  private static final double LEAST_GRADING = 2;

  private final Model model;
  private final Measurements record;
  private final GridSearch search;
  private final boolean cutPast;
  private final List<Guide.Stage> stages = new ArrayList<>();
  private Arrival arrival;
  private Path guess;
  private double time;
  private double lastSteps;
  private double lastSpan;
  private double endRate;

  /** With {@code cutPast}, what the end has forgotten becomes an arrival cost. */
  Continuation(Model model, Measurements record, GridSearch search, boolean cutPast) {
    this.model = model;
    this.record = record;
    this.search = search;
    this.cutPast = cutPast;
    time = record.start();
    arrival = Arrival.prior(model.variables(), time);
    guess = Path.constant(time, record.end(), arrival.centre());
  }

  Guide run() {
    double horizon = record.end() - record.start();
    double stride = horizon / 2048;
    double shortest = Math.scalb(stride, -MAX_HALVINGS);
    int hardStages = 0;
    while (time < record.end()) {
      double next = time + 1.25 * stride >= record.end() ? record.end() : time + stride;
      GridSearch.Outcome outcome = solve(next);
      Status status = outcome.solve().sample().status();
      boolean easy = status == Status.CONVERGED && outcome.iterations() <= EASY_ITERATIONS;
      boolean hopeless = status == Status.GRID_TOO_COARSE;
      if (!easy && !hopeless && stride > shortest) {
        stride /= 2;
        continue;
      }
      hardStages = easy ? 0 : hardStages + 1;
      if (status != Status.CONVERGED || hardStages > MAX_HARD_STAGES) {
        throw failure(next, status == Status.CONVERGED ? Status.STALLED : status);
      }
      if (!easy) {
        search
            .execution()
            .warn(
                "near t = "
                    + (float) next
                    + " the minimum that was being followed vanished, and the estimate moved to another");
      }
      accept(outcome);
      if (cutPast && lastSteps > STIFF_STEPS) {
        throw failure(next, Status.GRID_TOO_COARSE);
      }
      double reach =
          STRIDE_STEPS * (1 + guess.grid().grading()) * lastSpan / outcome.stepsFor(1e-6);
      boolean nearlyLinear = outcome.iterations() <= LINEAR_ITERATIONS;
      double usual =
          Math.min(
              horizon / FEWEST_STAGES,
              Math.max(reach, nearlyLinear ? lastSpan / FEWEST_STAGES : 0));
      stride = Math.min(usual, (outcome.iterations() <= EASY_ITERATIONS / 2 ? 4 : 1.5) * stride);
      shortest = Math.max(Math.scalb(usual, -MAX_HALVINGS), 1e3 * Math.ulp(time));
      stride = Math.max(stride, shortest);
      search.execution().advance(STAGE, Math.round(100 * (time - record.start()) / horizon), 100);
    }
    return new Guide(stages);
  }

  private GridSearch.Outcome solve(double end) {
    double span = end - arrival.time();
    // A tight prior meets the disturbance in a thin layer, in which the Hessian falls like 1 / t.
    double layer =
        search.solver().diffusionRate(arrival.time(), arrival.centre(), arrival.hessian());
    double wanted = Math.log(layer / (endRate + 2 / span));
    double grading = wanted > LEAST_GRADING ? wanted : 0;
    int steps = stages.isEmpty() ? 0 : (int) (1.1 * lastSteps * Math.min(2, span / lastSpan));
    var problem =
        new OpenLoopProblem(
            arrival, new TimeGrid(arrival.time(), end, steps, grading), guess, Endpoint.free());
    return search.refine(
        problem,
        (coarse, fine) -> Discrepancy.ofMinimisers(coarse.sample(), fine.sample(), fine.path()));
  }

  private void accept(GridSearch.Outcome outcome) {
    var end = outcome.solve().sample();
    Accuracy accuracy = search.accuracy();
    guess = outcome.solve().path();
    time = end.time();
    lastSpan = time - arrival.time();
    int used = guess.grid().steps();
    lastSteps = outcome.error() <= accuracy.grid() ? outcome.stepsFor(accuracy.grid()) : used;
    double error =
        outcome.error() * Math.pow(used / Math.max(lastSteps, GridSearch.FEWEST_STEPS), 4);
    stages.add(new Guide.Stage(arrival, guess, end, lastSteps, error));
    if (cutPast && time < record.end()) {
      arrival = search.solver().forgottenPast(accuracy.forgotten()).orElse(arrival);
    }
    endRate = search.solver().diffusionRate(time, end.point(), end.hessian());
  }

  private NoSolutionException failure(double next, Status status) {
    int n = model.states();
    double[] point =
        Arrays.copyOf(
            stages.isEmpty() ? arrival.centre() : stages.get(stages.size() - 1).end().point(),
            n + model.disturbances());
    double[] inputs = new double[model.inputs()];
    record.signals().inputs(next, inputs);
    String cause =
        model.explainNonFinite(next, point, inputs, Order.HESSIAN).orElse(status.cause());
    return new NoSolutionException(
        "the open-loop solver cannot follow the estimate past t = "
            + (float) time
            + ": "
            + cause
            + ". Check the model and its std values there, or shorten the horizon");
  }
}
