package org.mortensen.internal.cuda.sweep;

import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.IntStream;
import org.mortensen.internal.cuda.pool.DevicePool;
import org.mortensen.internal.cuda.pool.Parcel;
import org.mortensen.internal.cuda.source.KernelShape;
import org.mortensen.internal.cuda.source.ModelKernel;
import org.mortensen.internal.cuda.vendor.Device;
import org.mortensen.internal.cuda.vendor.DeviceInfo;
import org.mortensen.internal.cuda.vendor.Kernel;
import org.mortensen.internal.cuda.vendor.Scope;
import org.mortensen.internal.model.Model;
import org.mortensen.internal.record.Signals;
import org.mortensen.internal.solver.bdf4.OpenLoopProblem;
import org.mortensen.internal.solver.sample.Sample;

/** Solves open-loop problems by Newton's method on the GPUs, in pieces that fit each. */
public final class DeviceSampler {
  /** Beyond this many states, one block keeps a multiprocessor busy for long by itself. */
  private static final int LARGE = 64;

  private final DevicePool pool;
  private final Model model;
  private final Signals signals;
  private final Map<Integer, ModelKernel> bySharedLimit = new ConcurrentHashMap<>();

  /** Takes each piece as it finishes, on its device's thread. */
  @FunctionalInterface
  public interface Receiver {
    /** Takes the samples of the problems that have the given indices in the batch. */
    void accept(DeviceInfo device, List<Integer> indices, List<Sample> samples);
  }

  public DeviceSampler(DevicePool pool, Model model, Signals signals) {
    this.pool = pool;
    this.model = model;
    this.signals = signals;
  }

  public void sample(List<OpenLoopProblem> batch, double tolerance, Receiver receiver) {
    // With the longest first, the solves of a piece need about the same room and time.
    List<Integer> order =
        IntStream.range(0, batch.size())
            .boxed()
            .sorted(Comparator.comparingInt(i -> -batch.get(i).grid().steps()))
            .toList();
    List<OpenLoopProblem> problems = order.stream().map(batch::get).toList();
    pool.share(
        batch.size(),
        new DevicePool.Work() {
          @Override
          public int capacity(DeviceInfo device, long usableBytes, int from) {
            return fitting(problems.subList(from, problems.size()), device, usableBytes);
          }

          @Override
          public void run(Device device, int from, int to, Runnable checkpoint) {
            List<Sample> samples = solve(device, problems.subList(from, to), tolerance, checkpoint);
            receiver.accept(device.info(), order.subList(from, to), samples);
          }
        });
  }

  private ModelKernel kernelFor(DeviceInfo device) {
    return bySharedLimit.computeIfAbsent(
        device.sharedBytes(), limit -> ModelKernel.of(model, limit));
  }

  /** Returns how many of the first problems fit the device's memory, the heap and a launch. */
  private int fitting(List<OpenLoopProblem> problems, DeviceInfo device, long usableBytes) {
    KernelShape shape = kernelFor(device).shape();
    int n = model.states();
    int room = problems.get(0).grid().steps() + 1;
    long taskBytes = DeviceSolves.bytes(shape, n, room);
    long mostTasks = (long) device.multiprocessors() * shape.solvesInBlock() * (n > LARGE ? 4 : 32);
    long tasks = shape.solvesInBlock() - 1L;
    long numbers = 0;
    for (int i = 0; i < problems.size(); i++) {
      if (i == 0 || !problems.get(i).sharesPathWith(problems.get(i - 1))) {
        tasks++;
        numbers += TaskList.numbersOfPath(model, room);
      }
      tasks += problems.get(i).end().isMinimiser() ? 0 : 1;
      if (tasks > mostTasks
          || tasks * taskBytes + numbers * Double.BYTES > usableBytes
          || Math.max(numbers, tasks * DeviceSolves.resultDoubles(n)) > Parcel.LIMIT) {
        return i;
      }
    }
    return problems.size();
  }

  private List<Sample> solve(
      Device device, List<OpenLoopProblem> problems, double tolerance, Runnable checkpoint) {
    ModelKernel code = kernelFor(device.info());
    KernelShape shape = code.shape();
    Kernel advance =
        pool.module(device, code.source())
            .kernel("advance_solves", shape.threads(), shape.sharedBytes());
    TaskList tasks = new TaskList(model, signals, problems);
    try (Scope scope = device.enter()) {
      int room = problems.get(0).grid().steps() + 1;
      DeviceSolves solves = new DeviceSolves(scope, shape, model.states(), tasks, room);
      solves.solve(advance, tolerance, checkpoint);
      return IntStream.range(0, problems.size())
          .mapToObj(i -> solves.sample(tasks.taskOf(i), problems.get(i).grid().end()))
          .toList();
    }
  }
}
