package org.mortensen.internal.model.expression;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.mortensen.internal.model.expression.Equations.Origin;
import org.mortensen.internal.model.expression.Equations.Term;
import org.mortensen.internal.model.expression.Value.Known;

/**
 * Breaks expressions into the terms of {@link Equations}. A sum that enters with a constant factor
 * adds its terms straight to the target. Any other sum becomes an intermediate.
 */
final class Totals {
  /** Consecutive quantities from {@code first} on, or else constants. */
  record Vector(int first, double[] constants, Dependence dependence) {
    static Vector of(double[] constants) {
      return new Vector(-1, constants, Dependence.NONE);
    }

    static Vector from(int first, Dependence dependence) {
      return new Vector(first, new double[0], dependence);
    }

    int quantity(int member) {
      return first < 0 ? -1 : first + member;
    }

    double constant(int member) {
      return first < 0 ? constants[member] : 0;
    }
  }

  /** A term, with the instance of the outermost scope that each of its instances adds to. */
  private record Part(Value value, int[] owners, Scope scope, Origin origin) {}

  private final Lowering lowering;
  private final Algebra algebra;
  private final List<Term> terms = new ArrayList<>();
  private final Map<List<Object>, Vector> intermediates = new HashMap<>();
  private final Symbols symbols;
  private int count;

  Totals(Lowering lowering, Symbols symbols, Algebra algebra) {
    this.lowering = lowering;
    this.symbols = symbols;
    this.algebra = algebra;
  }

  List<Term> terms() {
    return terms;
  }

  int quantities() {
    return symbols.firstIntermediate() + count;
  }

  /** Adds an expression to a target for each instance, and returns what it depends on. */
  Dependence add(Syntax syntax, Source source, Scope scope, int[] targets) {
    return commit(parts(syntax, source, scope), targets);
  }

  /** Returns the value of a sum, which is computed once for the instances that share it. */
  Value sum(Syntax.Sum sum, Source source, Scope scope) {
    Scope.Mapped distinct = scope.distinctFor(sum);
    Vector vector = vector(sum, source, distinct.scope());
    int[] quantities = new int[scope.size()];
    double[] constants = new double[scope.size()];
    for (int i = 0; i < quantities.length; i++) {
      quantities[i] = vector.quantity(distinct.map()[i]);
      constants[i] = vector.constant(distinct.map()[i]);
    }
    return algebra.read(quantities, constants, vector.dependence());
  }

  /** Returns an expression's value in each instance, as constants or as intermediates. */
  Vector vector(Syntax syntax, Source source, Scope scope) {
    List<Part> parts = parts(syntax, source, scope);
    if (parts.stream().allMatch(part -> part.value() instanceof Known)) {
      double[] totals = new double[scope.size()];
      for (Part part : parts) {
        for (int i = 0; i < part.owners().length; i++) {
          totals[part.owners()[i]] += ((Known) part.value()).at(i);
        }
      }
      return Vector.of(totals);
    }
    List<Object> key = new ArrayList<>(List.of(scope.size()));
    for (Part part : parts) {
      key.add(algebra.node(part.value()));
      key.add(new Tuple(part.owners()));
    }
    Vector vector = intermediates.get(key);
    if (vector == null) {
      int first = quantities();
      count += scope.size();
      if (count > Limits.TERMS) {
        throw Limits.tooLarge(source.where(), "sums and definitions", Limits.TERMS);
      }
      Dependence all = commit(parts, Scope.sequence(first, scope.size()));
      vector = Vector.from(first, all.stored());
      intermediates.put(key, vector);
    }
    return vector;
  }

  private List<Part> parts(Syntax syntax, Source source, Scope scope) {
    List<Part> parts = new ArrayList<>();
    new Walk(source, scope, Scope.sequence(0, scope.size()), parts).collect(syntax, new Known(1));
    return parts;
  }

  private Dependence commit(List<Part> parts, int[] targets) {
    Dependence all = Dependence.NONE;
    for (Part part : parts) {
      Dependence dependence = part.value().dependence();
      all = all.plus(dependence);
      terms.add(
          new Term(
              algebra.node(part.value()),
              Scope.gather(targets, part.owners()),
              dependence.level(),
              !dependence.variables(),
              part.scope(),
              part.origin()));
    }
    return all;
  }

  /** Descends through additions, constant factors and sums. */
  private final class Walk {
    private final Source source;
    private final Scope scope;
    private final int[] owners;
    private final List<Part> parts;

    Walk(Source source, Scope scope, int[] owners, List<Part> parts) {
      this.source = source;
      this.scope = scope;
      this.owners = owners;
      this.parts = parts;
    }

    void collect(Syntax syntax, Known factor) {
      symbols.descend(source);
      if (syntax instanceof Syntax.Sum sum
          && scope.distinctFor(sum).scope().size() == scope.size()) {
        Indices.Expansion inner =
            lowering.indices().expand(sum.range(), source, scope, Limits.TERMS);
        new Walk(source, inner.scope(), Scope.gather(owners, inner.parents()), parts)
            .collect(sum.term(), factor.select(inner.parents()));
      } else if (syntax instanceof Syntax.Chain chain && chain.containsSum()) {
        if (chain.product()) {
          collectProduct(chain, factor);
        } else {
          collectTerms(chain, factor);
        }
      } else {
        keep(lowering.evaluate(syntax, source, scope), syntax, factor);
      }
      symbols.ascend();
    }

    private void collectTerms(Syntax.Chain chain, Known factor) {
      List<Value> plain = new ArrayList<>();
      for (int k = 0; k < chain.parts().size(); k++) {
        Syntax part = chain.parts().get(k);
        boolean negative = chain.inverse().get(k);
        if (part.containsSum()) {
          collect(part, negative ? (Known) algebra.apply(Operation.NEGATE, factor) : factor);
        } else {
          Value value = lowering.evaluate(part, source, scope);
          plain.add(negative ? algebra.apply(Operation.NEGATE, value) : value);
        }
      }
      if (!plain.isEmpty()) {
        keep(algebra.total(plain), chain, factor);
      }
    }

    private void collectProduct(Syntax.Chain chain, Known factor) {
      Syntax inner = null;
      Value outer = factor;
      boolean linear = true;
      for (int k = 0; k < chain.parts().size() && linear; k++) {
        Syntax part = chain.parts().get(k);
        boolean divides = chain.inverse().get(k);
        if (part.containsSum()) {
          linear = inner == null && !divides;
          inner = part;
        } else if (lowering.evaluate(part, source, scope) instanceof Known known) {
          outer = algebra.apply(divides ? Operation.DIVIDE : Operation.MULTIPLY, outer, known);
        } else {
          linear = false;
        }
      }
      if (linear && inner != null) {
        collect(inner, (Known) outer);
      } else {
        keep(lowering.evaluate(chain, source, scope), chain, factor);
      }
    }

    private void keep(Value value, Syntax syntax, Known factor) {
      if (scope.size() > 0) {
        Origin origin = new Origin(source, syntax.from(), syntax.to());
        parts.add(
            new Part(algebra.apply(Operation.MULTIPLY, value, factor), owners, scope, origin));
      }
    }
  }
}
