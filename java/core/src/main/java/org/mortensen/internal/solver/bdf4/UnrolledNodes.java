package org.mortensen.internal.solver.bdf4;

import java.util.Optional;
import org.mortensen.internal.support.unroll.Code;
import org.mortensen.internal.support.unroll.Code.Row;
import org.mortensen.internal.support.unroll.Code.Table;
import org.mortensen.internal.support.unroll.Loop;
import org.mortensen.internal.support.unroll.Term;

/** Writes the loops of {@link Residuals}, {@link Iterate} and {@link PathNorm} for one model. */
final class UnrolledNodes {
  private UnrolledNodes() {}

  static Optional<Loop> rates(Structure s) {
    Code code = new Code();
    Row steps = code.row(code.table(Unrolled.LISTS), 0);
    Row costs = code.row(code.table(Unrolled.LISTS), 1);
    Table jacobian = code.table(Unrolled.JACOBIAN);
    Table costates = code.table(Unrolled.PATH + 1);
    Table[] rates = pair(code, Unrolled.RESIDUAL);
    Code.Variable check = code.variable(Term.ZERO);
    code.overIndex(
        1,
        () -> {
          Term h = code.keep(steps.atIndex());
          Row values = code.node(jacobian, 0);
          Terms lambda = Terms.read(code.node(costates, 0), 0, s.n).kept(code);
          Terms pull = lambda.underTransposed(s.f, values, s.m).kept(code);
          Terms control = pull.times(s.q).kept(code);
          Terms residual = Terms.read(values, s.residualsAt(), s.r).kept(code);
          Terms misfit = residual.times(s.precision).kept(code);
          Term cost = code.keep(pull.dot(control).plus(residual.dot(misfit)));
          Terms drift = Terms.read(values, s.ratesAt(), s.n);
          Terms forward =
              (s.coupled() ? drift : drift.plus(control.under(s.f, values, s.n)))
                  .times(h)
                  .kept(code);
          Terms backward =
              lambda
                  .underTransposed(s.a, values, s.n)
                  .plus(misfit.underTransposed(s.c, values, s.n))
                  .times(h.times(-1))
                  .kept(code);
          code.storeAtIndex(costs, cost.times(h).times(0.5));
          forward.storeIn(code, code.node(rates[0], 0));
          backward.storeIn(code, code.node(rates[1], 0));
          code.assign(
              check, check.plus(cost.plus(forward.dot(forward)).plus(backward.dot(backward))));
        });
    return code.finish(check);
  }

  /** The five nodes up to k give the costate's slope at the last and the state's at the first. */
  static Optional<Loop> slopes(int n) {
    Code code = new Code();
    Table[] path = pair(code, Unrolled.PATH);
    Table[] residuals = pair(code, Unrolled.RESIDUAL);
    code.overIndex(
        1,
        () -> {
          for (int part = 0; part < 2; part++) {
            int direction = part == 0 ? -1 : 1;
            Terms middle = Terms.read(code.node(path[part], -2), 0, n).kept(code);
            Row out = code.node(residuals[part], 2 * direction - 2);
            Terms rest = Terms.read(out, 0, n);
            for (int j : new int[] {0, 1, 3, 4}) {
              Terms rise =
                  Terms.read(code.node(path[part], direction * (j - 2) - 2), 0, n).minus(middle);
              rest = rest.minus(rise.times(direction * Bdf4.slopeWeight(j)));
            }
            rest.kept(code).storeIn(code, out);
          }
        });
    return code.finish(Term.ZERO);
  }

  static Optional<Loop> move(int n) {
    Code code = new Code();
    Term share = code.keep(code.row(code.table(Unrolled.LISTS), 2).at(0));
    Table[] origin = pair(code, Unrolled.PATH);
    Table[] change = pair(code, Unrolled.CHANGE);
    Table[] to = pair(code, Unrolled.RESIDUAL);
    code.overIndex(
        1,
        () -> {
          for (int part = 0; part < 2; part++) {
            Terms by = Terms.read(code.node(change[part], 0), 0, n).times(share);
            Terms.read(code.node(origin[part], 0), 0, n)
                .plus(by)
                .kept(code)
                .storeIn(code, code.node(to[part], 0));
          }
        });
    return code.finish(Term.ZERO);
  }

  static Optional<Loop> norm(int n) {
    Code code = new Code();
    Table lists = code.table(Unrolled.LISTS);
    Terms[] weights = {
      Terms.read(code.row(lists, 2), 0, n).kept(code),
      Terms.read(code.row(lists, 3), 0, n).kept(code)
    };
    Table[] change = pair(code, Unrolled.CHANGE);
    Code.Variable worst = code.variable(Term.ZERO);
    Code.Variable total = code.variable(Term.ZERO);
    code.overIndex(
        1,
        () -> {
          Terms[] parts = {
            Terms.read(code.node(change[0], 0), 0, n), Terms.read(code.node(change[1], 0), 0, n)
          };
          Terms scaled =
              Terms.of(2 * n, i -> parts[i / n].get(i % n).times(weights[i / n].get(i % n)))
                  .kept(code);
          Term sum = code.keep(scaled.dot(scaled));
          code.assign(total, total.plus(sum));
          code.unlessAtMost(sum, worst, () -> code.assign(worst, sum));
        });
    // The total carries a NaN that a later node would replace as the worst.
    return code.finish(worst.plus(total.minus(total)));
  }

  private static Table[] pair(Code code, int first) {
    return new Table[] {code.table(first), code.table(first + 1)};
  }
}
