package org.mortensen.internal.model.expression;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.mortensen.internal.model.expression.Equations.Origin;
import org.mortensen.internal.model.expression.Equations.Term;
import org.mortensen.internal.model.expression.Value.Known;
import org.mortensen.internal.model.expression.Value.Unknown;

/**
 * Turns users' expressions into {@link Equations}. An expression is visited once for all the
 * instances of its scope, so that a family or a sum costs one formula and some tables.
 */
public final class Lowering {
  /** What it costs to visit a part of an expression, in operations. */
  private static final int VISIT_COST = 50;

  private static final int MOST_SWITCHES = 10_000;

  private final Symbols symbols;
  private final Algebra algebra;
  private final Functions functions;
  private final Indices indices;
  private final References references;
  private final Totals totals;
  private final Map<Integer, Origin> origins = new HashMap<>();
  private final Map<Integer, Term> switches = new LinkedHashMap<>();
  private int switchCount;

  public Lowering(Symbols symbols, Context context) {
    this.symbols = symbols;
    algebra = new Algebra(symbols.subject());
    functions = new Functions(algebra);
    indices = new Indices(this, symbols);
    references = new References(this, symbols, algebra, context);
    totals = new Totals(this, symbols, algebra);
  }

  /** Adds an expression to a result for each instance. */
  public void add(Source source, Scope scope, int[] results) {
    var unused = added(source, scope, results);
  }

  /** Adds one expression for all instances, or one for each. */
  public void addEach(List<Source> texts, Scope scope, int[] results) {
    Source.requireOneOrEach(texts, results.length);
    if (texts.size() == 1) {
      add(texts.get(0), scope, results);
    }
    for (int i = 0; texts.size() > 1 && i < results.length; i++) {
      add(texts.get(i), scope.select(new int[] {i}), new int[] {results[i]});
    }
  }

  /** Adds an output's expression, and refuses what only a rate may hold. */
  public void addOutput(Source source, Scope scope, int[] results) {
    Dependence dependence = added(source, scope, results);
    if (dependence.degree() > 0) {
      throw source.error(
          "an output cannot hold a disturbance. Remove it: the output's std stands for its noise");
    }
    if (dependence.ratesOnly()) {
      throw source.error(
          "an output cannot hold an impulse, or an input with an estimated delay. Let it drive a"
              + " state, and measure that");
    }
  }

  private Dependence added(Source source, Scope scope, int[] results) {
    int[] targets = new int[results.length];
    for (int i = 0; i < targets.length; i++) {
      targets[i] = ~results[i];
    }
    return totals.add(Parser.expression(source), source, scope, targets);
  }

  /** Returns whether one expression for all instances, or each of one for each, is a number. */
  public boolean isConstant(List<Source> texts, Scope scope) {
    Source.requireOneOrEach(texts, scope.size());
    for (int i = 0; i < texts.size(); i++) {
      Scope own = texts.size() == 1 ? scope : scope.select(new int[] {i});
      if (!(evaluate(Parser.expression(texts.get(i)), texts.get(i), own) instanceof Known)) {
        return false;
      }
    }
    return true;
  }

  /** Returns all that was added. A result that nothing was added to is 0. */
  public Equations equations(int results) {
    return new Equations(
        symbols.subject(),
        symbols.states() + symbols.count(Role.DISTURBANCE),
        symbols.inputs(),
        totals.quantities(),
        results,
        algebra.graph(),
        algebra.columns(),
        totals.terms(),
        origins,
        List.copyOf(switches.values()));
  }

  /** Returns the finite value in each instance, in a context that allows only constants. */
  double[] constants(Source source, Scope scope) {
    Known known = (Known) evaluate(Parser.expression(source), source, scope);
    double[] values = new double[scope.size()];
    for (int i = 0; i < values.length; i++) {
      values[i] = known.at(i);
      if (!Double.isFinite(values[i])) {
        String quote = source.quote(0, source.text().length());
        throw source.error(
            quote + " is " + values[i] + scope.describe(i) + ". It must be a finite number");
      }
    }
    return values;
  }

  Indices indices() {
    return indices;
  }

  References references() {
    return references;
  }

  Totals totals() {
    return totals;
  }

  Value evaluate(Syntax syntax, Source source, Scope scope) {
    symbols.spend(VISIT_COST + scope.size(), source);
    symbols.descend(source);
    Value value;
    if (syntax instanceof Syntax.Literal literal) {
      value = new Known(literal.value());
    } else if (syntax instanceof Syntax.Name name) {
      value = references.resolve(name, source, scope);
    } else if (syntax instanceof Syntax.Sum sum) {
      value = totals.sum(sum, source, scope);
    } else if (syntax instanceof Syntax.Chain chain) {
      value = chain(chain, source, scope);
    } else {
      value = call((Syntax.Call) syntax, source, scope);
    }
    symbols.ascend();
    note(value, new Origin(source, syntax.from(), syntax.to()), scope);
    return value;
  }

  private void note(Value value, Origin origin, Scope scope) {
    if (value instanceof Unknown unknown) {
      origins.putIfAbsent(unknown.node(), origin);
      if (unknown.dependence().degree() > 1) {
        throw origin
            .source()
            .error(
                origin.quote()
                    + " is not linear in the disturbances. Write a disturbance times a factor,"
                    + " which may depend on t, the states and the inputs");
      }
      if (unknown.dependence().abrupt() > 1) {
        throw origin
            .source()
            .error(
                origin.quote()
                    + " is not linear in an impulse, or in a held input with an estimated delay."
                    + " Write the input times a factor, and work out any function of it in the"
                    + " data");
      }
    }
    for (Unknown met : algebra.takeSwitches()) {
      if (!switches.containsKey(met.node()) && switchCount + scope.size() <= MOST_SWITCHES) {
        switchCount += scope.size();
        int[] targets = Scope.sequence(-switchCount, scope.size());
        int level = met.dependence().level();
        switches.put(met.node(), new Term(met.node(), targets, level, true, scope, origin));
      }
    }
  }

  private Value chain(Syntax.Chain chain, Source source, Scope scope) {
    List<Value> terms = new ArrayList<>();
    Value product = new Known(1);
    for (int k = 0; k < chain.parts().size(); k++) {
      Value part = evaluate(chain.parts().get(k), source, scope);
      boolean inverse = chain.inverse().get(k);
      if (chain.product()) {
        product = algebra.apply(inverse ? Operation.DIVIDE : Operation.MULTIPLY, product, part);
      } else {
        terms.add(inverse ? algebra.apply(Operation.NEGATE, part) : part);
      }
    }
    return chain.product() ? product : algebra.total(terms);
  }

  private Value call(Syntax.Call call, Source source, Scope scope) {
    Functions.check(call, source, symbols);
    if (Lookups.is(call.function())) {
      return new Lookups(this, symbols, algebra).apply(call, source, scope);
    }
    List<Value> arguments = new ArrayList<>();
    for (Syntax part : call.parts()) {
      if (call.function().equals("if")
          && !arguments.isEmpty()
          && arguments.get(0) instanceof Known condition) {
        arguments.add(branch(part, source, scope, condition, arguments.size() == 1));
      } else {
        arguments.add(evaluate(part, source, scope));
      }
    }
    return functions.apply(call.function(), arguments);
  }

  /**
   * Evaluates a branch under a constant condition. The instances that do not take it borrow the
   * indices of one that does, so that if(i > 1, x[i-1], 0) stays in range.
   */
  private Value branch(Syntax syntax, Source source, Scope scope, Known condition, boolean then) {
    int taker = 0;
    while (taker < scope.size() && (condition.at(taker) != 0) != then) {
      taker++;
    }
    if (taker == scope.size()) {
      evaluate(syntax, source, scope.select(new int[0])); // checks its names
      return new Known(0);
    }
    int[] instances = new int[scope.size()];
    for (int i = 0; i < instances.length; i++) {
      instances[i] = (condition.at(i) != 0) == then ? i : taker;
    }
    return evaluate(syntax, source, scope.select(instances));
  }
}
