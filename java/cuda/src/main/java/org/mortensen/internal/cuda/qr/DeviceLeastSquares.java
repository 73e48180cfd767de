package org.mortensen.internal.cuda.qr;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.mortensen.internal.cuda.pool.DevicePool;
import org.mortensen.internal.sampling.backend.LeastSquares;

/** Sorts blocks by shape, and gives each shape to the QR that suits it. */
public final class DeviceLeastSquares implements LeastSquares {
  private final DevicePool pool;

  private record Shape(int rows, int columns, int sides) {}

  public DeviceLeastSquares(DevicePool pool) {
    this.pool = pool;
  }

  @Override
  public List<double[]> triangularise(List<Block> blocks) {
    double[][] triangles = new double[blocks.size()][];
    Map<Shape, List<Integer>> groups = new LinkedHashMap<>();
    List<Integer> large = new ArrayList<>();
    for (int i = 0; i < blocks.size(); i++) {
      Block block = blocks.get(i);
      if (block.rows() == 0 || block.columns() == 0) {
        triangles[i] = new double[block.columns() * (block.columns() + block.sides())];
      } else if (BatchedQr.suits(block)) {
        Shape shape = new Shape(block.rows(), block.columns(), block.sides());
        groups.computeIfAbsent(shape, unused -> new ArrayList<>()).add(i);
      } else {
        large.add(i);
      }
    }
    for (List<Integer> group : groups.values()) {
      List<Block> small = group.stream().map(blocks::get).toList();
      pool.share(small.size(), new BatchedQr(pool, small, (r, i) -> triangles[group.get(i)] = r));
    }
    List<Block> rest = large.stream().map(blocks::get).toList();
    pool.share(rest.size(), new BlockedQr(pool, rest, (r, i) -> triangles[large.get(i)] = r));
    return List.of(triangles);
  }
}
