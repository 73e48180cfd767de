package org.mortensen.internal.cuda.qr;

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
 */
record BatchedQr(DevicePool pool, List<Block> blocks, ObjIntConsumer<double[]> sink)
    implements DevicePool.Work {
  /** The multiplications of one call, which keep it well under a second. */
  private static final double WORK_AT_ONCE = 2e10;

  @Override
  public int capacity(DeviceInfo device, long usableBytes, int from) {
    Block block = blocks.get(0);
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
    int rows = blocks.get(0).rows();
    int columns = blocks.get(0).columns();
    int width = columns + blocks.get(0).sides();
    List<double[]> triangles;
    try (Scope scope = device.enter()) {
      DeviceArray matrices = scope.doubles((long) rows * width * count);
      DeviceMatrix first = new DeviceMatrix(matrices, rows, width, rows);
      kernels.assemble(blocks.subList(from, to), 0, first);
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
