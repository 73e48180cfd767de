package org.mortensen.internal.cuda.source;

import org.mortensen.internal.cuda.vendor.DeviceException;
import org.mortensen.internal.model.Model;
import org.mortensen.internal.model.Order;
import org.mortensen.internal.model.Program;

/**
 * How the solves of one model are laid out on a device. The kernels assert these sizes against
 * their own structs, so a difference is a compile error.
 *
 * @param side a team is a square of this many threads a side: 1, or a whole block
 * @param tile each thread sums a square of this many entries a side in the Riccati product
 * @param resident whether the matrices of a Riccati step stay in registers or shared memory
 * @param lanes the nodes at which a team evaluates the model at once
 * @param slots the memory of one lane
 * @param nodeDoubles the workspace of a solve for each node of its grid
 * @param headDoubles the rest of its workspace
 */
public record KernelShape(
    int side,
    int tile,
    boolean resident,
    int lanes,
    int slots,
    int sharedBytes,
    long nodeDoubles,
    long headDoubles) {

  private static final int WARP = 32;

  /** Up to these sizes, the matrices and the model's slots fit in one thread's registers. */
  public static final int THREAD_STATES = 4;

  private static final int THREAD_INSTRUCTIONS = 2000;
  private static final int SMALL_BLOCK_STATES = 24;
  private static final int LARGEST_TILE = 5;
  private static final int SLAB = 16;

  /** A large model is evaluated at fewer nodes at once, to keep its slots within 128 MB. */
  private static final int SLOT_DOUBLES = 1 << 24;

  static KernelShape of(Model model, ModelBlocks blocks, int sharedLimit) {
    long n = model.states();
    long m = model.disturbances();
    Program hessian = model.program(Order.HESSIAN);
    boolean alone = n <= THREAD_STATES && instructions(hessian) <= THREAD_INSTRUCTIONS;
    int side = alone ? 1 : n <= SMALL_BLOCK_STATES ? 8 : 16;
    int tile = (int) ceiling(n, side * ceiling(n, (long) side * LARGEST_TILE));
    int slots =
        Math.max(model.program(Order.JACOBIAN).slots(), hessian.slots())
            + model.disturbances()
            + model.outputs();
    int lanes = Math.min(side * side, Math.max(WARP, SLOT_DOUBLES / slots / WARP * WARP));

    long matrices = n * n + n * (n | 1) + m * n + blocks.denseRows().length * n + 2;
    long always = side * side + side + 3 * n + m + 1;
    boolean resident = alone || Double.BYTES * (always + matrices) <= sharedLimit;
    long shared = Double.BYTES * (always + (resident ? matrices : 2L * SLAB * tile * side));
    long node = 11 * n + 1 + Math.max(1, blocks.c().end()) + Math.max(1, blocks.b().end()) + n * n;
    long head = 5 * n * n + 3 * n + (alone ? 1 : (long) slots * lanes) + (resident ? 1 : matrices);
    if ((!alone && shared > sharedLimit) || head + node > Integer.MAX_VALUE / Double.BYTES) {
      throw new DeviceException("the model is too large for the kernels");
    }
    return new KernelShape(
        side, tile, resident, lanes, slots, alone ? 0 : (int) shared, node, head);
  }

  /** Returns the threads of a block. */
  public int threads() {
    return side == 1 ? WARP : side * side;
  }

  /** Returns how many solves a block holds. Their workspaces are interleaved. */
  public int solvesInBlock() {
    return side == 1 ? WARP : 1;
  }

  /** Returns the steps that a program takes. */
  static long instructions(Program program) {
    return program.loops().stream()
        .mapToLong(loop -> (long) loop.instances() * loop.body().size())
        .sum();
  }

  private static long ceiling(long dividend, long divisor) {
    return (dividend + divisor - 1) / divisor;
  }
}
