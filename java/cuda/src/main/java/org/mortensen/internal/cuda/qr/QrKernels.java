package org.mortensen.internal.cuda.qr;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.mortensen.internal.cuda.pool.DevicePool;
import org.mortensen.internal.cuda.pool.Parcel;
import org.mortensen.internal.cuda.source.KernelSource;
import org.mortensen.internal.cuda.vendor.Device;
import org.mortensen.internal.cuda.vendor.DeviceArray;
import org.mortensen.internal.cuda.vendor.DeviceMatrix;
import org.mortensen.internal.cuda.vendor.Kernel;
import org.mortensen.internal.cuda.vendor.Scope;
import org.mortensen.internal.sampling.backend.LeastSquares.Block;

/** The kernels of native-kernels/least_squares.cu on one device. */
public final class QrKernels {
  public static final String SOURCE = KernelSource.of("least_squares.cu", Map.of());
  public static final int THREADS = 256;
  static final int PANEL = 32;

  /** The size of PanelScratch. */
  public static final int PANEL_SHARED_BYTES =
      Double.BYTES * (2 * THREADS + 32 * PANEL + PANEL + PANEL * PANEL);

  private final Device device;
  private final Kernel assemble;
  private final Kernel listAddresses;
  private final Kernel extractTriangles;
  private final Kernel factorPanel;

  QrKernels(DevicePool pool, Device device) {
    this.device = device;
    Device.Module module = pool.module(device, SOURCE);
    assemble = module.kernel("assemble", THREADS, 0);
    listAddresses = module.kernel("list_addresses", THREADS, 0);
    extractTriangles = module.kernel("extract_triangles", THREADS, 0);
    factorPanel = module.kernel("factor_panel", THREADS, PANEL_SHARED_BYTES);
  }

  /** Writes rows of blocks of one shape, from row {@code first} on, to adjacent matrices. */
  void assemble(List<Block> blocks, int first, DeviceMatrix into) {
    int last = first + into.rows();
    Parcel parcel = new Parcel();
    int[] sources =
        blocks.stream()
            .flatMapToInt(block -> Arrays.stream(pack(block, first, last, parcel)))
            .toArray();
    try (Scope scope = device.enter()) {
      scope.run(
          assemble,
          assemble.blocksFor((long) blocks.size() * into.rows() * into.columns()),
          scope.upload(sources),
          scope.upload(parcel.doubles()),
          scope.upload(parcel.ints()),
          into.array(),
          blocks.size(),
          into.rows(),
          into.columns(),
          into.stride());
    }
  }

  /** Returns the addresses of {@code count} adjacent arrays. */
  DeviceArray addresses(Scope scope, DeviceArray first, int spacing, int count) {
    DeviceArray addresses = scope.doubles(count);
    scope.run(listAddresses, listAddresses.blocksFor(count), addresses, first, spacing, count);
    return addresses;
  }

  void factorPanel(Scope scope, DeviceMatrix panel, int width, DeviceArray v, DeviceArray t) {
    scope.run(factorPanel, 1, panel.array(), v, t, panel.rows(), width, panel.stride());
  }

  /** Returns the first {@code columns} rows of each of {@code count} factorised matrices. */
  List<double[]> triangles(Scope scope, DeviceMatrix first, int count, int columns) {
    int size = Math.multiplyExact(columns, first.columns());
    DeviceArray packed = scope.doubles((long) size * count);
    scope.run(
        extractTriangles,
        extractTriangles.blocksFor((long) size * count),
        first.array(),
        packed,
        count,
        first.stride(),
        columns,
        first.columns());
    double[] all = scope.downloadDoubles(packed, size * count);
    List<double[]> triangles = new ArrayList<>();
    for (int i = 0; i < count; i++) {
      triangles.add(count == 1 ? all : Arrays.copyOfRange(all, i * size, (i + 1) * size));
    }
    return triangles;
  }

  /** Returns a BlockSource. */
  private static int[] pack(Block block, int first, int last, Parcel parcel) {
    return new int[] {
      parcel.add(block.space(), first * block.spaceColumns(), last * block.spaceColumns()),
      block.spaceColumns(),
      parcel.add(block.time()),
      block.timeColumns(),
      parcel.add(block.node(), first, last),
      parcel.add(block.right(), first * block.sides(), last * block.sides())
    };
  }
}
