package org.mortensen.internal.estimation.cpu;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.function.ObjIntConsumer;
import org.mortensen.internal.model.Model;
import org.mortensen.internal.record.Signals;
import org.mortensen.internal.sampling.backend.Sampler;
import org.mortensen.internal.solver.bdf4.OpenLoopProblem;
import org.mortensen.internal.solver.bdf4.OpenLoopSolver;
import org.mortensen.internal.solver.bdf4.SolverSettings;
import org.mortensen.internal.solver.sample.Sample;
import org.mortensen.internal.support.execution.Execution;

/** Spreads a batch over the threads, in runs of problems that share their free-end path. */
public final class CpuSampler implements Sampler {
  /** The share of the heap that the solvers' workspaces may fill. */
  private static final double HEAP_SHARE = 0.6;

  private final Model model;
  private final Signals signals;
  private final Execution execution;
  private final Queue<OpenLoopSolver> idle = new ConcurrentLinkedQueue<>();

  private record Run(int first, int end, int steps) {}

  public CpuSampler(Model model, Signals signals, Execution execution) {
    this.model = model;
    this.signals = signals;
    this.execution = execution;
  }

  @Override
  public void sample(
      List<OpenLoopProblem> batch, SolverSettings settings, ObjIntConsumer<Sample> sink) {
    List<Run> runs = runs(batch);
    int steps = runs.stream().mapToInt(Run::steps).max().orElse(0);
    double affordable =
        HEAP_SHARE * Runtime.getRuntime().maxMemory() / OpenLoopSolver.bytes(model, steps);
    execution.forEach(
        runs.size(),
        (int) Math.max(1, affordable),
        () -> index -> solve(batch, runs.get(index), settings, sink));
  }

  private void solve(
      List<OpenLoopProblem> batch, Run run, SolverSettings settings, ObjIntConsumer<Sample> sink) {
    OpenLoopSolver solver = idle.poll();
    if (solver == null) {
      solver = new OpenLoopSolver(model, signals);
    }
    for (int i = run.first(); i < run.end(); i++) {
      execution.checkCancelled();
      sink.accept(solver.solve(batch.get(i), settings), i);
    }
    idle.add(solver);
  }

  /** Cuts runs short enough to keep all threads busy, and puts the dearest first. */
  private List<Run> runs(List<OpenLoopProblem> batch) {
    int longest = Math.max(1, batch.size() / (2 * execution.threads()));
    List<Run> runs = new ArrayList<>();
    for (int first = 0, i = 1; i <= batch.size(); i++) {
      if (i == batch.size()
          || i - first == longest
          || !batch.get(i).sharesPathWith(batch.get(first))) {
        runs.add(new Run(first, i, batch.get(first).grid().steps()));
        first = i;
      }
    }
    runs.sort(Comparator.comparingDouble(run -> (double) (run.first() - run.end()) * run.steps()));
    return runs;
  }
}
