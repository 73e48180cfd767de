package org.mortensen.internal.model;

import java.util.Arrays;

/** A {@link Program} compiled for the CPU. Immutable: each caller brings its own memory. */
final class Executable {
  /** With fewer lanes than this, a loop over them costs more to set up than it saves. */
  private static final int FEWEST_LOOPED_LANES = 2;

  private record Segment(Kernel kernel, int instances, int[] slots, double[] constants) {
    void run(double[][] memory, int from, int to, int lanes) {
      if (lanes >= FEWEST_LOOPED_LANES) {
        kernel.runLanes(memory, slots, constants, from, to, lanes);
      } else {
        for (int lane = 0; lane < lanes; lane++) {
          kernel.runLane(memory, slots, constants, from, to, lane);
        }
      }
    }
  }

  private final Program program;
  private final Segment[][] loops;
  private final int slots;

  Executable(Program program) {
    this.program = program;
    loops = new Segment[program.loops().size()][];
    int most = program.slots();
    for (int k = 0; k < loops.length; k++) {
      Segments segments = new Segments(program.loops().get(k), program.slots());
      most = Math.max(most, segments.slots());
      loops[k] = new Segment[segments.loops().size()];
      for (int s = 0; s < loops[k].length; s++) {
        Loop loop = segments.loops().get(s);
        Kernel kernel = KernelWriter.compile(loop);
        loops[k][s] = new Segment(kernel, loop.instances(), loop.slots(), loop.constants());
      }
    }
    slots = most;
  }

  /** Returns a memory that shares the rows of an evaluator, with its presets written. */
  double[][] memory(Evaluator owner, double[][] first, double[][] second) {
    Program.Layout layout = program.layout();
    double[][] memory = new double[slots][];
    memory[Program.TIME] = owner.time();
    share(owner.point(), memory, layout.point());
    share(owner.inputs(), memory, layout.inputs());
    share(owner.values(), memory, layout.values());
    share(first, memory, layout.jacobian());
    share(second, memory, layout.hessian());
    if (layout.weights() < layout.values()) {
      share(owner.weights(), memory, layout.weights());
    }
    for (int slot = layout.scratch(); slot < slots; slot++) {
      memory[slot] = new double[owner.time().length];
    }
    for (int k = 0; k < program.presetSlots().length; k++) {
      Arrays.fill(memory[program.presetSlots()[k]], program.presetValues()[k]);
    }
    return memory;
  }

  void run(double[][] memory, int lanes) {
    for (Segment[] segments : loops) {
      int instances = segments[0].instances();
      if (segments.length == 1) {
        segments[0].run(memory, 0, instances, lanes);
        continue;
      }
      for (int i = 0; i < instances; i++) {
        for (Segment segment : segments) {
          segment.run(memory, i, i + 1, lanes);
        }
      }
    }
  }

  private static void share(double[][] rows, double[][] memory, int first) {
    System.arraycopy(rows, 0, memory, first, rows.length);
  }
}
