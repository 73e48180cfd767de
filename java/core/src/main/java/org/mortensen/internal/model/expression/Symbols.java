package org.mortensen.internal.model.expression;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.StringJoiner;
import java.util.regex.Pattern;

/**
 * The names of a problem. Outputs have names of their own, since no expression refers to one.
 *
 * <p>The quantities that expressions read are numbered: 0 is t, and then come the states, the
 * disturbances, the inputs, and last the intermediates of {@link Equations}.
 */
public final class Symbols {
  /** The members that a key of a table by name stands for, and their positions. */
  public record Selection(Scope scope, int[] positions) {}

  /**
   * How an input that only rates may hold enters them.
   *
   * @param kind names such an input in messages
   * @param delay its estimated dead time, if it has one
   * @param hidden the first of its members' further inputs, three for each
   */
  record Restriction(String kind, boolean linear, Optional<Source> delay, int hidden) {}

  private static final Pattern FAMILY_KEY =
      Pattern.compile("\\s*[\\p{L}_][\\p{L}\\d_]*+(\\[.*|\\s+\\[.*[=:].*)");

  private final String subject;
  private final Map<String, Family> names = new LinkedHashMap<>();
  private final Map<String, Family> outputs = new LinkedHashMap<>();
  private final List<Declaration> declarations = new ArrayList<>();
  private final List<Declaration> inProgress = new ArrayList<>();
  private final Map<Role, Integer> counts = new EnumMap<>(Role.class);
  private final Map<Declaration, Restriction> restrictions = new HashMap<>();
  private int hiddenInputs;
  private long work;
  private int depth;

  /** Creates an empty table for the named file. */
  public Symbols(String subject) {
    this.subject = subject;
  }

  static boolean isReserved(String name) {
    return name.equals("t") || name.equals("pi");
  }

  /**
   * Declares a key.
   *
   * @param expressions a definition's text, or a fixed parameter's as for {@link #constants}
   */
  public Declaration declare(Role role, Source key, List<Source> expressions) {
    Declaration declaration = new Declaration(this, role, key, parse(role, key), expressions);
    String name = declaration.name();
    if (isReserved(name)) {
      throw key.error("the name '" + name + "' is reserved. Choose another");
    }
    (role == Role.OUTPUT ? outputs : names)
        .computeIfAbsent(name, unused -> new Family())
        .add(declaration);
    declarations.add(declaration);
    return declaration;
  }

  /** Ends the declarations: evaluates the parameters, and gives each variable its position. */
  public void complete() {
    for (Role role :
        List.of(Role.STATE, Role.ESTIMATED, Role.DISTURBANCE, Role.INPUT, Role.OUTPUT)) {
      int start = role == Role.ESTIMATED ? count(Role.STATE) : 0;
      int next = start;
      for (Declaration declaration : declared(role)) {
        declaration.placeAt(next);
        next += declaration.scope().size();
        if (next > Limits.VARIABLES) {
          String what = "states, disturbances, inputs or outputs";
          throw Limits.tooLarge(declaration.source().where(), what, Limits.VARIABLES);
        }
      }
      counts.put(role, next - start);
    }
    names.values().forEach(Family::members);
    outputs.values().forEach(Family::members);
    declared(Role.CONSTANT).forEach(Declaration::values);
  }

  public List<Declaration> declared(Role role) {
    return declarations.stream().filter(declaration -> declaration.role() == role).toList();
  }

  public int count(Role role) {
    return counts.getOrDefault(role, 0);
  }

  /** Returns the number of states, estimated parameters included. */
  public int states() {
    return count(Role.STATE) + count(Role.ESTIMATED);
  }

  /** Notes that only rates may hold an input, and perhaps only linearly. Call it in their order. */
  public void restrict(Declaration input, String kind, boolean linear, Optional<Source> delay) {
    restrictions.put(input, new Restriction(kind, linear, delay, firstIntermediate()));
    hiddenInputs += delay.isPresent() ? 3 * input.scope().size() : 0;
  }

  Optional<Restriction> restriction(Declaration input) {
    return Optional.ofNullable(restrictions.get(input));
  }

  /** Returns the number of inputs, with those that estimated dead times add. */
  int inputs() {
    return count(Role.INPUT) + hiddenInputs;
  }

  /** Returns a constant for each instance, from one expression for all or from one for each. */
  public double[] constants(List<Source> expressions, Scope scope) {
    Lowering lowering = new Lowering(this, Context.CONSTANT);
    if (expressions.size() == 1) {
      return lowering.constants(expressions.get(0), scope);
    }
    Source.requireOneOrEach(expressions, scope.size());
    double[] values = new double[scope.size()];
    for (int i = 0; i < values.length; i++) {
      values[i] = lowering.constants(expressions.get(i), scope.select(new int[] {i}))[0];
    }
    return values;
  }

  /** Resolves a key of a table by name: a name, a whole family, or some of its members. */
  public Selection select(Role role, Source key) {
    Syntax.Key parsed = parse(role, key);
    Family family = (role == Role.OUTPUT ? outputs : names).get(parsed.name());
    if (family == null || family.declarations().stream().noneMatch(part -> fills(part, role))) {
      List<String> known =
          declarations.stream().filter(part -> fills(part, role)).map(Declaration::name).toList();
      String hint = Spelling.suggest(parsed.name(), known, "Remove the key, or declare the name.");
      throw key.error("'" + parsed.name() + "' is not " + role.words() + ". " + hint);
    }
    if (parsed.ranges().isEmpty()) {
      int[] all =
          family.declarations().stream()
              .filter(part -> fills(part, role))
              .flatMapToInt(part -> Arrays.stream(part.positions()))
              .toArray();
      return new Selection(new Scope(all.length, Map.of()), all);
    }
    Members members = Members.of(parsed, key, this);
    Family.Member[] found = family.find(members, key);
    int[] positions = new int[found.length];
    for (int i = 0; i < found.length; i++) {
      if (!fills(found[i].declaration(), role)) {
        throw key.error(members.label(i) + " is a fixed parameter. Set it in [parameters]");
      }
      positions[i] = found[i].declaration().first() + found[i].number();
    }
    return new Selection(members.scope(), positions);
  }

  /** Finds the errors in definitions that no expression uses. */
  public void checkUnusedDefinitions() {
    Lowering lowering = new Lowering(this, Context.MODEL);
    for (Declaration definition : declared(Role.DEFINITION)) {
      if (!definition.isUsed()) {
        lowering.references().whole(definition);
      }
    }
  }

  String subject() {
    return subject;
  }

  Optional<Family> family(String name) {
    return Optional.ofNullable(names.get(name));
  }

  Set<String> names() {
    return names.keySet();
  }

  boolean isOutput(String name) {
    return outputs.containsKey(name);
  }

  /** Returns the number of a variable's first quantity. */
  int quantity(Declaration variable) {
    int before =
        switch (variable.role()) {
          case DISTURBANCE -> states();
          case INPUT -> states() + count(Role.DISTURBANCE);
          default -> 0;
        };
    return 1 + before + variable.first();
  }

  int firstIntermediate() {
    return 1 + states() + count(Role.DISTURBANCE) + inputs();
  }

  /** Notes that a declaration is being worked out, and refuses a cycle. */
  void enter(Declaration declaration) {
    int earlier = inProgress.indexOf(declaration);
    if (earlier >= 0) {
      StringJoiner cycle = new StringJoiner(" -> ");
      inProgress.subList(earlier, inProgress.size()).forEach(part -> cycle.add(part.name()));
      cycle.add(declaration.name());
      throw declaration
          .source()
          .error("this depends on itself (" + cycle + "). Break the cycle, or make one a state");
    }
    inProgress.add(declaration);
  }

  void leave() {
    inProgress.remove(inProgress.size() - 1);
  }

  void descend(Source source) {
    if (++depth > Limits.TOTAL_DEPTH) {
      throw source.error(
          "with its definitions, the expression is nested more than "
              + Limits.TOTAL_DEPTH
              + " deep. Use families and sums for long chains");
    }
  }

  void ascend() {
    depth--;
  }

  /** Counts operations against the limit, before they are done. */
  void spend(long operations, Source source) {
    work += operations;
    if (work > Limits.WORK) {
      throw Limits.tooLarge(source.where(), "operations to prepare", Limits.WORK);
    }
  }

  private static boolean fills(Declaration declaration, Role role) {
    return declaration.role() == role
        || (role == Role.STATE && declaration.role() == Role.ESTIMATED);
  }

  /** An output may have any name, such as its column's. */
  private static Syntax.Key parse(Role role, Source key) {
    boolean free =
        role == Role.OUTPUT && !key.text().isBlank() && !FAMILY_KEY.matcher(key.text()).matches();
    return free ? new Syntax.Key(key.text(), List.of()) : Parser.key(key);
  }
}
