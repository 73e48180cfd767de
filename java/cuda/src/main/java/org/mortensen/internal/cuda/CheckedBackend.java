package org.mortensen.internal.cuda;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicIntegerArray;
import java.util.function.ObjIntConsumer;
import java.util.stream.IntStream;
import org.mortensen.internal.cuda.sweep.DeviceSampler;
import org.mortensen.internal.sampling.backend.Backend;
import org.mortensen.internal.sampling.backend.LeastSquares;
import org.mortensen.internal.sampling.backend.LeastSquares.Block;
import org.mortensen.internal.sampling.backend.Sampler;
import org.mortensen.internal.solver.bdf4.OpenLoopProblem;
import org.mortensen.internal.solver.bdf4.SolverSettings;
import org.mortensen.internal.solver.sample.Sample;
import org.mortensen.internal.support.execution.Execution;

/** Gives work to the GPUs where that pays, and lets no result out before the CPU has checked it. */
final class CheckedBackend implements Backend {
  private final Backend cpu;
  private final Gpus gpus;
  private final Payoff payoff;
  private final Execution execution;
  private final SampleCheck check;
  private volatile boolean sampledOnDevice;
  private volatile boolean sampledOnCpu;
  private volatile boolean factorisedOnDevice;

  CheckedBackend(Backend cpu, Gpus gpus, Payoff payoff, Execution execution) {
    this.cpu = cpu;
    this.gpus = gpus;
    this.payoff = payoff;
    this.execution = execution;
    check = new SampleCheck(cpu.sampler());
  }

  /** The samples are most of the work, so they decide unless all came from a store. */
  @Override
  public String name() {
    boolean used = sampledOnDevice || (factorisedOnDevice && !sampledOnCpu);
    return used && !gpus.failed() ? "cuda" : cpu.name();
  }

  @Override
  public Sampler sampler() {
    return this::sample;
  }

  @Override
  public LeastSquares leastSquares() {
    return this::triangularise;
  }

  @Override
  public void close() {
    gpus.close();
  }

  private void sample(
      List<OpenLoopProblem> batch, SolverSettings settings, ObjIntConsumer<Sample> sink) {
    AtomicIntegerArray delivered = new AtomicIntegerArray(batch.size());
    DeviceSampler.Receiver receiver =
        (device, indices, found) -> {
          List<Sample> samples =
              check.verified(device, indices.stream().map(batch::get).toList(), settings, found);
          sampledOnDevice = true;
          for (int i = 0; i < samples.size(); i++) {
            delivered.set(indices.get(i), 1);
            sink.accept(samples.get(i), indices.get(i));
          }
        };
    if (runsOnDevice(settings) && payoff.forSamples(batch)) {
      gpus.attempt(open -> open.sampler().sample(batch, settings.tolerance(), receiver));
    }
    List<Integer> rest =
        IntStream.range(0, batch.size()).filter(i -> delivered.get(i) == 0).boxed().toList();
    if (!rest.isEmpty()) {
      sampledOnCpu = true;
      List<OpenLoopProblem> problems = rest.stream().map(batch::get).toList();
      cpu.sampler().sample(problems, settings, (sample, i) -> sink.accept(sample, rest.get(i)));
    }
  }

  private boolean runsOnDevice(SolverSettings settings) {
    boolean newton = settings.solver() == SolverSettings.Solver.NEWTON;
    if (!newton && gpus.required()) {
      execution.warn("The gradient solver runs on the CPU; solver = \"newton\" runs on the GPU.");
    }
    return newton;
  }

  private List<double[]> triangularise(List<Block> blocks) {
    List<double[]> triangles = new ArrayList<>();
    if (!blocks.isEmpty()
        && payoff.forBlocks(blocks)
        && gpus.attempt(
            open -> {
              triangles.addAll(open.leastSquares().triangularise(blocks));
              execution.forEach(
                  blocks.size(), i -> TriangleCheck.verify(blocks.get(i), triangles.get(i)));
            })) {
      factorisedOnDevice = true;
      return triangles;
    }
    return cpu.leastSquares().triangularise(blocks);
  }
}
