package org.mortensen.internal.cuda.qr;

import java.util.Arrays;
import java.util.List;
import java.util.function.ObjIntConsumer;
import org.mortensen.internal.cuda.pool.DevicePool;
import org.mortensen.internal.cuda.pool.Parcel;
import org.mortensen.internal.cuda.vendor.Cublas;
import org.mortensen.internal.cuda.vendor.Device;
import org.mortensen.internal.cuda.vendor.DeviceArray;
import org.mortensen.internal.cuda.vendor.DeviceInfo;
import org.mortensen.internal.cuda.vendor.DeviceMatrix;
import org.mortensen.internal.cuda.vendor.Scope;
import org.mortensen.internal.sampling.backend.LeastSquares.Block;

/**
 * QR of many small blocks of one shape, in one cuBLAS call. It factorises all of [A B]: the
 * reflectors that come from the columns of B touch only rows that are not wanted.
 *
 * <p>That routine sums squares without scaling them. Where A lacks rank, what is left of its later
 * columns shrinks by the rounding unit at each step, until the squares underflow and the reflectors
 * are no longer orthogonal. So each block gets the rows of a tiny multiple of the identity below
 * it. No earlier reflector touches a column's own such row, which thus bounds its norm from below.
 */
record BatchedQr(DevicePool pool, List<Block> blocks, ObjIntConsumer<double[]> sink)
    implements DevicePool.Work {
  /** The multiplications of one call, which keep it well under a second. */
  private static final double WORK_AT_ONCE = 2e10;

  /**
   * The routine is unblocked, and gives each matrix one warp. In PyTorch's measurements it beats
   * one blocked factorisation after another up to so many rows.
   */
  private static final int MOST_ROWS = 256;

  /** The multiplications of one matrix, which are those of a square one of that height. */
  private static final double MOST_WORK = 1 << 24;

  /** The multiple of the identity. Its square is far above underflow. */
  private static final double FLOOR = 1e-100;

  /**
   * The range for the largest entry of a column of either factor of A. Their products then dwarf
   * the floor by more than the rounding unit, and their squares do not overflow.
   */
  private static final double SMALLEST = 1e-30;

  private static final double LARGEST = 1e50;

  /** A wide block is no case for this: the floor would fill rows of R that must stay zero. */
  static boolean suits(Block block) {
    double rows = block.rows() + block.columns();
    double width = block.columns() + block.sides();
    return block.rows() >= block.columns()
        && rows <= MOST_ROWS
        && rows * width * Math.min(rows, width) <= MOST_WORK
        && inRange(block.space(), block.spaceColumns())
        && inRange(block.time(), block.timeColumns());
  }

  private static boolean inRange(double[] matrix, int columns) {
    double[] largest = new double[columns];
    for (int at = 0; at < matrix.length; at++) {
      largest[at % columns] = Math.max(largest[at % columns], Math.abs(matrix[at]));
    }
    return Arrays.stream(largest).allMatch(x -> x == 0 || (x >= SMALLEST && x <= LARGEST));
  }

  /** Appends the floor's rows. Their time factors are an identity, appended as further nodes. */
  private static Block floored(Block block) {
    int rows = block.rows() + block.columns();
    int times = block.timeColumns();
    int nodes = block.time().length / times;
    double[] space = Arrays.copyOf(block.space(), rows * block.spaceColumns());
    double[] time = Arrays.copyOf(block.time(), (nodes + times) * times);
    int[] node = Arrays.copyOf(block.node(), rows);
    for (int column = 0; column < block.columns(); column++) {
      int row = block.rows() + column;
      int k = column % times;
      space[row * block.spaceColumns() + column / times] = FLOOR;
      time[(nodes + k) * times + k] = 1;
      node[row] = nodes + k;
    }
    double[] right = Arrays.copyOf(block.right(), rows * block.sides());
    return new Block(space, block.spaceColumns(), time, times, node, right, block.sides());
  }

  @Override
  public int capacity(DeviceInfo device, long usableBytes, int from) {
    Block block = floored(blocks.get(0));
    long width = (long) block.columns() + block.sides();
    long matrix = block.rows() * width;
    long sent = block.rows() * (block.spaceColumns() + block.sides() + 1L) + block.time().length;
    long returned = block.columns() * width;
    long byMemory = usableBytes / (Double.BYTES * (matrix + sent + returned + width + 8));
    long byHeap = Parcel.LIMIT / Math.max(sent, returned);
    long byTime = (long) (WORK_AT_ONCE / ((double) matrix * Math.min(block.rows(), width)));
    return (int) Math.min(Math.min(byMemory, byHeap), byTime);
  }

  @Override
  public void run(Device device, int from, int to, Runnable checkpoint) {
    QrKernels kernels = new QrKernels(pool, device);
    Cublas cublas = device.cublas();
    int count = to - from;
    int columns = blocks.get(0).columns();
    int rows = blocks.get(0).rows() + columns;
    int width = columns + blocks.get(0).sides();
    List<double[]> triangles;
    try (Scope scope = device.enter()) {
      DeviceArray matrices = scope.doubles((long) rows * width * count);
      DeviceMatrix first = new DeviceMatrix(matrices, rows, width, rows);
      kernels.assemble(
          blocks.subList(from, to).stream().map(BatchedQr::floored).toList(), 0, first);
      cublas.factorBatch(
          kernels.addresses(scope, matrices, rows * width, count),
          kernels.addresses(scope, scope.doubles((long) width * count), width, count),
          rows,
          width,
          count);
      triangles = kernels.triangles(scope, first, count, columns);
    }
    for (int i = 0; i < count; i++) {
      sink.accept(triangles.get(i), from + i);
    }
  }
}
