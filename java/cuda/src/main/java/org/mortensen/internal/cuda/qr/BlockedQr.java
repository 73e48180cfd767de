package org.mortensen.internal.cuda.qr;

import static org.mortensen.internal.cuda.qr.QrKernels.PANEL;

import java.util.List;
import java.util.function.ObjIntConsumer;
import org.mortensen.internal.cuda.pool.DevicePool;
import org.mortensen.internal.cuda.pool.Parcel;
import org.mortensen.internal.cuda.vendor.Cublas;
import org.mortensen.internal.cuda.vendor.Device;
import org.mortensen.internal.cuda.vendor.DeviceArray;
import org.mortensen.internal.cuda.vendor.DeviceException;
import org.mortensen.internal.cuda.vendor.DeviceInfo;
import org.mortensen.internal.cuda.vendor.DeviceMatrix;
import org.mortensen.internal.cuda.vendor.Scope;
import org.mortensen.internal.sampling.backend.LeastSquares.Block;

/**
 * Blocked Householder QR of large blocks, one at a time. A kernel factorises a panel as Q = I - V T
 * V', and three products apply Q' to the columns after it. A tall block passes through in strips of
 * rows, each factorised under the triangle of those before, so it never has to fit in memory.
 */
record BlockedQr(DevicePool pool, List<Block> blocks, ObjIntConsumer<double[]> sink)
    implements DevicePool.Work {
  /** A panel of this many rows takes one block of threads some tens of milliseconds. */
  private static final int LONGEST_STRIP = 1 << 15;

  @Override
  public int capacity(DeviceInfo device, long usableBytes, int from) {
    return 1;
  }

  @Override
  public void run(Device device, int from, int to, Runnable checkpoint) {
    Block block = blocks.get(from);
    for (int strip = strip(device, block); ; strip /= 2) {
      try {
        sink.accept(triangle(device, block, strip, checkpoint), from);
        return;
      } catch (DeviceException e) {
        if (e.kind() != DeviceException.Kind.OUT_OF_MEMORY || strip <= PANEL) {
          throw e;
        }
      }
    }
  }

  /** Returns how many rows fit under the triangle. */
  private static int strip(Device device, Block block) {
    long sent = block.spaceColumns() + block.sides() + 1L;
    long row = block.columns() + block.sides() + PANEL + sent;
    try (Scope scope = device.enter()) {
      long byMemory = scope.usableBytes() / (Double.BYTES * row) - 2L * block.columns();
      long wanted = Math.min(Math.min(LONGEST_STRIP, block.rows()), Parcel.LIMIT / sent);
      return (int) Math.max(PANEL, Math.min(wanted, byMemory));
    }
  }

  private double[] triangle(Device device, Block block, int strip, Runnable checkpoint) {
    QrKernels kernels = new QrKernels(pool, device);
    Cublas cublas = device.cublas();
    int columns = block.columns();
    int width = columns + block.sides();
    int stride = Math.min(block.rows(), columns + strip);
    try (Scope scope = device.enter()) {
      DeviceArray array = scope.doubles((long) stride * width);
      Panels panels = new Panels(scope, kernels, cublas, stride, width);
      for (int done = 0; done < block.rows(); ) {
        int kept = done == 0 ? 0 : columns;
        int taken = Math.min(block.rows() - done, stride - kept);
        DeviceMatrix matrix = new DeviceMatrix(array, kept + taken, width, stride);
        kernels.assemble(List.of(block), done, matrix.from(kept, 0));
        int diagonal = Math.min(columns, matrix.rows());
        for (int j = 0; j < diagonal; j += PANEL) {
          checkpoint.run();
          panels.eliminate(matrix.from(j, j), Math.min(PANEL, diagonal - j));
        }
        done += taken;
      }
      DeviceMatrix whole = new DeviceMatrix(array, stride, width, stride);
      return kernels.triangles(scope, whole, 1, columns).get(0);
    }
  }

  /** The workspace of the panel steps. */
  private static final class Panels {
    private final Scope scope;
    private final QrKernels kernels;
    private final Cublas cublas;
    private final DeviceArray reflectors;
    private final DeviceArray factor;
    private final DeviceArray products;

    Panels(Scope scope, QrKernels kernels, Cublas cublas, int rows, int columns) {
      this.scope = scope;
      this.kernels = kernels;
      this.cublas = cublas;
      reflectors = scope.doubles((long) rows * PANEL);
      factor = scope.doubles((long) PANEL * PANEL);
      products = scope.doubles(2L * PANEL * columns);
    }

    /** Clears the first {@code width} columns below the diagonal: C = C - V (T' (V' C)). */
    void eliminate(DeviceMatrix matrix, int width) {
      kernels.factorPanel(scope, matrix, width, reflectors, factor);
      DeviceMatrix rest = matrix.from(0, width);
      if (rest.columns() > 0) {
        DeviceMatrix v = new DeviceMatrix(reflectors, matrix.rows(), width, matrix.rows());
        DeviceMatrix t = new DeviceMatrix(factor, width, width, PANEL);
        DeviceMatrix projected = new DeviceMatrix(products, width, rest.columns(), PANEL);
        DeviceMatrix weighted =
            new DeviceMatrix(
                products.from((long) PANEL * rest.columns()), width, rest.columns(), PANEL);
        cublas.transposedProduct(v, rest, projected);
        cublas.transposedProduct(t, projected, weighted);
        cublas.subtractProduct(v, weighted, rest);
      }
    }
  }
}
