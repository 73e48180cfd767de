package org.mortensen.internal.model.expression;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.mortensen.internal.model.expression.Family.Member;
import org.mortensen.internal.model.expression.Value.Known;
import org.mortensen.run.BadInputException;

/** Resolves the names in expressions. */
final class References {
  /** What it costs to look a member up and to keep it in a column, in operations. */
  private static final int LOOKUP_COST = 4;

  private final Lowering lowering;
  private final Symbols symbols;
  private final Algebra algebra;
  private final Context context;
  private final Map<List<Object>, Value> inlined = new HashMap<>();
  private final Map<Declaration, Totals.Vector> computed = new HashMap<>();

  References(Lowering lowering, Symbols symbols, Algebra algebra, Context context) {
    this.lowering = lowering;
    this.symbols = symbols;
    this.algebra = algebra;
    this.context = context;
  }

  Value resolve(Syntax.Name name, Source source, Scope scope) {
    if (scope.indices().containsKey(name.name()) || Symbols.isReserved(name.name())) {
      return builtIn(name, source, scope);
    }
    Family family = symbols.family(name.name()).orElseThrow(() -> unknown(name, source, scope));
    int arity = family.first().arity();
    if (arity != name.parts().size()) {
      String shape = name.name() + "[" + String.join(",", Collections.nCopies(arity, "1")) + "]";
      throw source.error(
          arity == 0
              ? "'" + name.name() + "' is not a family. Remove the index"
              : "'" + name.name() + "' is a family. Name one member, as in " + shape,
          name.from());
    }
    int[][] subscripts = new int[arity][];
    for (int k = 0; k < arity; k++) {
      subscripts[k] = lowering.indices().evaluate(name.parts().get(k), source, scope);
    }
    symbols.spend((long) LOOKUP_COST * scope.size(), source);
    Member[] members = family.find(new Members(name.name(), scope, subscripts), source);
    for (Member member : members) {
      Role role = member.declaration().role();
      if (!context.allows(role)) {
        String cause = "'" + name.name() + "' is " + role.words() + ". ";
        throw source.error(cause + context.remedy(), name.from());
      }
      Optional<Symbols.Restriction> restriction = symbols.restriction(member.declaration());
      if (restriction.isPresent() && context != Context.MODEL) {
        throw source.error(
            "'" + name.name() + "' is " + restriction.get().kind() + ", which only a rate may hold",
            name.from());
      }
      member.declaration().markUsed();
    }
    return isWorthInlining(members) ? inline(members) : delayed(read(members), members);
  }

  /** Returns all members of a definition, as constants or as intermediates. */
  Totals.Vector whole(Declaration definition) {
    Totals.Vector vector = computed.get(definition);
    if (vector == null) {
      Scope scope = definition.scope();
      symbols.enter(definition);
      vector = lowering.totals().vector(definition.syntax(), definition.expression(), scope);
      symbols.leave();
      computed.put(definition, vector);
    }
    return vector;
  }

  private Value builtIn(Syntax.Name name, Source source, Scope scope) {
    if (!name.parts().isEmpty()) {
      throw source.error("'" + name.name() + "' is not a family. Remove the index", name.from());
    }
    int[] index = scope.indices().get(name.name());
    if (index != null) {
      double[] numbers = new double[index.length];
      for (int i = 0; i < numbers.length; i++) {
        numbers[i] = index[i];
      }
      return new Known(numbers);
    }
    if (name.name().equals("pi")) {
      return new Known(Math.PI);
    }
    if (context == Context.CONSTANT || context == Context.PARAMETERS) {
      throw source.error("'t' is not constant. " + context.remedy(), name.from());
    }
    return algebra.read(new int[scope.size()], new double[scope.size()], Dependence.NONE);
  }

  /** A definition is written out in place, unless that would repeat a sum or much other work. */
  private static boolean isWorthInlining(Member[] members) {
    if (members.length == 0 || members[0].declaration().role() != Role.DEFINITION) {
      return false;
    }
    Declaration definition = members[0].declaration();
    for (Member member : members) {
      if (!member.declaration().equals(definition)) {
        return false;
      }
    }
    return members.length <= 2 * definition.scope().size() && !definition.syntax().containsSum();
  }

  private Value inline(Member[] members) {
    Declaration definition = members[0].declaration();
    int[] numbers = new int[members.length];
    for (int i = 0; i < numbers.length; i++) {
      numbers[i] = members[i].number();
    }
    List<Object> key = List.of(definition, new Tuple(numbers));
    Value value = inlined.get(key);
    if (value == null) {
      Scope scope = definition.scope().select(numbers);
      symbols.enter(definition);
      value = lowering.evaluate(definition.syntax(), definition.expression(), scope);
      symbols.leave();
      inlined.put(key, value);
    }
    return value;
  }

  private Value read(Member[] members) {
    int[] quantities = new int[members.length];
    double[] constants = new double[members.length];
    Dependence dependence = Dependence.NONE;
    Declaration current = null;
    Totals.Vector vector = null;
    for (int i = 0; i < members.length; i++) {
      if (vector == null || !members[i].declaration().equals(current)) {
        current = members[i].declaration();
        vector = vectorOf(current);
        dependence = dependence.plus(vector.dependence());
      }
      quantities[i] = vector.quantity(members[i].number());
      constants[i] = vector.constant(members[i].number());
    }
    return algebra.read(quantities, constants, dependence);
  }

  /** Adds the terms by which inputs follow their estimated dead times. */
  private Value delayed(Value input, Member[] members) {
    Value value = input;
    for (Declaration owner : Arrays.stream(members).map(Member::declaration).distinct().toList()) {
      Optional<Symbols.Restriction> rule = symbols.restriction(owner);
      if (rule.isEmpty() || rule.get().delay().isEmpty()) {
        continue;
      }
      Value[] hidden = new Value[3];
      Arrays.setAll(hidden, k -> hidden(members, owner, rule.get().hidden() + k));
      int[] numbers = new int[members.length];
      Arrays.setAll(numbers, i -> members[i].declaration().equals(owner) ? members[i].number() : 0);
      Source text = rule.get().delay().get();
      Value delay = lowering.evaluate(Parser.expression(text), text, owner.scope().select(numbers));
      Value shift = algebra.apply(Operation.SUBTRACT, delay, hidden[0]);
      Value slope =
          algebra.apply(
              Operation.ADD, hidden[1], algebra.apply(Operation.MULTIPLY, shift, hidden[2]));
      value = algebra.apply(Operation.ADD, value, algebra.apply(Operation.MULTIPLY, shift, slope));
    }
    return value;
  }

  /** Reads one of the further inputs of a declaration's members, and 0 for other members. */
  private Value hidden(Member[] members, Declaration owner, int first) {
    int[] quantities = new int[members.length];
    Arrays.setAll(
        quantities,
        i -> members[i].declaration().equals(owner) ? first + 3 * members[i].number() : -1);
    return algebra.read(
        quantities, new double[members.length], new Dependence(true, 0, 0, 0, true));
  }

  private Totals.Vector vectorOf(Declaration declaration) {
    return switch (declaration.role()) {
      case CONSTANT -> Totals.Vector.of(declaration.values());
      case DEFINITION -> whole(declaration);
      default -> {
        Optional<Symbols.Restriction> rule = symbols.restriction(declaration);
        int degree = declaration.role() == Role.DISTURBANCE ? 1 : 0;
        int abrupt = rule.filter(Symbols.Restriction::linear).isPresent() ? 1 : 0;
        yield Totals.Vector.from(
            symbols.quantity(declaration),
            new Dependence(true, degree, 0, abrupt, rule.isPresent()));
      }
    };
  }

  private BadInputException unknown(Syntax.Name name, Source source, Scope scope) {
    String word = name.name();
    List<String> known = new ArrayList<>(symbols.names());
    known.addAll(scope.indices().keySet());
    known.addAll(List.of("pi", "t"));
    String fallback =
        word.equals("e")
            ? "Write exp(x) for a power of e."
            : "Declare it in [parameters], [states], [disturbances], [inputs] or [definitions].";
    String hint = Spelling.suggest(word, known, fallback);
    if (symbols.isOutput(word)) {
      hint = "Expressions cannot use an output: put its value in [definitions], and use that.";
    } else if (Functions.exists(word)) {
      hint = "Write " + word + "(...) to call the function.";
    }
    return source.error("unknown name '" + word + "'. " + hint, name.from());
  }
}
