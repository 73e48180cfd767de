package org.mortensen.internal.solver.bdf4;

import java.util.Optional;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.mortensen.internal.support.unroll.Code;
import org.mortensen.internal.support.unroll.Code.Row;
import org.mortensen.internal.support.unroll.Code.Table;
import org.mortensen.internal.support.unroll.Loop;
import org.mortensen.internal.support.unroll.Term;
import org.objectweb.asm.Label;

/** Writes one sweep of {@link NewtonStep} or {@link RiccatiSweep}, from its start-up on. */
final class UnrolledSweeps {
  private final Structure s;
  private final int n;
  private final Code code = new Code();
  private final Row steps = code.row(code.table(Unrolled.LISTS), 0);
  private final Row numbers = code.row(code.table(Unrolled.LISTS), 2);
  private final Table jacobian = code.table(Unrolled.JACOBIAN);
  private final Table curvature = code.table(Unrolled.CURVATURE);
  private final Table hessians = code.table(Unrolled.HESSIANS);

  /** 1, or 0 for Gauss-Newton. */
  private final Term curved = code.keep(numbers.at(0));

  UnrolledSweeps(Structure s) {
    this.s = s;
    n = s.n;
  }

  Optional<Loop> forward() {
    Table stateResidual = code.table(Unrolled.RESIDUAL);
    Table costateResidual = code.table(Unrolled.RESIDUAL + 1);
    return roughly(
        code.table(Unrolled.ETA),
        1,
        eta -> {
          Term h = code.keep(steps.atIndex());
          Row values = code.node(jacobian, 0);
          Terms control = eta.underTransposed(s.f, values, s.m).times(s.q).times(h).kept(code);
          Terms drive = vector(stateResidual).plus(control.under(s.f, values, n)).kept(code);
          return vector(costateResidual)
              .minus(eta.underTransposed(s.a, values, n).times(h))
              .minus(control.under(s.b, code.node(curvature, 0), n).times(curved))
              .minus(drive.under(code.node(hessians, 0)));
        });
  }

  Optional<Loop> backward() {
    Table stateResidual = code.table(Unrolled.RESIDUAL);
    Table eta = code.table(Unrolled.ETA);
    Table costates = code.table(Unrolled.CHANGE + 1);
    return roughly(
        code.table(Unrolled.CHANGE),
        -1,
        dx -> {
          Term h = code.keep(steps.atIndex());
          Row values = code.node(jacobian, 0);
          Terms dlambda = vector(eta).plus(dx.under(code.node(hessians, 0))).kept(code);
          Terms bend = dx.underTransposed(s.b, code.node(curvature, 0), s.m).times(curved);
          Terms control =
              dlambda.underTransposed(s.f, values, s.m).plus(bend).times(s.q).kept(code);
          Terms slope =
              vector(stateResidual)
                  .plus(dx.under(s.a, values, n).plus(control.under(s.f, values, n)).times(h))
                  .kept(code);
          dlambda.storeIn(code, code.node(costates, 0));
          return slope;
        });
  }

  /** Works on the upper triangle. Returns 1 from the loop if a step diverges, and otherwise 0. */
  Optional<Loop> riccati() {
    int[] upper = IntStream.range(0, n * n).filter(at -> at / n <= at % n).toArray();
    Term threshold = code.keep(numbers.at(1));
    Terms[] past = pastSlopes(upper, Bdf4.START);
    code.overIndex(
        1,
        () -> {
          Terms used =
              past[3].plus(past[1]).times(4).minus(past[2].times(6)).minus(past[0]).variables(code);
          Terms x = history(hessians, upper, 1).plus(used.times(Bdf4.BETA)).variables(code);
          Code.Variable iterations = code.variable(Term.ZERO);
          Label again = code.mark();
          Terms slope = riccatiSlope(x, upper).kept(code);
          Terms change = slope.minus(used).kept(code);
          x.assign(code, x.plus(change.times(Bdf4.BETA)));
          used.assign(code, slope);
          for (int i = 0; i < n; i++) {
            int at = packed(i, i);
            Term size =
                x.get(at).abs().plus(slope.get(at).abs().times(RiccatiSweep.CROSSING_STEPS));
            code.unlessAtMost(
                change.get(at).abs(),
                size.times(threshold),
                () -> {
                  code.assign(iterations, iterations.plus(Term.of(1)));
                  code.unlessAtMost(
                      iterations,
                      Term.of(Bdf4Sweep.MAX_ITERATIONS),
                      () -> code.returns(Term.of(1)));
                  code.jump(again);
                });
          }
          Terms.of(n * n, at -> x.get(packed(at / n, at % n)))
              .storeIn(code, code.node(hessians, 0));
          shift(past, used);
        });
    return code.finish(Term.ZERO);
  }

  private Terms riccatiSlope(Terms x, int[] upper) {
    Row values = code.node(jacobian, 0);
    Row second = code.node(curvature, 0);
    Terms[] timesA = new Terms[n];
    Terms[] gain = new Terms[n];
    Terms[] seen = new Terms[n];
    for (int i = 0; i < n; i++) {
      int row = i;
      Terms ofX = Terms.of(n, j -> x.get(packed(row, j)));
      Terms unit = Terms.of(n, j -> Term.of(j == row ? 1 : 0));
      timesA[i] = ofX.underTransposed(s.a, values, n);
      gain[i] =
          ofX.underTransposed(s.f, values, s.m)
              .plus(unit.underTransposed(s.b, second, s.m).times(curved))
              .kept(code);
      seen[i] = unit.under(s.c, values, s.r).kept(code);
    }
    Terms bend = Terms.of(upper.length, at -> Term.ZERO);
    for (int e = 0; e < s.xx.size(); e++) {
      bend.entries()[packed(s.xx.rows()[e], s.xx.columns()[e])] = second.at(e).times(curved);
    }
    Term h = code.keep(steps.atIndex());
    return Terms.of(
        upper.length,
        at -> {
          int i = upper[at] / n;
          int j = upper[at] % n;
          Term source = seen[i].times(s.precision).dot(seen[j]).minus(bend.get(at));
          return source
              .minus(timesA[i].get(j).plus(timesA[j].get(i)))
              .minus(gain[i].times(s.q).dot(gain[j]))
              .times(h);
        });
  }

  private Optional<Loop> roughly(Table y, int direction, UnaryOperator<Terms> slopeAt) {
    int[] all = IntStream.range(0, n).toArray();
    Terms[] past = pastSlopes(all, 2);
    double beta = direction * Bdf4.BETA;
    code.overIndex(
        direction,
        () -> {
          Terms history = history(y, all, direction).kept(code);
          Terms predicted = history.plus(past[1].times(2).minus(past[0]).times(beta)).kept(code);
          Terms slope = slopeAt.apply(predicted).kept(code);
          history.plus(slope.times(beta)).storeIn(code, code.node(y, 0));
          shift(past, slope);
        });
    return code.finish(Term.ZERO);
  }

  /** Returns the part of a BDF4 step that the last four nodes give. The newest is added last. */
  private Terms history(Table y, int[] entries, int direction) {
    Terms sum = Terms.of(entries.length, i -> Term.ZERO);
    for (int j = 0; j < Bdf4.START; j++) {
      Row row = code.node(y, direction * (j - Bdf4.START));
      sum =
          sum.plus(
              Terms.of(entries.length, i -> row.at(entries[i]))
                  .times(-Bdf4.BETA * Bdf4.slopeWeight(j)));
    }
    return sum;
  }

  private Terms[] pastSlopes(int[] entries, int count) {
    Table slopes = code.table(Unrolled.PAST_SLOPES);
    Terms[] past = new Terms[count];
    for (int j = 0; j < count; j++) {
      Row row = code.row(slopes, Bdf4.START - count + j);
      past[j] = Terms.of(entries.length, i -> row.at(entries[i])).variables(code);
    }
    return past;
  }

  private void shift(Terms[] past, Terms newest) {
    for (int j = 0; j < past.length; j++) {
      past[j].assign(code, j + 1 < past.length ? past[j + 1] : newest);
    }
  }

  private Terms vector(Table table) {
    return Terms.read(code.node(table, 0), 0, n);
  }

  /** Returns the place of an entry in the upper triangle, row by row. */
  private int packed(int i, int j) {
    int row = Math.min(i, j);
    return row * n - row * (row + 1) / 2 + Math.max(i, j);
  }
}
