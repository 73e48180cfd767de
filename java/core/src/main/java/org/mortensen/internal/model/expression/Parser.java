package org.mortensen.internal.model.expression;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import org.mortensen.internal.model.expression.Syntax.Call;
import org.mortensen.internal.model.expression.Syntax.Chain;
import org.mortensen.internal.model.expression.Syntax.Literal;
import org.mortensen.internal.model.expression.Syntax.Name;
import org.mortensen.internal.model.expression.Syntax.Range;
import org.mortensen.internal.model.expression.Syntax.Sum;

/**
 * Parses expressions and keys by recursive descent.
 *
 * <pre>
 * expression = terms [comparison terms]
 * terms      = factors {("+" | "-") factors}
 * factors    = signed {("*" | "/") signed}
 * signed     = ("+" | "-") signed | atom ["^" signed]
 * atom       = number | "(" expression ")" | name ["[" list "]"] | name "(" list ")"
 *            | "sum" "(" range {"," range} "," expression ")"
 * key        = name ["[" range {"," range} "]"]
 * range      = [name "="] terms [":" terms [":" terms]]
 * </pre>
 */
final class Parser {
  private static final List<String> COMPARISONS = List.of("<=", ">=", "==", "!=", "<", ">");

  private final Source source;
  private final Cursor cursor;
  private int depth;

  private Parser(Source source) {
    this.source = source;
    this.cursor = new Cursor(source);
  }

  static Syntax expression(Source source) {
    Parser parser = new Parser(source);
    if (parser.cursor.atEnd()) {
      throw source.error("this is empty. Write a number or an expression");
    }
    Syntax syntax = parser.expression();
    if (!parser.cursor.atEnd()) {
      throw parser.cursor.unexpected("an operator");
    }
    return syntax;
  }

  static Syntax.Key key(Source source) {
    Parser parser = new Parser(source);
    Cursor cursor = parser.cursor;
    String name = cursor.seesName() ? cursor.name() : "";
    List<Range> ranges = new ArrayList<>();
    if (!name.isEmpty() && cursor.take("[")) {
      do {
        ranges.add(parser.range());
      } while (cursor.take(","));
      cursor.expect("]");
    }
    if (name.isEmpty() || !cursor.atEnd()) {
      throw source.error(
          "this is not a name. Use letters, digits and _, starting with a letter, or a family"
              + " such as \"x[i=1:N]\"",
          cursor.position());
    }
    if (ranges.size() > Limits.INDICES) {
      throw source.error("a family has at most " + Limits.INDICES + " indices");
    }
    return new Syntax.Key(name, ranges);
  }

  private Syntax expression() {
    Syntax left = chain(false);
    for (String comparison : COMPARISONS) {
      if (cursor.take(comparison)) {
        return new Call(comparison, List.of(left, chain(false)), left.from(), cursor.end());
      }
    }
    return left;
  }

  private Syntax chain(boolean product) {
    int from = cursor.position();
    List<Syntax> parts = new ArrayList<>();
    BitSet inverse = new BitSet();
    while (true) {
      parts.add(product ? signed() : chain(true));
      if (cursor.take(product ? "/" : "-")) {
        inverse.set(parts.size());
      } else if (!cursor.take(product ? "*" : "+")) {
        break;
      }
    }
    return parts.size() == 1
        ? parts.get(0)
        : new Chain(product, parts, inverse, from, cursor.end());
  }

  private Syntax signed() {
    int from = cursor.position();
    descend();
    Syntax result;
    if (cursor.sees("-") || cursor.sees("+")) {
      BitSet inverse = new BitSet();
      inverse.set(0, cursor.sees("-"));
      cursor.moveTo(from + 1);
      result = new Chain(false, List.of(signed()), inverse, from, cursor.end());
    } else {
      result = atom();
      if (cursor.take("^") || cursor.take("**")) {
        result = new Call("pow", List.of(result, signed()), from, cursor.end());
      }
    }
    depth--;
    return result;
  }

  private void descend() {
    if (++depth > Limits.DEPTH) {
      throw source.error(
          "the expression is nested more than "
              + Limits.DEPTH
              + " deep. Move parts of it to [definitions]",
          cursor.position());
    }
  }

  private Syntax atom() {
    int from = cursor.position();
    if (cursor.take("(")) {
      Syntax inner = expression();
      cursor.expect(")");
      return inner;
    }
    if (!cursor.seesName()) {
      if (!cursor.seesNumber()) {
        throw cursor.unexpected("a number, a name or '('");
      }
      return new Literal(cursor.number(), from, cursor.end());
    }
    String name = cursor.name();
    if (cursor.take("(")) {
      return name.equals("sum") ? sum(from) : new Call(name, list(")"), from, cursor.end());
    }
    return new Name(name, cursor.take("[") ? list("]") : List.of(), from, cursor.end());
  }

  private List<Syntax> list(String closing) {
    List<Syntax> items = new ArrayList<>();
    do {
      items.add(expression());
    } while (cursor.take(","));
    cursor.expect(closing);
    return items;
  }

  private Syntax sum(int from) {
    if (!seesIndex()) {
      throw source.error("a sum starts with its index, as in sum(j=1:N, x[j])", cursor.position());
    }
    Range range = range();
    cursor.expect(",");
    descend();
    Syntax term;
    if (seesIndex()) {
      term = sum(from);
    } else {
      term = expression();
      cursor.expect(")");
    }
    depth--;
    return new Sum(range, term, from, cursor.end());
  }

  private boolean seesIndex() {
    int end = cursor.end();
    boolean found =
        cursor.seesName() && !cursor.name().isEmpty() && cursor.sees("=") && !cursor.sees("==");
    cursor.moveTo(end);
    return found;
  }

  private Range range() {
    int from = cursor.position();
    String index = "";
    if (seesIndex()) {
      index = cursor.name();
      cursor.expect("=");
    }
    if (Symbols.isReserved(index)) {
      throw source.error("'" + index + "' is reserved. Give the index another name", from);
    }
    Syntax first = chain(false);
    Syntax second = cursor.take(":") ? chain(false) : first;
    return cursor.take(":")
        ? new Range(index, first, second, chain(false))
        : new Range(index, first, new Literal(1, from, from), second);
  }
}
