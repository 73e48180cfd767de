package org.mortensen.internal.model;

import java.util.Arrays;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;
import org.mortensen.internal.simd.DenseKernels;

/**
 * A {@link Program} compiled for the CPU. One that runs for long changes to vector instructions.
 * Threads may share it: each brings its own memory.
 */
final class Executable {
  /** With fewer lanes than this, a loop over them costs more to set up than it saves. */
  private static final int FEWEST_LOOPED_LANES = 2;

  /** Preparing a step's vector code takes about 2 ms, and so do this many runs of the plain one. */
  private static final double RUNS_TO_REPAY = 8e6;

  /** A segment with a smaller share of the work stays plain. */
  private static final double LEAST_SHARE = 0.05;

  private record Segment(Loop loop, Kernel kernel, @Nullable VectorKernel vector) {
    void run(double[][] memory, int from, int to, int lanes) {
      if (vector != null) {
        vector.runLanes(memory, loop.slots(), loop.constants(), from, to, lanes);
      } else if (lanes >= FEWEST_LOOPED_LANES) {
        kernel.runLanes(memory, loop.slots(), loop.constants(), from, to, lanes);
      } else {
        for (int lane = 0; lane < lanes; lane++) {
          kernel.runLane(memory, loop.slots(), loop.constants(), from, to, lane);
        }
      }
    }

    double work() {
      return (double) loop.instances() * loop.body().size();
    }
  }

  private record Vectorised(Segment[][] loops, int width) {}

  private final Program program;
  private final Segment[][] loops;
  private final int slots;
  private final double work;

  /** How many more lanes must run before vector code is worth preparing. */
  private final AtomicLong untilDue;

  private volatile @Nullable Vectorised vectorised;

  Executable(Program program) {
    this.program = program;
    loops = new Segment[program.loops().size()][];
    int most = program.slots();
    for (int k = 0; k < loops.length; k++) {
      Segments segments = new Segments(program.loops().get(k), program.slots());
      most = Math.max(most, segments.slots());
      loops[k] =
          segments.loops().stream()
              .map(loop -> new Segment(loop, KernelWriter.compile(loop), null))
              .toArray(Segment[]::new);
    }
    slots = most;
    List<Segment> all = Arrays.stream(loops).flatMap(Arrays::stream).toList();
    work = all.stream().mapToDouble(Segment::work).sum();
    List<Segment> chosen = all.stream().filter(this::isWorthVectors).toList();
    double gaining = chosen.stream().mapToDouble(Segment::work).sum();
    int steps = chosen.stream().mapToInt(segment -> segment.loop.body().size()).sum();
    // The other segments must then run whole vectors too.
    untilDue = new AtomicLong(2 * gaining > work ? (long) (RUNS_TO_REPAY * steps / gaining) : 0);
  }

  private boolean isWorthVectors(Segment segment) {
    return segment.work() >= LEAST_SHARE * work && VectorArithmetic.serves(segment.loop);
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

  /** Runs the first so many lanes, and perhaps the rest of their last vector. */
  void run(double[][] memory, int lanes) {
    Vectorised fast = vectorised;
    int whole = fast == null ? 0 : (lanes + fast.width - 1) / fast.width * fast.width;
    if (lanes < FEWEST_LOOPED_LANES) {
      run(loops, memory, lanes);
    } else if (fast != null && whole <= memory[Program.TIME].length) {
      run(fast.loops, memory, whole);
    } else {
      count(lanes);
      run(loops, memory, lanes);
    }
  }

  private void count(int lanes) {
    long left = untilDue.get() > 0 ? untilDue.getAndAdd(-lanes) : 0;
    if (left > 0 && left <= lanes) {
      Thread thread = new Thread(this::vectorise, "mortensen-vectoriser");
      thread.setDaemon(true);
      thread.start();
    }
  }

  private void vectorise() {
    int width = DenseKernels.fastest().width();
    if (width > 1) {
      useVectors(width, (loop, plain) -> Vectoriser.warmed(loop, plain, width));
    }
  }

  /** Changes to the kernels that a function makes, if it makes any. */
  void useVectors(int width, BiFunction<Loop, Kernel, @Nullable VectorKernel> maker) {
    Segment[][] fast = Arrays.stream(loops).map(Segment[]::clone).toArray(Segment[][]::new);
    boolean any = false;
    for (Segment[] segments : fast) {
      for (int s = 0; s < segments.length; s++) {
        Segment plain = segments[s];
        VectorKernel vector = isWorthVectors(plain) ? maker.apply(plain.loop, plain.kernel) : null;
        segments[s] = new Segment(plain.loop, plain.kernel, vector);
        any |= vector != null;
      }
    }
    vectorised = any ? new Vectorised(fast, width) : null;
  }

  private static void run(Segment[][] loops, double[][] memory, int lanes) {
    for (Segment[] segments : loops) {
      int instances = segments[0].loop.instances();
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
