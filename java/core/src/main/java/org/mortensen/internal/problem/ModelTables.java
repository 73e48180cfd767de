package org.mortensen.internal.problem;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.StringJoiner;
import java.util.stream.DoubleStream;
import org.mortensen.internal.model.CompiledModel;
import org.mortensen.internal.model.Model;
import org.mortensen.internal.model.Variables;
import org.mortensen.internal.model.VectorFunction;
import org.mortensen.internal.model.expression.Context;
import org.mortensen.internal.model.expression.Declaration;
import org.mortensen.internal.model.expression.Lowering;
import org.mortensen.internal.model.expression.Numerals;
import org.mortensen.internal.model.expression.Role;
import org.mortensen.internal.model.expression.Source;
import org.mortensen.internal.model.expression.Symbols;
import org.mortensen.internal.record.Channels;

/** Reads the tables that declare names, from {@code [parameters]} to {@code [outputs]}. */
final class ModelTables {
  private final Table root;
  private final Symbols symbols;
  private final Map<Declaration, Table> entries = new HashMap<>();

  /** Declares every name, and completes the symbols. */
  ModelTables(Table root, Symbols symbols) {
    this.root = root;
    this.symbols = symbols;
    declareParameters(root.table("parameters"));
    Table definitions = root.table("definitions");
    for (String key : definitions.keys()) {
      symbols.declare(Role.DEFINITION, definitions.key(key), List.of(required(definitions, key)));
    }
    declareAll(Role.STATE, "states", "{ rate = \"-x\" }", "rate", "mean", "std", "min", "max");
    declareAll(Role.DISTURBANCE, "disturbances", "{ std = 1 }", "std", "fit");
    declareAll(Role.INPUT, "inputs", "{ column = \"u\" }", "column", "hold", "delay");
    declareAll(
        Role.OUTPUT,
        "outputs",
        "{ value = \"x\" }",
        "value",
        "std",
        "column",
        "period",
        "huber",
        "student",
        "fit");
    symbols.complete();
    if (symbols.states() == 0) {
      throw root.error("states", "there is no state. Add [states] with x = { rate = \"...\" }");
    }
    if (symbols.count(Role.OUTPUT) == 0) {
      throw root.error("outputs", "there is no output. Add [outputs] with y = { value = \"...\" }");
    }
  }

  Model model() {
    Variables variables = variables(new ExperimentTables(symbols, this::entry));
    Lowering lowering = new Lowering(symbols, Context.MODEL);
    for (Declaration state : symbols.declared(Role.STATE)) {
      lowering.add(required(entry(state), "rate"), state.scope(), state.positions());
    }
    int states = symbols.states();
    for (Declaration output : symbols.declared(Role.OUTPUT)) {
      Source value = required(entry(output), "value");
      int[] rows = Arrays.stream(output.positions()).map(k -> states + k).toArray();
      lowering.addOutput(value, output.scope(), rows);
    }
    return new CompiledModel(
        variables, new VectorFunction(lowering.equations(states + variables.outputs().size())));
  }

  Channels channels(Variables variables) {
    List<Channels.Output> outputs = new ArrayList<>();
    for (String column : columns(Role.OUTPUT)) {
      int k = outputs.size();
      outputs.add(
          new Channels.Output(
              variables.outputs().get(k),
              column,
              variables.outputStd()[k],
              variables.outputPeriod()[k]));
    }
    List<String> columns = columns(Role.INPUT);
    List<Channels.Input> inputs = new ArrayList<>();
    for (Declaration input : symbols.declared(Role.INPUT)) {
      boolean linear = ExperimentTables.hold(entry(input)).equals("linear");
      for (String name : input.labels()) {
        inputs.add(new Channels.Input(name, columns.get(inputs.size()), linear));
      }
    }
    return new Channels(outputs, inputs, variables.experiment());
  }

  private void declareParameters(Table table) {
    for (String key : table.keys()) {
      if (table.isTable(key)) {
        Declaration estimated = symbols.declare(Role.ESTIMATED, table.key(key), List.of());
        entries.put(estimated, table.table(key).allowOnly("mean", "std", "min", "max"));
        continue;
      }
      // A list under a plain name is a family, counted from 1.
      StringJoiner ranges = new StringJoiner(",", "[", "]").setEmptyValue("");
      if (!key.contains("[")) {
        table.shape(key).forEach(length -> ranges.add("1:" + length));
      }
      Source name = new Source(table.where(key), key + ranges);
      symbols.declare(Role.CONSTANT, name, table.expressions(key, ""));
    }
  }

  private void declareAll(Role role, String heading, String example, String... keys) {
    Table table = root.table(heading);
    for (String key : table.keys()) {
      if (!table.isTable(key)) {
        throw table.error(key, "this must be a table. Write it like " + key + " = " + example);
      }
      entries.put(
          symbols.declare(role, table.key(key), List.of()), table.table(key).allowOnly(keys));
    }
  }

  private Variables variables(ExperimentTables experiment) {
    List<Declaration> states = new ArrayList<>(symbols.declared(Role.STATE));
    states.addAll(symbols.declared(Role.ESTIMATED));
    List<Declaration> disturbances = symbols.declared(Role.DISTURBANCE);
    List<Declaration> outputs = symbols.declared(Role.OUTPUT);
    double[] mean = numbers(states, "mean", "0");
    experiment.requireCausal(mean);
    return new Variables(
        labels(states),
        symbols.count(Role.ESTIMATED),
        mean,
        numbers(states, "std", "1"),
        labels(disturbances),
        numbers(disturbances, "std", "1"),
        labels(symbols.declared(Role.INPUT)),
        labels(outputs),
        outputs.stream().flatMapToDouble(output -> levels(output, experiment)).toArray(),
        numbers(outputs, "period", "0"),
        new AssumptionTables(symbols, this::entry)
            .read(states, new CorrelationTable(root.table("correlations"), symbols), experiment));
  }

  /** A std that varies is all in its factor, so its level is 1. */
  private DoubleStream levels(Declaration output, ExperimentTables experiment) {
    return experiment.varies(output)
        ? DoubleStream.generate(() -> 1).limit(output.scope().size())
        : Arrays.stream(numbers(List.of(output), "std", "1"));
  }

  static List<String> labels(List<Declaration> declarations) {
    return declarations.stream().flatMap(declaration -> declaration.labels().stream()).toList();
  }

  private double[] numbers(List<Declaration> declarations, String key, String fallback) {
    DoubleStream.Builder all = DoubleStream.builder();
    for (Declaration declaration : declarations) {
      Table entry = entry(declaration);
      double[] values = symbols.constants(entry.expressions(key, fallback), declaration.scope());
      for (int i = 0; i < values.length; i++) {
        boolean state = declaration.role() == Role.STATE || declaration.role() == Role.ESTIMATED;
        if (!key.equals("mean") && entry.has(key) && !(state && values[i] == 0)) {
          requireUsable(values[i], entry, key, declaration.scope().describe(i));
        }
        all.add(values[i]);
      }
    }
    return all.build().toArray();
  }

  /** The weight 1 / std^2 must be a finite number above 0. */
  private static void requireUsable(double value, Table entry, String key, String member) {
    String found = ", but is " + Numerals.of(value) + member;
    if (value <= 0) {
      String remedy = key.equals("std") ? ". Only the start of a state can be exact, with 0" : "";
      throw entry.error(key, "this must be above 0" + found + remedy);
    }
    if (value < 1e-150 || value > 1e150) {
      throw entry.error(key, "this must lie between 1e-150 and 1e150" + found);
    }
  }

  /** Returns each member's column: its name, a list's item, or a text with {i} for an index. */
  private List<String> columns(Role role) {
    List<String> columns = new ArrayList<>();
    for (Declaration declaration : symbols.declared(role)) {
      Table entry = entry(declaration);
      List<String> given = entry.has("column") ? entry.texts("column") : declaration.labels();
      int size = declaration.scope().size();
      List<String> found = new ArrayList<>();
      for (int i = 0; i < size && (given.size() == 1 || given.size() == size); i++) {
        String column = given.get(given.size() == 1 ? 0 : i);
        for (Map.Entry<String, int[]> index : declaration.scope().indices().entrySet()) {
          column = column.replace("{" + index.getKey() + "}", "" + index.getValue()[i]);
        }
        found.add(column);
      }
      if (Set.copyOf(found).size() != size) {
        throw entry.error(
            "column",
            "each member needs a column of its own. Give a list of "
                + size
                + ", or put the index in braces, as in \"sensor{i}\"");
      }
      columns.addAll(found);
    }
    return columns;
  }

  private Table entry(Declaration declaration) {
    return Objects.requireNonNull(entries.get(declaration));
  }

  private static Source required(Table table, String key) {
    String text =
        table
            .text(key)
            .orElseThrow(() -> table.error(key, "this is missing. Add " + key + " = \"...\""));
    return new Source(table.where(key), text);
  }
}
