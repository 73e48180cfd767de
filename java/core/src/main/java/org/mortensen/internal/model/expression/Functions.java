package org.mortensen.internal.model.expression;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;
import org.mortensen.internal.model.expression.Value.Known;

/** The functions that users may call, in terms of the elementary {@link Operation}s. */
final class Functions {
  private static final Known ZERO = new Known(0);
  private static final Known ONE = new Known(1);
  private static final int ANY = Integer.MAX_VALUE;

  /** The functions that are the operation of the same name. */
  private static final List<String> ELEMENTARY =
      words(
          "abs sign floor sqrt cbrt exp expm1 log log1p sin cos tan asin acos atan atan2 sinh cosh"
              + " tanh asinh acosh atanh erf mod");

  private static final List<String> DERIVED =
      words("ln log2 log10 ceil round step pow min max hypot norm clamp if sum interp spline");

  private final Algebra algebra;

  Functions(Algebra algebra) {
    this.algebra = algebra;
  }

  static boolean exists(String name) {
    return ELEMENTARY.contains(name) || DERIVED.contains(name);
  }

  /** Refuses an unknown function, or a wrong number of arguments. */
  static void check(Syntax.Call call, Source source, Symbols symbols) {
    String name = call.function();
    if (!exists(name) && (Character.isLetter(name.charAt(0)) || name.charAt(0) == '_')) {
      List<String> all = Stream.concat(ELEMENTARY.stream(), DERIVED.stream()).toList();
      String hint =
          symbols.family(name).isPresent() || Symbols.isReserved(name)
              ? "Write " + name + "*(...) for a product, and " + name + "[...] for an index."
              : Spelling.suggest(
                  name.replaceFirst("^arc", "a"),
                  all,
                  "The functions are " + String.join(", ", all) + ".");
      throw source.error("'" + name + "' is not a function. " + hint, call.from());
    }
    int wanted = arity(name);
    int given = call.parts().size();
    if (wanted != ANY && given != wanted) {
      String count = wanted + (wanted == 1 ? " argument" : " arguments");
      throw source.error(name + " takes " + count + ", but has " + given, call.from());
    }
  }

  Value apply(String name, List<Value> arguments) {
    Value a = arguments.get(0);
    Value b = arguments.get(Math.min(1, arguments.size() - 1));
    return switch (name) {
      case "ln" -> algebra.apply(Operation.LOG, a);
      case "log2" -> logarithm(a, 2);
      case "log10" -> logarithm(a, 10);
      case "ceil" -> minus(ZERO, algebra.apply(Operation.FLOOR, minus(ZERO, a)));
      case "round" -> round(a);
      case "step" -> minus(ONE, less(a, ZERO));
      case "pow" -> algebra.apply(Operation.POWER, a, b);
      case "min" -> fold(Operation.MIN, arguments);
      case "max" -> fold(Operation.MAX, arguments);
      case "hypot", "norm" -> norm(arguments);
      case "clamp" ->
          algebra.apply(Operation.MIN, algebra.apply(Operation.MAX, a, b), arguments.get(2));
      case "if" -> choose(a, b, arguments.get(2));
      case "<" -> less(a, b);
      case ">" -> less(b, a);
      case "<=" -> minus(ONE, less(b, a));
      case ">=" -> minus(ONE, less(a, b));
      case "==" -> minus(minus(ONE, less(a, b)), less(b, a));
      case "!=" -> algebra.apply(Operation.ADD, less(a, b), less(b, a));
      default -> algebra.apply(Operation.valueOf(name.toUpperCase(Locale.ROOT)), a, b);
    };
  }

  private static int arity(String name) {
    return switch (name) {
      case "min", "max", "hypot", "norm" -> ANY;
      case "clamp", "if", "interp", "spline" -> 3;
      case "atan2", "mod", "pow", "<", ">", "<=", ">=", "==", "!=" -> 2;
      default -> 1;
    };
  }

  /** The branch that is not taken may be NaN. */
  private Value choose(Value condition, Value then, Value otherwise) {
    Value truth = algebra.apply(Operation.ABS, algebra.apply(Operation.SIGN, condition));
    return algebra.apply(
        Operation.ADD,
        algebra.apply(Operation.GUARDED_PRODUCT, then, truth),
        algebra.apply(Operation.GUARDED_PRODUCT, otherwise, minus(ONE, truth)));
  }

  /** A constant power of the base gives a whole number, so that it can be a bound. */
  private Value logarithm(Value a, double base) {
    Value result =
        algebra.apply(Operation.DIVIDE, algebra.apply(Operation.LOG, a), new Known(Math.log(base)));
    if (a instanceof Known argument && result instanceof Known known) {
      for (int i = 0; i < known.numbers().length; i++) {
        double whole = Math.rint(known.at(i));
        known.numbers()[i] = Math.pow(base, whole) == argument.at(i) ? whole : known.at(i);
      }
    }
    return result;
  }

  /** Halves round away from zero. */
  private Value round(Value a) {
    Value shifted = algebra.apply(Operation.ADD, algebra.apply(Operation.ABS, a), new Known(0.5));
    return algebra.apply(
        Operation.MULTIPLY,
        algebra.apply(Operation.SIGN, a),
        algebra.apply(Operation.FLOOR, shifted));
  }

  private Value norm(List<Value> arguments) {
    List<Value> squares = new ArrayList<>();
    for (Value argument : arguments) {
      squares.add(algebra.apply(Operation.MULTIPLY, argument, argument));
    }
    return algebra.apply(Operation.SQRT, algebra.total(squares));
  }

  private Value fold(Operation operation, List<Value> arguments) {
    Value result = arguments.get(0);
    for (Value argument : arguments.subList(1, arguments.size())) {
      result = algebra.apply(operation, result, argument);
    }
    return result;
  }

  private Value less(Value a, Value b) {
    return algebra.apply(Operation.LESS, a, b);
  }

  private Value minus(Value a, Value b) {
    return algebra.apply(Operation.SUBTRACT, a, b);
  }

  private static List<String> words(String text) {
    return List.of(text.split(" "));
  }
}
