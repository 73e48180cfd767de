package org.mortensen.internal.model.expression;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One key of the problem file, which declares a name or members of a family. Its members and values
 * are worked out when first needed, so the file may declare things in any order.
 */
public final class Declaration {
  private final Symbols symbols;
  private final Role role;
  private final Source source;
  private final Syntax.Key key;
  private final List<Source> expressions;
  private @Nullable Members members;
  private double @Nullable [] values;
  private @Nullable Syntax syntax;
  private int first;
  private boolean used;

  Declaration(Symbols symbols, Role role, Source source, Syntax.Key key, List<Source> expressions) {
    this.symbols = symbols;
    this.role = role;
    this.source = source;
    this.key = key;
    this.expressions = expressions;
  }

  public Role role() {
    return role;
  }

  /** Returns the name without subscripts. */
  public String name() {
    return key.name();
  }

  /** Returns the key as written, and its place. */
  public Source source() {
    return source;
  }

  public Scope scope() {
    return members().scope();
  }

  /** Returns each member's full name. */
  public List<String> labels() {
    List<String> labels = new ArrayList<>();
    for (int i = 0; i < scope().size(); i++) {
      labels.add(members().label(i));
    }
    return labels;
  }

  /** Returns where its members stand among the states, disturbances, inputs or outputs. */
  public int[] positions() {
    return Scope.sequence(first, scope().size());
  }

  /** Returns whether an expression has referred to it so far. */
  public boolean isUsed() {
    return used;
  }

  void markUsed() {
    used = true;
  }

  int arity() {
    return key.ranges().size();
  }

  int first() {
    return first;
  }

  void placeAt(int position) {
    first = position;
  }

  Members members() {
    if (members == null) {
      symbols.enter(this);
      members = Members.of(key, source, symbols);
      symbols.leave();
    }
    return members;
  }

  /** Returns the values of a fixed parameter. */
  double[] values() {
    if (values == null) {
      Scope scope = scope();
      symbols.enter(this);
      values = symbols.constants(expressions, scope);
      symbols.leave();
    }
    return values;
  }

  /** Returns the text of a definition. */
  Source expression() {
    return expressions.get(0);
  }

  Syntax syntax() {
    if (syntax == null) {
      syntax = Parser.expression(expression());
    }
    return syntax;
  }
}
