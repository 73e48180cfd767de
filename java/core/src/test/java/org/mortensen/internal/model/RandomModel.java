package org.mortensen.internal.model;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.DoubleBinaryOperator;
import java.util.function.ToDoubleBiFunction;
import java.util.function.ToIntFunction;

/**
 * Random problem files with families, sums and definitions, whose expressions are finite
 * everywhere. Each expression also evaluates itself directly, to check the compiled one against.
 */
final class RandomModel {
  private static final int N = 3;

  /** An expression's text, and its value from the states and the indices in scope. */
  record Expression(String text, ToDoubleBiFunction<double[], int[]> value) {
    double at(double[] z, int... indices) {
      return value.applyAsDouble(z, indices);
    }
  }

  private final Random random;
  private final List<Expression> definitions = new ArrayList<>();
  final Expression rate;
  final Expression output;

  RandomModel(Random random) {
    this.random = random;
    definitions.add(expression(2, 1));
    definitions.add(expression(2, 1));
    rate = expression(4, 1);
    output = expression(3, 0);
  }

  String toml() {
    return """
        [parameters]
        "p[i0=1:2]" = "i0 - 1"
        "p[3]" = { mean = 1 }
        [definitions]
        "d0[i0=1:3]" = "%s"
        "d1[i0=1:3]" = "%s"
        [states]
        "x[i0=1:3]" = { rate = "%s + x[1]*v" }
        [disturbances]
        v = {}
        [outputs]
        y = { value = "%s" }
        """
        .formatted(
            definitions.get(0).text(), definitions.get(1).text(), rate.text(), output.text());
  }

  private Expression expression(int depth, int indices) {
    if (depth == 0 || random.nextInt(10) == 0) {
      return leaf(indices);
    }
    int kind = random.nextInt(16);
    if (kind < 3) {
      return sum(depth, indices);
    }
    Expression a = expression(depth - 1, indices);
    Expression b = expression(depth - 1, indices);
    return switch (kind) {
      case 3, 4 -> combine("(A + B)", a, b, Double::sum);
      case 5, 6 -> combine("(A - B)", a, b, (x, y) -> x - y);
      case 7, 8 -> combine("(A * B)", a, b, (x, y) -> x * y);
      case 9 -> combine("(A / (1 + B^2))", a, b, (x, y) -> x / (1 + y * y));
      case 10 -> combine("(-A / 4 - sin(B))", a, b, (x, y) -> -x / 4 - Math.sin(y));
      case 11 ->
          combine(
              "((2 + cos(A))^tanh(B))", a, b, (x, y) -> Math.pow(2 + Math.cos(x), Math.tanh(y)));
      case 12 -> combine("norm(A, B, 1)", a, b, (x, y) -> Math.sqrt(x * x + y * y + 1));
      case 13 -> combine("max(A, B - 0.013)", a, b, (x, y) -> Math.max(x, y - 0.013));
      case 14 -> combine("if(A < 0.113, B, 0.5)", a, b, (x, y) -> x < 0.113 ? y : 0.5);
      default ->
          combine("atan2(A, exp(-B^2) + 1)", a, b, (x, y) -> Math.atan2(x, Math.exp(-y * y) + 1));
    };
  }

  private Expression sum(int depth, int indices) {
    boolean triangular = indices > 0 && random.nextBoolean();
    Expression term = expression(depth - 1, indices + 1);
    String first = triangular ? "i" + (indices - 1) + "+1" : "1";
    return new Expression(
        "sum(i%d=%s:3, %s)".formatted(indices, first, term.text()),
        (z, outer) -> {
          int[] inner = Arrays.copyOf(outer, indices + 1);
          double total = 0;
          for (int k = triangular ? outer[indices - 1] + 1 : 1; k <= N; k++) {
            inner[indices] = k;
            total += term.at(z, inner);
          }
          return total;
        });
  }

  private Expression leaf(int indices) {
    int which = random.nextInt(indices + 1);
    int shift = random.nextInt(N);
    String index = which == indices ? "" + (shift + 1) : "mod(i" + which + "+" + shift + ",3)+1";
    ToIntFunction<int[]> at = i -> which == indices ? shift + 1 : (i[which] + shift) % N + 1;
    int kind = random.nextInt(8);
    if (kind < definitions.size()) {
      Expression definition = definitions.get(kind);
      return new Expression(
          "d" + kind + "[" + index + "]", (z, i) -> definition.at(z, at.applyAsInt(i)));
    }
    return switch (kind) {
      case 2 ->
          new Expression(
              "p[" + index + "]", (z, i) -> at.applyAsInt(i) == 3 ? z[N] : at.applyAsInt(i) - 1);
      case 3 -> new Expression("((" + index + ")/4)", (z, i) -> at.applyAsInt(i) / 4.0);
      case 4 -> new Expression("t", (z, i) -> 0.7);
      default -> new Expression("x[" + index + "]", (z, i) -> z[at.applyAsInt(i) - 1]);
    };
  }

  private static Expression combine(
      String form, Expression a, Expression b, DoubleBinaryOperator f) {
    return new Expression(
        form.replace("A", a.text()).replace("B", b.text()),
        (z, i) -> f.applyAsDouble(a.at(z, i), b.at(z, i)));
  }
}
