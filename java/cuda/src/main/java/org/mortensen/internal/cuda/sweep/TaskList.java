package org.mortensen.internal.cuda.sweep;

import java.nio.DoubleBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;
import org.mortensen.internal.cuda.pool.Parcel;
import org.mortensen.internal.model.Model;
import org.mortensen.internal.model.Variables;
import org.mortensen.internal.record.Signals;
import org.mortensen.internal.solver.bdf4.Arrival;
import org.mortensen.internal.solver.bdf4.OpenLoopProblem;
import org.mortensen.internal.solver.bdf4.TimeGrid;
import org.mortensen.internal.solver.sample.Endpoint;

/**
 * Problems as the Tasks of native-kernels/workspace.cuh. Neighbours that share a path get one
 * free-end task, and each end away from the minimiser a further task that starts from it.
 */
final class TaskList {
  private static final int NONE = -1;

  private final Model model;
  private final Signals signals;
  private final Parcel parcel = new Parcel();
  private final List<int[]> tasks = new ArrayList<>();
  private final int[] taskOfProblem;

  TaskList(Model model, Signals signals, List<OpenLoopProblem> problems) {
    this.model = model;
    this.signals = signals;
    parcel.add(weights(model.variables()));
    taskOfProblem = new int[problems.size()];
    int[] shared = {};
    int free = NONE;
    for (int i = 0; i < problems.size(); i++) {
      OpenLoopProblem problem = problems.get(i);
      if (i == 0 || !problem.sharesPathWith(problems.get(i - 1))) {
        shared = sharedFields(problem);
        free = add(shared, NONE, NONE, 0);
      }
      Endpoint end = problem.end();
      int relative = end.kind() == Endpoint.Kind.OFFSET ? 1 : 0;
      taskOfProblem[i] =
          end.isMinimiser() ? free : add(shared, free, parcel.add(end.values()), relative);
    }
  }

  /** Returns the numbers that a path of so many nodes adds to the upload, at most. */
  static long numbersOfPath(Model model, int nodes) {
    long n = model.states();
    return nodes * (2 + model.inputs() + model.outputs() + 2 * n) + n * n + 2 * n + 1;
  }

  int size() {
    return tasks.size();
  }

  int taskOf(int problem) {
    return taskOfProblem[problem];
  }

  int[] tasks() {
    return tasks.stream().flatMapToInt(Arrays::stream).toArray();
  }

  double[] numbers() {
    return parcel.doubles();
  }

  private int add(int[] shared, int... own) {
    int[] task = Arrays.copyOf(shared, shared.length + own.length);
    System.arraycopy(own, 0, task, shared.length, own.length);
    tasks.add(task);
    return tasks.size() - 1;
  }

  private int[] sharedFields(OpenLoopProblem problem) {
    Arrival arrival = problem.arrival();
    return new int[] {
      problem.grid().steps(),
      parcel.add(mesh(problem.grid())),
      parcel.add(guess(problem)),
      parcel.add(arrival.centre()),
      parcel.add(arrival.gradient()),
      parcel.add(arrival.hessian()),
      parcel.add(new double[] {arrival.value()})
    };
  }

  private static double[] weights(Variables variables) {
    DoubleStream variances = Arrays.stream(variables.disturbanceStd()).map(std -> std * std);
    DoubleStream precisions = Arrays.stream(variables.outputStd()).map(std -> 1 / (std * std));
    return DoubleStream.concat(
            DoubleStream.concat(variances, precisions), Arrays.stream(variables.outputPeriod()))
        .toArray();
  }

  private double[] mesh(TimeGrid grid) {
    double[] inputs = new double[model.inputs()];
    double[] outputs = new double[model.outputs()];
    DoubleBuffer mesh =
        DoubleBuffer.allocate((grid.steps() + 1) * (2 + inputs.length + outputs.length));
    for (int k = 0; k <= grid.steps(); k++) {
      double time = grid.time(k);
      signals.inputs(time, inputs);
      signals.outputs(time, outputs);
      mesh.put(time).put(grid.step(k)).put(inputs).put(outputs);
    }
    return mesh.array();
  }

  private double[] guess(OpenLoopProblem problem) {
    double[] state = new double[model.states()];
    double[] costate = new double[model.states()];
    TimeGrid grid = problem.grid();
    DoubleBuffer guess = DoubleBuffer.allocate((grid.steps() + 1) * 2 * state.length);
    for (int k = 0; k <= grid.steps(); k++) {
      problem.guess().interpolate(grid.time(k), state, costate, 0);
      guess.put(state).put(costate);
    }
    return guess.array();
  }
}
