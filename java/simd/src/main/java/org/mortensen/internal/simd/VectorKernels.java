package org.mortensen.internal.simd;

import com.sun.management.HotSpotDiagnosticMXBean;
import java.lang.management.ManagementFactory;
import jdk.incubator.vector.DoubleVector;
import jdk.incubator.vector.VectorSpecies;

/**
 * The kernels on the Vector API. A product is cut into tiles of C whose sums stay in registers:
 * four rows by two vectors. Larger tiles are faster at best, but run at half speed whenever the JIT
 * compiler allocates their registers badly, which on JDK 17 is most of the time.
 */
final class VectorKernels implements DenseKernels {
  /**
   * At most 256 bits: wider vectors leave long scalar remainders at the sizes met here. Nor can the
   * large products alone use them: with two widths in use, JDK 17 compiles both far worse.
   */
  static final VectorSpecies<Double> S =
      DoubleVector.SPECIES_PREFERRED.length() > 4
          ? DoubleVector.SPECIES_256
          : DoubleVector.SPECIES_PREFERRED;

  static final int W = S.length();

  /** The height of a tile. */
  private static final int ROWS = 4;

  /** The depth of a panel of B that stays in the first-level cache. */
  private static final int DEPTH = 128;

  /**
   * The code in one call of {@link #sumProducts}' loop. The JIT compiler waits for hundreds of
   * calls however long they are, and until then the vectors go through the heap.
   */
  private static final int STRETCH = 32 * (2 + 2 * TERMS);

  private static final ThreadLocal<PackedProduct> PACKED =
      ThreadLocal.withInitial(PackedProduct::new);

  /** Without the optimising compiler or fused multiply-add, the API is slower than plain loops. */
  static boolean compiledToVectors() {
    if (W == 4 && System.getProperty("java.vm.info", "").startsWith("mixed mode, sharing")) {
      return true; // AVX2 implies fused multiply-add; this spares the slow management classes.
    }
    var options = ManagementFactory.getPlatformMXBean(HotSpotDiagnosticMXBean.class);
    return W > 1
        && options.getVMOption("UseFMA").getValue().equals("true")
        && options.getVMOption("TieredStopAtLevel").getValue().equals("4");
  }

  @Override
  public int width() {
    return W;
  }

  @Override
  public void multiplyAdd(
      int m,
      int n,
      int k,
      double alpha,
      double[] a,
      int aAt,
      int aRow,
      int aColumn,
      double[] b,
      int bAt,
      int bRow,
      double[] c,
      int cAt,
      int cRow) {
    if (PackedProduct.pays(m, n, k)) {
      int j = n - n % PackedProduct.COLUMNS;
      PACKED.get().multiplyAdd(m, j, k, alpha, a, aAt, aRow, aColumn, b, bAt, bRow, c, cAt, cRow);
      multiplyAdd(m, n - j, k, alpha, a, aAt, aRow, aColumn, b, bAt + j, bRow, c, cAt + j, cRow);
      return;
    }
    int rows = m - m % ROWS;
    int columns = n - n % W;
    for (int l = 0; l < k; l += DEPTH) {
      int depth = Math.min(DEPTH, k - l);
      int left = aAt + l * aColumn;
      int right = bAt + l * bRow;
      int j = 0;
      for (; j + 2 * W <= n; j += 2 * W) {
        for (int i = 0; i < rows; i += ROWS) {
          wideTile(
              depth,
              alpha,
              a,
              left + i * aRow,
              aRow,
              aColumn,
              b,
              right + j,
              bRow,
              c,
              cAt + i * cRow + j,
              cRow);
        }
      }
      for (; j < columns; j += W) {
        for (int i = 0; i < rows; i += ROWS) {
          narrowTile(
              depth,
              alpha,
              a,
              left + i * aRow,
              aRow,
              aColumn,
              b,
              right + j,
              bRow,
              c,
              cAt + i * cRow + j,
              cRow);
        }
      }
    }
    int paired = m - rows >= 2 ? n - n % (4 * W) : 0;
    for (int j = 0; j < paired; j += 4 * W) {
      flatTile(
          k,
          alpha,
          a,
          aAt + rows * aRow,
          aRow,
          aColumn,
          b,
          bAt + j,
          bRow,
          c,
          cAt + rows * cRow + j,
          cRow);
    }
    for (int i = rows; i < m; i++) {
      int done = i < rows + 2 ? paired : 0;
      if (done < columns) {
        row(
            columns - done,
            k,
            alpha,
            a,
            aAt + i * aRow,
            aColumn,
            b,
            bAt + done,
            bRow,
            c,
            cAt + i * cRow + done);
      }
    }
    if (columns < n) {
      PlainKernels.INSTANCE.multiplyAdd(
          m,
          n - columns,
          k,
          alpha,
          a,
          aAt,
          aRow,
          aColumn,
          b,
          bAt + columns,
          bRow,
          c,
          cAt + columns,
          cRow);
    }
  }

  private static void wideTile(
      int k,
      double alpha,
      double[] a,
      int aAt,
      int aRow,
      int aColumn,
      double[] b,
      int bAt,
      int bRow,
      double[] c,
      int cAt,
      int cRow) {
    DoubleVector zero = DoubleVector.zero(S);
    DoubleVector c00 = zero, c01 = zero;
    DoubleVector c10 = zero, c11 = zero;
    DoubleVector c20 = zero, c21 = zero;
    DoubleVector c30 = zero, c31 = zero;
    for (int l = 0, from = aAt, at = bAt; l < k; l++, from += aColumn, at += bRow) {
      DoubleVector b0 = DoubleVector.fromArray(S, b, at);
      DoubleVector b1 = DoubleVector.fromArray(S, b, at + W);
      DoubleVector factor = DoubleVector.broadcast(S, a[from]);
      c00 = factor.fma(b0, c00);
      c01 = factor.fma(b1, c01);
      factor = DoubleVector.broadcast(S, a[from + aRow]);
      c10 = factor.fma(b0, c10);
      c11 = factor.fma(b1, c11);
      factor = DoubleVector.broadcast(S, a[from + 2 * aRow]);
      c20 = factor.fma(b0, c20);
      c21 = factor.fma(b1, c21);
      factor = DoubleVector.broadcast(S, a[from + 3 * aRow]);
      c30 = factor.fma(b0, c30);
      c31 = factor.fma(b1, c31);
    }
    // Written out: a vector passed to a method that is not inlined goes through the heap.
    DoubleVector scale = DoubleVector.broadcast(S, alpha);
    int to = cAt;
    c00.fma(scale, DoubleVector.fromArray(S, c, to)).intoArray(c, to);
    c01.fma(scale, DoubleVector.fromArray(S, c, to + W)).intoArray(c, to + W);
    to += cRow;
    c10.fma(scale, DoubleVector.fromArray(S, c, to)).intoArray(c, to);
    c11.fma(scale, DoubleVector.fromArray(S, c, to + W)).intoArray(c, to + W);
    to += cRow;
    c20.fma(scale, DoubleVector.fromArray(S, c, to)).intoArray(c, to);
    c21.fma(scale, DoubleVector.fromArray(S, c, to + W)).intoArray(c, to + W);
    to += cRow;
    c30.fma(scale, DoubleVector.fromArray(S, c, to)).intoArray(c, to);
    c31.fma(scale, DoubleVector.fromArray(S, c, to + W)).intoArray(c, to + W);
  }

  private static void narrowTile(
      int k,
      double alpha,
      double[] a,
      int aAt,
      int aRow,
      int aColumn,
      double[] b,
      int bAt,
      int bRow,
      double[] c,
      int cAt,
      int cRow) {
    DoubleVector zero = DoubleVector.zero(S);
    DoubleVector c00 = zero;
    DoubleVector c10 = zero;
    DoubleVector c20 = zero;
    DoubleVector c30 = zero;
    for (int l = 0, from = aAt, at = bAt; l < k; l++, from += aColumn, at += bRow) {
      DoubleVector b0 = DoubleVector.fromArray(S, b, at);
      DoubleVector factor = DoubleVector.broadcast(S, a[from]);
      c00 = factor.fma(b0, c00);
      factor = DoubleVector.broadcast(S, a[from + aRow]);
      c10 = factor.fma(b0, c10);
      factor = DoubleVector.broadcast(S, a[from + 2 * aRow]);
      c20 = factor.fma(b0, c20);
      factor = DoubleVector.broadcast(S, a[from + 3 * aRow]);
      c30 = factor.fma(b0, c30);
    }
    DoubleVector scale = DoubleVector.broadcast(S, alpha);
    int to = cAt;
    c00.fma(scale, DoubleVector.fromArray(S, c, to)).intoArray(c, to);
    to += cRow;
    c10.fma(scale, DoubleVector.fromArray(S, c, to)).intoArray(c, to);
    to += cRow;
    c20.fma(scale, DoubleVector.fromArray(S, c, to)).intoArray(c, to);
    to += cRow;
    c30.fma(scale, DoubleVector.fromArray(S, c, to)).intoArray(c, to);
  }

  /** Two rows by four vectors, for the rows that are left over. */
  private static void flatTile(
      int k,
      double alpha,
      double[] a,
      int aAt,
      int aRow,
      int aColumn,
      double[] b,
      int bAt,
      int bRow,
      double[] c,
      int cAt,
      int cRow) {
    DoubleVector zero = DoubleVector.zero(S);
    DoubleVector c00 = zero, c01 = zero, c02 = zero, c03 = zero;
    DoubleVector c10 = zero, c11 = zero, c12 = zero, c13 = zero;
    for (int l = 0, from = aAt, at = bAt; l < k; l++, from += aColumn, at += bRow) {
      DoubleVector upper = DoubleVector.broadcast(S, a[from]);
      DoubleVector lower = DoubleVector.broadcast(S, a[from + aRow]);
      DoubleVector part = DoubleVector.fromArray(S, b, at);
      c00 = upper.fma(part, c00);
      c10 = lower.fma(part, c10);
      part = DoubleVector.fromArray(S, b, at + W);
      c01 = upper.fma(part, c01);
      c11 = lower.fma(part, c11);
      part = DoubleVector.fromArray(S, b, at + 2 * W);
      c02 = upper.fma(part, c02);
      c12 = lower.fma(part, c12);
      part = DoubleVector.fromArray(S, b, at + 3 * W);
      c03 = upper.fma(part, c03);
      c13 = lower.fma(part, c13);
    }
    DoubleVector scale = DoubleVector.broadcast(S, alpha);
    int to = cAt;
    c00.fma(scale, DoubleVector.fromArray(S, c, to)).intoArray(c, to);
    c01.fma(scale, DoubleVector.fromArray(S, c, to + W)).intoArray(c, to + W);
    c02.fma(scale, DoubleVector.fromArray(S, c, to + 2 * W)).intoArray(c, to + 2 * W);
    c03.fma(scale, DoubleVector.fromArray(S, c, to + 3 * W)).intoArray(c, to + 3 * W);
    to += cRow;
    c10.fma(scale, DoubleVector.fromArray(S, c, to)).intoArray(c, to);
    c11.fma(scale, DoubleVector.fromArray(S, c, to + W)).intoArray(c, to + W);
    c12.fma(scale, DoubleVector.fromArray(S, c, to + 2 * W)).intoArray(c, to + 2 * W);
    c13.fma(scale, DoubleVector.fromArray(S, c, to + 3 * W)).intoArray(c, to + 3 * W);
  }

  /** One row of C, four rows of B at a time, so that B is read in the order of its storage. */
  private void row(
      int n,
      int k,
      double alpha,
      double[] a,
      int aAt,
      int aColumn,
      double[] b,
      int bAt,
      int bRow,
      double[] c,
      int cAt) {
    int l = 0;
    for (; l + 4 <= k; l += 4) {
      int from = aAt + l * aColumn;
      DoubleVector f0 = DoubleVector.broadcast(S, alpha * a[from]);
      DoubleVector f1 = DoubleVector.broadcast(S, alpha * a[from + aColumn]);
      DoubleVector f2 = DoubleVector.broadcast(S, alpha * a[from + 2 * aColumn]);
      DoubleVector f3 = DoubleVector.broadcast(S, alpha * a[from + 3 * aColumn]);
      for (int j = 0, at = bAt + l * bRow; j < n; j += W, at += W) {
        DoubleVector sum = DoubleVector.fromArray(S, c, cAt + j);
        sum = f0.fma(DoubleVector.fromArray(S, b, at), sum);
        sum = f1.fma(DoubleVector.fromArray(S, b, at + bRow), sum);
        sum = f2.fma(DoubleVector.fromArray(S, b, at + 2 * bRow), sum);
        f3.fma(DoubleVector.fromArray(S, b, at + 3 * bRow), sum).intoArray(c, cAt + j);
      }
    }
    for (; l < k; l++) {
      axpy(n, alpha * a[aAt + l * aColumn], b, bAt + l * bRow, c, cAt);
    }
  }

  @Override
  public void multiplyVector(
      int m,
      int n,
      double alpha,
      double[] a,
      int aAt,
      int aRow,
      double[] x,
      int xAt,
      double[] y,
      int yAt) {
    int i = 0;
    for (; i + 4 <= m; i += 4) {
      fourRows(n, alpha, a, aAt + i * aRow, aRow, x, xAt, y, yAt + i);
    }
    for (; i < m; i++) {
      y[yAt + i] += alpha * dot(n, a, aAt + i * aRow, x, xAt);
    }
  }

  private static void fourRows(
      int n,
      double alpha,
      double[] a,
      int aAt,
      int aRow,
      double[] x,
      int xAt,
      double[] y,
      int yAt) {
    DoubleVector s0 = DoubleVector.zero(S);
    DoubleVector s1 = s0, s2 = s0, s3 = s0;
    int j = 0;
    for (; j + W <= n; j += W) {
      DoubleVector part = DoubleVector.fromArray(S, x, xAt + j);
      s0 = part.fma(DoubleVector.fromArray(S, a, aAt + j), s0);
      s1 = part.fma(DoubleVector.fromArray(S, a, aAt + aRow + j), s1);
      s2 = part.fma(DoubleVector.fromArray(S, a, aAt + 2 * aRow + j), s2);
      s3 = part.fma(DoubleVector.fromArray(S, a, aAt + 3 * aRow + j), s3);
    }
    y[yAt] += alpha * (s0.lane(0) + s0.lane(1) + (W == 4 ? s0.lane(2) + s0.lane(3) : 0));
    y[yAt + 1] += alpha * (s1.lane(0) + s1.lane(1) + (W == 4 ? s1.lane(2) + s1.lane(3) : 0));
    y[yAt + 2] += alpha * (s2.lane(0) + s2.lane(1) + (W == 4 ? s2.lane(2) + s2.lane(3) : 0));
    y[yAt + 3] += alpha * (s3.lane(0) + s3.lane(1) + (W == 4 ? s3.lane(2) + s3.lane(3) : 0));
    for (; j < n; j++) {
      for (int i = 0; i < 4; i++) {
        y[yAt + i] += alpha * a[aAt + i * aRow + j] * x[xAt + j];
      }
    }
  }

  @Override
  public void combine(
      int n, double[] weights, int[] starts, int from, int to, double[] x, double[] y, int yAt) {
    int j = 0;
    for (; j + 5 * W <= n; j += 5 * W) {
      combineFive(weights, starts, from, to, x, j, y, yAt + j);
    }
    for (; j + W <= n; j += W) {
      DoubleVector sum = DoubleVector.zero(S);
      for (int k = from; k < to; k++) {
        sum =
            DoubleVector.broadcast(S, weights[k])
                .fma(DoubleVector.fromArray(S, x, starts[k] + j), sum);
      }
      sum.intoArray(y, yAt + j);
    }
    PlainKernels.combineRest(j, n, weights, starts, from, to, x, y, yAt);
  }

  private static void combineFive(
      double[] weights, int[] starts, int from, int to, double[] x, int xAt, double[] y, int yAt) {
    DoubleVector s0 = DoubleVector.zero(S);
    DoubleVector s1 = s0, s2 = s0, s3 = s0, s4 = s0;
    for (int k = from; k < to; k++) {
      DoubleVector weight = DoubleVector.broadcast(S, weights[k]);
      int at = starts[k] + xAt;
      s0 = weight.fma(DoubleVector.fromArray(S, x, at), s0);
      s1 = weight.fma(DoubleVector.fromArray(S, x, at + W), s1);
      s2 = weight.fma(DoubleVector.fromArray(S, x, at + 2 * W), s2);
      s3 = weight.fma(DoubleVector.fromArray(S, x, at + 3 * W), s3);
      s4 = weight.fma(DoubleVector.fromArray(S, x, at + 4 * W), s4);
    }
    s0.intoArray(y, yAt);
    s1.intoArray(y, yAt + W);
    s2.intoArray(y, yAt + 2 * W);
    s3.intoArray(y, yAt + 3 * W);
    s4.intoArray(y, yAt + 4 * W);
  }

  @Override
  public void addLaneProducts(
      int lanes,
      double alpha,
      double[][] a,
      int[] from,
      double[] x,
      int xAt,
      int[] to,
      double[] y,
      int yAt) {
    DoubleVector factor = DoubleVector.broadcast(S, alpha);
    for (int k = 0; k < a.length; k++) {
      double[] entry = a[k];
      int source = xAt + from[k] * lanes;
      int target = yAt + to[k] * lanes;
      int lane = 0;
      for (; lane + W <= lanes; lane += W) {
        DoubleVector.fromArray(S, entry, lane)
            .mul(factor)
            .fma(
                DoubleVector.fromArray(S, x, source + lane),
                DoubleVector.fromArray(S, y, target + lane))
            .intoArray(y, target + lane);
      }
      for (; lane < lanes; lane++) {
        y[target + lane] += alpha * entry[lane] * x[source + lane];
      }
    }
  }

  @Override
  public void addLaneForm(
      int lanes,
      double[] a,
      int[] from,
      double[] x,
      int xAt,
      int[] to,
      double[] y,
      int yAt,
      double[] sums) {
    int lane = 0;
    for (; lane + W <= lanes; lane += W) {
      DoubleVector sum = DoubleVector.zero(S);
      for (int k = 0; k < a.length; k++) {
        int target = to[k] * lanes + lane;
        DoubleVector product =
            DoubleVector.fromArray(S, x, xAt + from[k] * lanes + lane)
                .mul(DoubleVector.broadcast(S, a[k]));
        product.add(DoubleVector.fromArray(S, y, yAt + target)).intoArray(y, yAt + target);
        sum = product.mul(DoubleVector.fromArray(S, x, xAt + target)).add(sum);
      }
      sum.intoArray(sums, lane);
    }
    PlainKernels.addLaneFormFrom(lane, lanes, a, from, x, xAt, to, y, yAt, sums);
  }

  @Override
  public void sumProducts(int[] code, double[] memory) {
    for (int from = 0; from < code.length; from += STRETCH) {
      sumProducts(code, from, Math.min(code.length, from + STRETCH), memory);
    }
  }

  private static void sumProducts(int[] code, int from, int to, double[] memory) {
    for (int lane = 0; lane < LANES; lane += W) {
      for (int at = from; at < to; at += 2 + 2 * TERMS) {
        DoubleVector sum = DoubleVector.fromArray(S, memory, code[at + 1] + lane);
        sum =
            DoubleVector.fromArray(S, memory, code[at + 2] + lane)
                .fma(DoubleVector.fromArray(S, memory, code[at + 3] + lane), sum);
        sum =
            DoubleVector.fromArray(S, memory, code[at + 4] + lane)
                .fma(DoubleVector.fromArray(S, memory, code[at + 5] + lane), sum);
        sum =
            DoubleVector.fromArray(S, memory, code[at + 6] + lane)
                .fma(DoubleVector.fromArray(S, memory, code[at + 7] + lane), sum);
        sum =
            DoubleVector.fromArray(S, memory, code[at + 8] + lane)
                .fma(DoubleVector.fromArray(S, memory, code[at + 9] + lane), sum);
        sum.intoArray(memory, code[at] + lane);
      }
    }
  }

  @Override
  public void axpy(int n, double alpha, double[] x, int xAt, double[] y, int yAt) {
    DoubleVector factor = DoubleVector.broadcast(S, alpha);
    int i = 0;
    for (; i + W <= n; i += W) {
      factor
          .fma(DoubleVector.fromArray(S, x, xAt + i), DoubleVector.fromArray(S, y, yAt + i))
          .intoArray(y, yAt + i);
    }
    for (; i < n; i++) {
      y[yAt + i] += alpha * x[xAt + i];
    }
  }

  @Override
  public double dot(int n, double[] x, int xAt, double[] y, int yAt) {
    DoubleVector even = DoubleVector.zero(S);
    DoubleVector odd = even;
    int i = 0;
    for (; i + 2 * W <= n; i += 2 * W) {
      even = DoubleVector.fromArray(S, x, xAt + i).fma(DoubleVector.fromArray(S, y, yAt + i), even);
      odd =
          DoubleVector.fromArray(S, x, xAt + i + W)
              .fma(DoubleVector.fromArray(S, y, yAt + i + W), odd);
    }
    // Lane by lane: reduceLanes may add in another order once it is compiled.
    DoubleVector both = even.add(odd);
    double sum = both.lane(0) + both.lane(1) + (W == 4 ? both.lane(2) + both.lane(3) : 0);
    for (; i < n; i++) {
      sum += x[xAt + i] * y[yAt + i];
    }
    return sum;
  }
}
