package org.mortensen.internal.fit;

import java.util.Arrays;

/**
 * The matrix of a fit of pairs, as one small dense block for each derivative: its rows are the
 * points, and its columns the few terms that the derivative leaves. Blocks are made on demand.
 *
 * <p>Each term enters less its own Taylor polynomial at the centre, up to the order of the {@link
 * Contact}. That changes no block's columns, and makes the conditions at the centre hold by
 * themselves.
 */
final class DerivativeBlocks {
  private static final int NONE = SampleRows.NONE;

  private final Terms terms;
  private final Remainder remainder;
  private final Contact contact;
  private final SampleRows rows;
  private final SampleRows.Pattern pattern;
  private final BasisAtPoint centre;
  private final int points;
  private final int stride;

  /** [order of the derivative][coordinate * stride + degree][point]. */
  private final double[][][] table;

  DerivativeBlocks(Terms terms, Remainder remainder, Contact contact) {
    this.terms = terms;
    this.remainder = remainder;
    this.contact = contact;
    rows = new SampleRows(terms, remainder.weights);
    pattern = rows.pattern();
    Box cube = Box.cube(terms.dimension());
    centre = new BasisAtPoint(terms, cube.centre(), cube.halfWidth());
    points = remainder.points.length;
    stride = terms.stride();
    table = new double[3][terms.dimension() * stride][points];
    for (int p = 0; p < points; p++) {
      BasisAtPoint basis = new BasisAtPoint(terms, remainder.points[p], cube.halfWidth());
      for (int order = 0; order < 3; order++) {
        for (int slot = 0; slot < table[order].length; slot++) {
          table[order][slot][p] = basis.table(order)[slot];
        }
      }
    }
  }

  int count() {
    return rows.count();
  }

  /** Returns the increasing terms that are the columns of a block. */
  int[] columns(int block) {
    return Arrays.copyOfRange(pattern.term(), pattern.first()[block], pattern.first()[block + 1]);
  }

  /** Returns the number of entries of all blocks. */
  double entries() {
    return (double) pattern.term().length * points;
  }

  /** Returns the transpose of a block: a row for each of its terms. */
  Matrix transposed(int block) {
    int from = pattern.first()[block];
    Matrix matrix = new Matrix(pattern.first()[block + 1] - from, points);
    double scale = rows.weight(block) * remainder.scale();
    double[] column = new double[points];
    for (int k = 0; k < matrix.rows; k++) {
      int term = pattern.term()[from + k];
      int a = pattern.one()[from + k];
      int b = pattern.other()[from + k];
      Arrays.fill(column, scale);
      for (int factor = 0; factor < terms.factors(term); factor++) {
        int order = (factor == a ? 1 : 0) + (factor == b ? 1 : 0);
        double[] values =
            table[order][terms.coordinate(term, factor) * stride + terms.degree(term, factor)];
        for (int p = 0; p < points; p++) {
          column[p] *= values[p];
        }
      }
      subtractTaylor(term, a, b, scale, column);
      System.arraycopy(column, 0, matrix.data, k * points, points);
    }
    return matrix;
  }

  /** Subtracts the derivative, in the factors a and b, of a term's Taylor polynomial. */
  private void subtractTaylor(int term, int a, int b, double scale, double[] column) {
    int spare = contact.order - (a == NONE ? 0 : 1) - (b == NONE ? 0 : 1);
    if (spare >= 0) {
      subtract(scale * centre.curvature(term, a, b), term, NONE, NONE, column);
    }
    for (int f = 0; spare >= 1 && f < terms.factors(term); f++) {
      subtract(scale * centre.curvature(term, a, f), term, f, NONE, column);
      for (int g = 0; spare >= 2 && g < terms.factors(term); g++) {
        subtract(scale * centre.curvature(term, f, g) / 2, term, f, g, column);
      }
    }
  }

  /** Subtracts a multiple of the product of the coordinates of two factors. */
  private void subtract(double multiple, int term, int f, int g, double[] column) {
    if (multiple != 0) {
      double[] one = table[0][f == NONE ? 0 : terms.coordinate(term, f) * stride + 1];
      double[] other = table[0][g == NONE ? 0 : terms.coordinate(term, g) * stride + 1];
      for (int p = 0; p < points; p++) {
        column[p] -= multiple * one[p] * other[p];
      }
    }
  }
}
