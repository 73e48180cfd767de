package org.mortensen.internal.model.expression;

import java.util.ArrayList;
import java.util.List;
import org.mortensen.internal.model.expression.Value.Known;

/**
 * The functions of a table: {@code interp} and {@code spline}. Comparisons pick the coefficients of
 * the piece that the argument is in, so a long table costs no digits, and no back end needs an
 * operation for it.
 */
final class Lookups {
  private static final int MOST_KNOTS = 10_000;

  private final Lowering lowering;
  private final Symbols symbols;
  private final Algebra algebra;

  Lookups(Lowering lowering, Symbols symbols, Algebra algebra) {
    this.lowering = lowering;
    this.symbols = symbols;
    this.algebra = algebra;
  }

  static boolean is(String function) {
    return function.equals("interp") || function.equals("spline");
  }

  Value apply(Syntax.Call call, Source source, Scope scope) {
    Value x = lowering.evaluate(call.parts().get(0), source, scope);
    Syntax xs = call.parts().get(1);
    Syntax ys = call.parts().get(2);
    double[] knots = list(xs, source).values();
    double[] values = list(ys, source).values();
    if (knots.length != values.length || knots.length < 2 || knots.length > MOST_KNOTS) {
      throw source.error(
          "the table has %s knots and %s values. Give as many of each, from 2 to %s"
              .formatted(knots.length, values.length, MOST_KNOTS),
          xs.from());
    }
    for (int k = 1; k < knots.length; k++) {
      if (!(knots[k] > knots[k - 1])) {
        throw list(xs, source)
            .source()
            .error(
                "the knots of %s must increase, but number %s is %s after %s. Sort the table"
                    .formatted(
                        call.function(), k + 1, Numerals.of(knots[k]), Numerals.of(knots[k - 1])));
      }
    }
    symbols.spend(12L * knots.length * (scope.size() + 1), source);
    return evaluate(x, knots, pieces(knots, values, call.function().equals("spline")));
  }

  private Declaration list(Syntax syntax, Source source) {
    if (syntax instanceof Syntax.Name name && name.parts().isEmpty()) {
      List<Declaration> parts =
          symbols.family(name.name()).map(Family::declarations).orElse(List.of());
      if (parts.size() == 1 && parts.get(0).role() == Role.CONSTANT && parts.get(0).arity() == 1) {
        parts.get(0).markUsed();
        return parts.get(0);
      }
    }
    throw source.error(
        source.quote(syntax.from(), syntax.to())
            + " is not a list of fixed parameters. Name one, declared as in xs = [0, 1, 2] in"
            + " [parameters]",
        syntax.from());
  }

  /**
   * Returns the origin and then the coefficients of each piece: before the first knot, between the
   * knots, and after the last.
   */
  private static double[][] pieces(double[] x, double[] y, boolean smooth) {
    int last = x.length - 1;
    double[] chords = new double[last];
    for (int k = 0; k < last; k++) {
      chords[k] = (y[k + 1] - y[k]) / (x[k + 1] - x[k]);
    }
    double[] slopes = smooth ? slopes(x, chords) : new double[0];
    double[][] pieces = new double[last + 2][];
    pieces[0] = new double[] {x[0], y[0], smooth ? slopes[0] : chords[0], 0, 0};
    pieces[last + 1] =
        new double[] {x[last], y[last], smooth ? slopes[last] : chords[last - 1], 0, 0};
    for (int k = 0; k < last; k++) {
      double h = x[k + 1] - x[k];
      double left = smooth ? slopes[k] - chords[k] : 0;
      double right = smooth ? slopes[k + 1] - chords[k] : 0;
      pieces[k + 1] =
          new double[] {
            x[k], y[k], chords[k] + left, -(2 * left + right) / h, (left + right) / (h * h)
          };
    }
    return pieces;
  }

  /** Returns Fritsch and Butland's slopes, with which the cubics keep the data's shape (PCHIP). */
  private static double[] slopes(double[] x, double[] chords) {
    int last = chords.length;
    if (last == 1) {
      return new double[] {chords[0], chords[0]};
    }
    double[] slopes = new double[last + 1];
    for (int k = 1; k < last; k++) {
      double before = x[k] - x[k - 1];
      double after = x[k + 1] - x[k];
      double mean = (2 * after + before) / chords[k - 1] + (after + 2 * before) / chords[k];
      slopes[k] = chords[k - 1] * chords[k] > 0 ? 3 * (before + after) / mean : 0;
    }
    slopes[0] = endSlope(x[1] - x[0], x[2] - x[1], chords[0], chords[1]);
    slopes[last] =
        endSlope(
            x[last] - x[last - 1], x[last - 1] - x[last - 2], chords[last - 1], chords[last - 2]);
    return slopes;
  }

  /** The parabola's slope, limited so that the last piece stays monotone. */
  private static double endSlope(double outer, double inner, double chord, double next) {
    double slope = ((2 * outer + inner) * chord - outer * next) / (outer + inner);
    return slope * chord <= 0 ? 0 : Math.abs(slope) > 3 * Math.abs(chord) ? 3 * chord : slope;
  }

  private Value evaluate(Value x, double[] knots, double[][] pieces) {
    List<Value> gates = new ArrayList<>();
    Value passed = new Known(0);
    for (int k = 0; k < pieces.length; k++) {
      Value below =
          k < knots.length ? algebra.apply(Operation.LESS, x, new Known(knots[k])) : new Known(1);
      gates.add(algebra.apply(Operation.SUBTRACT, below, passed));
      passed = below;
    }
    Value offset = algebra.apply(Operation.SUBTRACT, x, pick(gates, pieces, 0));
    Value value = new Known(0);
    for (int column = 4; column > 0; column--) {
      Value higher = algebra.apply(Operation.MULTIPLY, value, offset);
      value = algebra.apply(Operation.ADD, higher, pick(gates, pieces, column));
    }
    return value;
  }

  private Value pick(List<Value> gates, double[][] pieces, int column) {
    List<Value> terms = new ArrayList<>();
    for (int k = 0; k < pieces.length; k++) {
      terms.add(algebra.apply(Operation.MULTIPLY, gates.get(k), new Known(pieces[k][column])));
    }
    return algebra.total(terms);
  }
}
