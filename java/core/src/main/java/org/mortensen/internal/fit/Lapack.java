package org.mortensen.internal.fit;

import dev.ludovic.netlib.lapack.LAPACK;
import dev.ludovic.netlib.lapack.NativeLAPACK;
import java.util.ArrayList;
import java.util.List;
import java.util.logging.Filter;
import java.util.logging.Logger;
import org.jspecify.annotations.Nullable;
import org.netlib.util.intW;

/**
 * The few LAPACK routines that the fit needs: native where the system has a library, in Java
 * otherwise. A matrix of m rows, stored by columns, is passed as its row-major transpose.
 *
 * <p>The Java routines end the process on an illegal argument, so every size is derived here from a
 * matrix, and an empty one never reaches them.
 */
public final class Lapack {
  private static final int BLOCK = 64;

  /** Room for the triangular factor that newer versions of LAPACK keep in their workspace. */
  private static final int SPARE = (BLOCK + 1) * BLOCK;

  private final LAPACK library;

  Lapack(LAPACK library) {
    this.library = library;
    // The Java dlamch fills static fields on its first call, without a lock.
    library.dlamch("E");
  }

  /** Returns whether the system's own LAPACK could be loaded. */
  public static boolean isNative() {
    return installed().library instanceof NativeLAPACK;
  }

  /** Returns the best implementation. The first call loads it, which takes a noticeable time. */
  static Lapack installed() {
    return Installed.INSTANCE;
  }

  /** Factors A P = Q R in place; {@code order} receives the column of A behind each of R. */
  double[] pivotedQr(Matrix byColumns, int[] order) {
    int m = byColumns.columns;
    int n = byColumns.rows;
    double[] tau = new double[Math.min(m, n)];
    if (tau.length > 0) {
      double[] work = new double[(BLOCK + 2) * (n + 1)];
      intW info = new intW(0);
      library.dgeqp3(m, n, byColumns.data, m, order, tau, work, work.length, info);
      check("dgeqp3", info);
    }
    for (int j = 0; j < n; j++) {
      order[j] = tau.length > 0 ? order[j] - 1 : j;
    }
    return tau;
  }

  /** Factors A = Q R in place, and returns the factors of the reflections. */
  double[] qr(Matrix byColumns) {
    int m = byColumns.columns;
    int n = byColumns.rows;
    double[] tau = new double[Math.min(m, n)];
    if (tau.length > 0) {
      double[] work = new double[BLOCK * n];
      intW info = new intW(0);
      library.dgeqrf(m, n, byColumns.data, m, tau, work, work.length, info);
      check("dgeqrf", info);
    }
    return tau;
  }

  /** Factors an upper trapezoid as [U 0] Z in place, and returns the factors of Z. */
  double[] rz(Matrix byColumns) {
    int m = byColumns.columns;
    int n = byColumns.rows;
    double[] tau = new double[m];
    if (m > 0 && m < n) {
      double[] work = new double[BLOCK * m];
      intW info = new intW(0);
      library.dtzrzf(m, n, byColumns.data, m, tau, work, work.length, info);
      check("dtzrzf", info);
    }
    return tau;
  }

  /** Returns Q'B for a row-major B, with the first {@code count} reflections of a QR. */
  Matrix applyQTransposed(Matrix factored, double[] tau, int count, Matrix b) {
    int m = factored.columns;
    requireFit(b.rows == m && count <= tau.length);
    Matrix c = b.transposed();
    if (count > 0 && b.columns > 0) {
      double[] work = new double[BLOCK * b.columns + SPARE];
      intW info = new intW(0);
      library.dormqr(
          "L", "T", m, b.columns, count, factored.data, m, tau, c.data, m, work, work.length, info);
      check("dormqr", info);
    }
    return c.transposed();
  }

  /** Returns Z B or Z'B for a row-major B. */
  Matrix applyZ(Matrix factored, double[] tau, boolean transposed, Matrix b) {
    int m = factored.columns;
    int n = factored.rows;
    requireFit(b.rows == n && m == tau.length);
    Matrix c = b.transposed();
    if (m > 0 && m < n && b.columns > 0) {
      double[] work = new double[BLOCK * b.columns + SPARE];
      intW info = new intW(0);
      library.dormrz(
          "L",
          transposed ? "T" : "N",
          n,
          b.columns,
          m,
          n - m,
          factored.data,
          m,
          tau,
          c.data,
          n,
          work,
          work.length,
          info);
      check("dormrz", info);
    }
    return c.transposed();
  }

  private static void requireFit(boolean fits) {
    if (!fits) {
      throw new IllegalArgumentException("the reflections do not fit the matrix");
    }
  }

  private static void check(String routine, intW info) {
    if (info.val != 0) {
      throw new IllegalStateException(routine + " refused argument " + -info.val);
    }
  }

  private static final class Installed {
    static final Lapack INSTANCE = loadQuietly();

    /** The loader logs a warning when it falls back to Java, which is no fault here. */
    private static Lapack loadQuietly() {
      List<Runnable> restore = new ArrayList<>();
      for (String name : List.of("InstanceBuilder", "JNILAPACK")) {
        Logger logger = Logger.getLogger("dev.ludovic.netlib.lapack." + name);
        @Nullable Filter filter = logger.getFilter();
        restore.add(() -> logger.setFilter(filter));
        logger.setFilter(entry -> false);
      }
      try {
        return new Lapack(LAPACK.getInstance());
      } finally {
        restore.forEach(Runnable::run);
      }
    }
  }
}
