package org.mortensen.internal.problem;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import org.mortensen.internal.model.Assumptions;
import org.mortensen.internal.model.Assumptions.NoiseLevel;
import org.mortensen.internal.model.Correlations;
import org.mortensen.internal.model.Loss;
import org.mortensen.internal.model.expression.Declaration;
import org.mortensen.internal.model.expression.Numerals;
import org.mortensen.internal.model.expression.Role;
import org.mortensen.internal.model.expression.Symbols;

/** Reads the keys of the declared names that set bounds, losses and unknown noise levels. */
final class AssumptionTables {
  private final Symbols symbols;
  private final Function<Declaration, Table> entries;

  AssumptionTables(Symbols symbols, Function<Declaration, Table> entries) {
    this.symbols = symbols;
    this.entries = entries;
  }

  /** Takes the states, with the estimated parameters after them. */
  Assumptions read(
      List<Declaration> states, CorrelationTable correlations, ExperimentTables experiment) {
    double[] min = new double[0];
    double[] max = new double[0];
    for (Declaration state : states) {
      double[] lower = numbers(state, "min", Double.NEGATIVE_INFINITY);
      double[] upper = numbers(state, "max", Double.POSITIVE_INFINITY);
      for (int i = 0; i < lower.length; i++) {
        if (lower[i] > upper[i]) {
          throw entries
              .apply(state)
              .error(
                  "min",
                  "min is %s and max is %s%s, which leaves no value. Exchange them"
                      .formatted(
                          Numerals.of(lower[i]), Numerals.of(upper[i]), state.scope().describe(i)));
        }
      }
      min = concatenate(min, lower);
      max = concatenate(max, upper);
    }
    List<Loss> losses = new ArrayList<>();
    symbols.declared(Role.OUTPUT).forEach(output -> losses.addAll(losses(output)));
    List<NoiseLevel> fitted = new ArrayList<>(levels(Role.DISTURBANCE));
    fitted.addAll(levels(Role.OUTPUT));
    List<String> outputs = ModelTables.labels(symbols.declared(Role.OUTPUT));
    Correlations noise = correlations.read("outputs", outputs);
    for (int j : noise.groups().stream().flatMapToInt(Arrays::stream).toArray()) {
      if (!losses.get(j).equals(Loss.GAUSSIAN)) {
        throw correlations.error(
            "outputs",
            outputs.get(j)
                + " has a robust loss, which judges each reading alone. Remove the loss or its correlations");
      }
    }
    return new Assumptions(
        min,
        max,
        List.copyOf(losses),
        List.copyOf(fitted),
        correlations.read("states", ModelTables.labels(states)),
        correlations.read("disturbances", ModelTables.labels(symbols.declared(Role.DISTURBANCE))),
        experiment.experiment(noise));
  }

  private List<Loss> losses(Declaration output) {
    Table entry = entries.apply(output);
    if (entry.has("huber") && entry.has("student")) {
      throw entry.error("student", "an output has one loss. Keep either huber or student");
    }
    String key = entry.has("huber") ? "huber" : "student";
    double[] values = numbers(output, key, 1);
    List<Loss> losses = new ArrayList<>();
    for (int i = 0; i < values.length; i++) {
      if (!(values[i] > 0)) {
        String usual = key.equals("huber") ? "1.345 std" : "4 degrees of freedom";
        throw entry.error(
            key,
            "this must be above 0, but is %s%s. A usual choice is %s"
                .formatted(Numerals.of(values[i]), output.scope().describe(i), usual));
      }
      losses.add(
          !entry.has(key)
              ? Loss.GAUSSIAN
              : key.equals("huber") ? new Loss.Huber(values[i]) : new Loss.Student(values[i]));
    }
    return losses;
  }

  private List<NoiseLevel> levels(Role role) {
    List<NoiseLevel> levels = new ArrayList<>();
    int first = 0;
    for (Declaration declaration : symbols.declared(role)) {
      int[] members = new int[declaration.scope().size()];
      for (int i = 0; i < members.length; i++) {
        members[i] = first++;
      }
      if (entries.apply(declaration).flag("fit").orElse(false) && members.length > 0) {
        boolean alone =
            symbols.declared(role).stream()
                    .filter(other -> other.name().equals(declaration.name()))
                    .count()
                == 1;
        String name = alone ? declaration.name() : declaration.source().text();
        levels.add(new NoiseLevel(name, role == Role.OUTPUT, members));
      }
    }
    return levels;
  }

  private double[] numbers(Declaration declaration, String key, double fallback) {
    Table entry = entries.apply(declaration);
    if (entry.has(key)) {
      return symbols.constants(entry.expressions(key, ""), declaration.scope());
    }
    double[] values = new double[declaration.scope().size()];
    Arrays.fill(values, fallback);
    return values;
  }

  private static double[] concatenate(double[] first, double[] second) {
    double[] both = Arrays.copyOf(first, first.length + second.length);
    System.arraycopy(second, 0, both, first.length, second.length);
    return both;
  }
}
