package org.mortensen.internal.fit;

import java.util.Locale;
import org.mortensen.run.BadInputException;

/** The sizes past which a fit is refused, rather than left to exhaust the memory. */
final class FitLimits {
  /** The most entries of one dense matrix: 800 MB. */
  private static final double DENSE_ENTRIES = 1e8;

  /** The most pairs of a sample and a term in one system of rows. */
  private static final double SPARSE_ENTRIES = 1e7;

  /** The most penalised coefficients of a LASSO, whose Gram matrix is dense. */
  private static final double LASSO_COLUMNS = 4000;

  /** The first cross with the terms T_2(x) T_1(y), which tie all Hessian rows together. */
  private static final int FIRST_CONNECTED_CROSS = 5;

  /** The multiplications of a direct fit from which the fit of pairs is the quicker. */
  private static final double DIRECT_WORK = 2e10;

  /** The most products of a pair and a term. Each takes some seven entries in the blocks. */
  private static final double PAIRED_ENTRIES = 2.5e7;

  /** The most numbers in the Hessians of all samples of a fit of pairs: 4 GB. */
  private static final double SAMPLED_NUMBERS = 0x1p29;

  private FitLimits() {}

  /** Returns whether the Hessian rows form one block, and that is too large to factorise. */
  static boolean pastDirectFit(FitSettings settings, int samples) {
    HyperbolicCross cross = settings.cross();
    if (cross.index() < FIRST_CONNECTED_CROSS) {
      return false;
    }
    double rows = (double) samples * SampleRows.of(cross.dimension(), settings.weights()).count();
    return Math.max(rows, cross.size()) * cross.size() * cross.size() > DIRECT_WORK;
  }

  static void requirePaired(Terms terms, int nodes, int pairs) {
    double n = terms.dimension();
    require((double) pairs * terms.size(), PAIRED_ENTRIES, "products of a pair and a polynomial");
    require((2.0 * pairs + 1) * nodes * n * n, SAMPLED_NUMBERS, "numbers in its samples");
    denseEntries((double) nodes * terms.size());
  }

  /**
   * Returns the most terms of each parity that a search may choose. A solve takes n^3 operations a
   * step, and at n = 40 this many terms keep an evaluation a hundred times as quick.
   */
  static double grownTerms(int n, int pairs) {
    return Math.min(Math.max(1000, 2.0 * n * n), PAIRED_ENTRIES / 4 / pairs);
  }

  /** Returns the length of an array for so many entries. */
  static int denseEntries(double entries) {
    require(entries, DENSE_ENTRIES, "entries in one matrix");
    return (int) entries;
  }

  /** Checks a system of so many samples, time polynomials and right sides. */
  static void requireSystem(FitSettings settings, double samples, int timeColumns, int sides) {
    HyperbolicCross cross = settings.cross();
    Weights weights = settings.weights();
    double n = cross.dimension();
    double columns = (double) cross.size() * timeColumns;
    require(samples * cross.size(), SPARSE_ENTRIES, "pairs of a sample and a polynomial");
    denseEntries(columns * sides);
    double coupling =
        samples * (Math.signum(weights.value()) + Math.signum(weights.gradient()) * n);
    double rows = coupling + samples * Math.signum(weights.hessian()) * n * (n + 1) / 2;
    double whole = Math.max(columns * columns, rows * cross.size());
    double free = weights.hessian() > 0 ? (n + 1) * timeColumns : columns;
    boolean splits = weights.hessian() == 0 || cross.index() < FIRST_CONNECTED_CROSS;
    denseEntries(splits ? Math.min(whole, coupling * Math.max(coupling, free)) : whole);
    if (settings.penalty().kind() == Penalty.Kind.LASSO && settings.penalty().strength() > 0) {
      double penalised = 0;
      for (int term = 0; term < cross.size(); term++) {
        penalised += Penalty.actsOn(cross, term) ? timeColumns : 0;
      }
      require(penalised, LASSO_COLUMNS, "coefficients under the LASSO");
      denseEntries(columns * (sides + penalised));
    }
  }

  private static void require(double size, double limit, String what) {
    if (size > limit) {
      throw new BadInputException(
          String.format(
              Locale.ROOT,
              "the fit needs %,.0f %s, and the limit is %,.0f: lower cross, time_degree,"
                  + " time_nodes or space_samples in [method.polynomial], or use the method exact",
              size,
              what,
              limit));
    }
  }
}
