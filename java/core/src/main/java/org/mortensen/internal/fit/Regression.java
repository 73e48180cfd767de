package org.mortensen.internal.fit;

import java.util.Arrays;
import java.util.Random;
import java.util.stream.IntStream;
import org.mortensen.internal.fit.BlockSolver.Solution;
import org.mortensen.run.NoSolutionException;

/** The ways to solve the rows of a fit, which both frames share. */
final class Regression {
  /** The share of a gradient that may be lost, well above what rounding alone loses. */
  private static final double LOST_GRADIENT = 1e-4;

  /** Lifts a Gram matrix, relative to its diagonal, above the error of forming it. */
  private static final double GRAM_SHIFT = 1e-14;

  private final SparseRows a;
  private final HyperbolicCross cross;
  private final BlockSolver solver;
  private final int[] quadratic;
  private final int[] higher;

  /**
   * A solution of least norm.
   *
   * @param probe arbitrary coefficients
   * @param unseen the part of the probe in the null space, which no data could reveal
   */
  record Plain(Matrix x, int rank, Matrix probe, Matrix unseen) {}

  Regression(SparseRows a, HyperbolicCross cross, BlockSolver solver) {
    this.a = a;
    this.cross = cross;
    this.solver = solver;
    int[] kinds = new int[cross.size()];
    Arrays.setAll(kinds, term -> Penalty.actsOn(cross, term) ? 1 : 0);
    int[][] groups = Groups.of(kinds, 2);
    quadratic = groups[0];
    higher = groups[1];
    if (!Double.isFinite(a.scale())) {
      throw overflow();
    }
  }

  Plain plain(RightSides b) {
    Matrix probe = new Matrix(a.columns(), 1);
    Random random = new Random(0);
    Arrays.setAll(probe.data, i -> 2 * random.nextDouble() - 1);
    Solution both = solver.solve(a, b.beside(RightSides.product(a, probe)));
    Matrix unseen = probe.copy();
    unseen.add(-1, both.x().columnRange(b.count(), b.count() + 1));
    return new Plain(both.x().columnRange(0, b.count()), both.rank(), probe, unseen);
  }

  /** Returns whether no polynomial of the null space has a gradient at a point of a node. */
  boolean determinesGradient(Plain plain, int node, Box domain, double[] point) {
    if (plain.rank() == a.columns()) {
      return true;
    }
    double[] unit = domain.unit(point);
    return gradientNorm(plain.unseen(), node, unit)
        <= LOST_GRADIENT * gradientNorm(plain.probe(), node, unit);
  }

  private double gradientNorm(Matrix x, int node, double[] unit) {
    Matrix time = a.time().rowRange(node, node + 1).transposed();
    double[] coefficients = new Matrix(a.terms(), time.rows, x.data).times(time).data;
    double[] gradient = new Slice(cross, coefficients, Box.cube(unit.length)).gradient(unit);
    return Matrix.norm(gradient, 0, gradient.length);
  }

  /** Returns the best fit among the polynomials of spatial degree 2. */
  Matrix quadratic(RightSides b) {
    Matrix x = new Matrix(a.columns(), b.count());
    a.scatter(quadratic, solver.solve(a.restrictedTo(quadratic), b).x(), x);
    return x;
  }

  /** Returns whether a penalty changes the objective. */
  boolean feels(Penalty penalty) {
    return penalty.strength() > 0 && higher.length > 0;
  }

  Matrix penalised(RightSides b, Penalty penalty) {
    return switch (penalty.kind()) {
      case RIDGE ->
          solver
              .solve(a.withDiagonal(higher, Math.sqrt(penalty.strength())), b.paddedAfter(a.rows()))
              .x();
      case LASSO -> lasso(b, penalty.strength());
    };
  }

  /** Returns |A X - B| / |B|. */
  double residual(RightSides b, Matrix x) {
    double[] data = new double[a.rows()];
    double[] misfits = new double[a.rows()];
    for (int row = 0; row < a.rows(); row++) {
      Matrix right = b.gather(row);
      data[row] = right.norm();
      a.addProduct(row, -1, x, right.data, 0);
      misfits[row] = right.norm();
    }
    double misfit = Matrix.norm(misfits, 0, a.rows());
    if (!Double.isFinite(misfit)) {
      throw overflow();
    }
    return misfit == 0 ? 0 : misfit / Matrix.norm(data, 0, a.rows());
  }

  /**
   * Fitting the unpenalised columns to B and to the penalised columns P leaves residuals R_B and
   * R_P. What remains is a small dense LASSO with the Gram matrix P'R_P and the sides P'R_B.
   */
  private Matrix lasso(RightSides b, double strength) {
    SparseRows free = a.restrictedTo(quadratic);
    SparseRows p = a.restrictedTo(higher);
    RightSides sides = b.beside(columnsOf(p));
    Matrix explained = solver.solve(free, sides).x();
    Matrix products = transposeTimes(p, sides.minus(free, explained));
    Matrix gram = products.columnRange(b.count(), sides.count());
    gram.add(1, gram.transposed());
    Arrays.setAll(gram.data, i -> gram.data[i] / 2);
    double[] bounds = new double[p.columns()];
    for (int j = 0; j < bounds.length; j++) {
      gram.set(j, j, gram.get(j, j) * (1 + GRAM_SHIFT));
      bounds[j] = strength / 2 * cross.level(higher[j / a.time().columns]);
    }
    Matrix bySide = products.columnRange(0, b.count()).transposed();
    solver
        .execution()
        .forEach(
            b.count(),
            side -> {
              double[] q = bySide.rowRange(side, side + 1).data;
              double[] solved = ActiveSetLasso.minimise(gram, q, bounds);
              System.arraycopy(solved, 0, bySide.data, side * q.length, q.length);
            });
    Matrix sparse = bySide.transposed();
    Matrix rest = explained.columnRange(0, b.count());
    rest.add(-1, explained.columnRange(b.count(), sides.count()).times(sparse));
    Matrix x = new Matrix(a.columns(), b.count());
    a.scatter(quadratic, rest, x);
    a.scatter(higher, sparse, x);
    return x;
  }

  private static RightSides columnsOf(SparseRows p) {
    Matrix time = p.time();
    return new RightSides(
        p.columns(),
        (row, out, from) -> {
          for (int at = p.first()[row]; at < p.first()[row + 1]; at++) {
            for (int k = 0; k < time.columns; k++) {
              out[from + p.term()[at] * time.columns + k] +=
                  p.entry()[at] * time.get(p.node()[row], k);
            }
          }
        });
  }

  private static Matrix transposeTimes(SparseRows p, RightSides b) {
    Matrix product = new Matrix(p.columns(), b.count());
    RightSides columns = columnsOf(p);
    for (int row = 0; row < p.rows(); row++) {
      if (p.first()[row] < p.first()[row + 1]) {
        double[] factors = columns.gather(row).data;
        Matrix right = b.gather(row);
        IntStream.range(0, factors.length)
            .filter(column -> factors[column] != 0)
            .forEach(column -> product.addRow(column, factors[column], right, 0));
      }
    }
    return product;
  }

  static NoSolutionException overflow() {
    return new NoSolutionException(
        "the fit overflowed: its weights, radii or samples are too far apart in size. Choose"
            + " weights near 1 and a radius near the std of the states, or use the method exact");
  }
}
