package org.mortensen.internal.cuda.qr;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.mortensen.internal.cuda.pool.DevicePool;
import org.mortensen.internal.sampling.backend.LeastSquares;

/** Sorts blocks by shape, and gives each shape to the QR that suits it. */
public final class DeviceLeastSquares implements LeastSquares {
  /** The multiplications up to which even a lone block is better off in the batched call. */
  private static final double SMALL = 1 << 24;

  /** With many of a shape, the batched call fills the device, and suits blocks this much larger. */
  private static final int CROWD = 32;

  private final DevicePool pool;

  private record Shape(int rows, int columns, int sides) {
    boolean suitsBatch(int count) {
      double width = columns + sides;
      return rows * width * Math.min(rows, width) <= SMALL * Math.min(count, CROWD);
    }
  }

  public DeviceLeastSquares(DevicePool pool) {
    this.pool = pool;
  }

  @Override
  public List<double[]> triangularise(List<Block> blocks) {
    double[][] triangles = new double[blocks.size()][];
    Map<Shape, List<Integer>> groups = new LinkedHashMap<>();
    for (int i = 0; i < blocks.size(); i++) {
      Block block = blocks.get(i);
      if (block.rows() == 0 || block.columns() == 0) {
        triangles[i] = new double[block.columns() * (block.columns() + block.sides())];
      } else {
        Shape shape = new Shape(block.rows(), block.columns(), block.sides());
        groups.computeIfAbsent(shape, unused -> new ArrayList<>()).add(i);
      }
    }
    List<Integer> large = new ArrayList<>();
    groups.forEach(
        (shape, group) -> {
          if (shape.suitsBatch(group.size())) {
            List<Block> small = group.stream().map(blocks::get).toList();
            pool.share(
                small.size(), new BatchedQr(pool, small, (r, i) -> triangles[group.get(i)] = r));
          } else {
            large.addAll(group);
          }
        });
    List<Block> rest = large.stream().map(blocks::get).toList();
    pool.share(rest.size(), new BlockedQr(pool, rest, (r, i) -> triangles[large.get(i)] = r));
    return List.of(triangles);
  }
}
