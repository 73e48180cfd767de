package org.mortensen.internal.cuda.sweep;

import java.util.Arrays;
import java.util.List;
import org.mortensen.internal.cuda.source.KernelShape;
import org.mortensen.internal.cuda.vendor.DeviceArray;
import org.mortensen.internal.cuda.vendor.DeviceException;
import org.mortensen.internal.cuda.vendor.Kernel;
import org.mortensen.internal.cuda.vendor.Scope;
import org.mortensen.internal.solver.sample.Sample;
import org.mortensen.internal.solver.sample.Status;

/** A list of tasks in a device's memory, and the launches that carry them to their end. */
final class DeviceSolves {
  /** The Status values of native-kernels/newton.cuh for a solve that has not ended. */
  private static final int NOT_STARTED = -2;

  private static final int RUNNING = -1;
  private static final List<Status> STATUSES = List.of(Status.values());
  private static final int STATE_DOUBLES = 5;

  /** The budget of a launch starts small, and follows the clock to stay between these times. */
  private static final int FIRST_BUDGET = 64;

  private static final int LARGEST_BUDGET = 1 << 16;
  private static final long SHORT_NANOS = 25_000_000;
  private static final long LONG_NANOS = 100_000_000;

  private final Scope scope;
  private final int states;
  private final int count;
  private final int room;
  private final int blocks;
  private final DeviceArray tasks;
  private final DeviceArray numbers;
  private final DeviceArray heads;
  private final DeviceArray nodes;
  private final DeviceArray pausedStates;
  private final DeviceArray statuses;
  private final DeviceArray results;
  private int[] ordinals;
  private double[] samples = {};

  /** Allocates room for so many nodes in each solve, and uploads the tasks. */
  DeviceSolves(Scope scope, KernelShape shape, int states, TaskList list, int room) {
    this.scope = scope;
    this.states = states;
    this.room = room;
    count = list.size();
    blocks = (count + shape.solvesInBlock() - 1) / shape.solvesInBlock();
    long places = (long) blocks * shape.solvesInBlock();
    nodes = scope.doubles(places * room * shape.nodeDoubles());
    heads = scope.doubles(places * shape.headDoubles());
    pausedStates = scope.doubles((long) count * STATE_DOUBLES);
    results = scope.doubles((long) count * resultDoubles(states));
    tasks = scope.upload(list.tasks());
    numbers = scope.upload(list.numbers());
    ordinals = new int[count];
    Arrays.fill(ordinals, NOT_STARTED);
    statuses = scope.upload(ordinals);
  }

  static int resultDoubles(int states) {
    return 1 + 2 * states + states * states;
  }

  /** Returns the device memory of one task, apart from what is uploaded for its path. */
  static long bytes(KernelShape shape, int states, int room) {
    long small = STATE_DOUBLES + states + 8L;
    return Double.BYTES
        * (room * shape.nodeDoubles() + shape.headDoubles() + resultDoubles(states) + small);
  }

  /** Solves the free ends, and then the fixed ends. */
  void solve(Kernel advance, double tolerance, Runnable checkpoint) {
    runRound(advance, 0, tolerance, checkpoint);
    if (anyIs(NOT_STARTED)) {
      runRound(advance, 1, tolerance, checkpoint);
    }
    samples = scope.downloadDoubles(results, count * resultDoubles(states));
  }

  /** Returns the sample of a task that has been solved. */
  Sample sample(int task, double time) {
    if (ordinals[task] < 0 || ordinals[task] >= STATUSES.size()) {
      throw new DeviceException("a kernel returned the unknown status " + ordinals[task]);
    }
    Status status = STATUSES.get(ordinals[task]);
    if (status != Status.CONVERGED) {
      return Sample.failed(status, time, states);
    }
    int value = task * resultDoubles(states);
    int gradient = value + 1 + states;
    int hessian = gradient + states;
    return new Sample(
        status,
        time,
        Arrays.copyOfRange(samples, value + 1, gradient),
        samples[value],
        Arrays.copyOfRange(samples, gradient, hessian),
        Arrays.copyOfRange(samples, hessian, hessian + states * states));
  }

  private void runRound(Kernel advance, int round, double tolerance, Runnable checkpoint) {
    int budget = FIRST_BUDGET;
    do {
      checkpoint.run();
      long begin = System.nanoTime();
      scope.run(
          advance,
          blocks,
          tasks,
          numbers,
          heads,
          nodes,
          pausedStates,
          statuses,
          results,
          count,
          room,
          round,
          budget,
          tolerance);
      long nanos = System.nanoTime() - begin;
      if (nanos < SHORT_NANOS) {
        budget = Math.min(LARGEST_BUDGET, 2 * budget);
      } else if (nanos > LONG_NANOS) {
        budget = Math.max(1, budget / 2);
      }
      ordinals = scope.downloadInts(statuses, count);
    } while (anyIs(RUNNING));
  }

  private boolean anyIs(int status) {
    return Arrays.stream(ordinals).anyMatch(ordinal -> ordinal == status);
  }
}
