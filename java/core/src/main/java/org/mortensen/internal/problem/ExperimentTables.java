package org.mortensen.internal.problem;

import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.mortensen.internal.model.Correlations;
import org.mortensen.internal.model.Delays;
import org.mortensen.internal.model.Experiment;
import org.mortensen.internal.model.Spreads;
import org.mortensen.internal.model.VectorFunction;
import org.mortensen.internal.model.expression.Context;
import org.mortensen.internal.model.expression.Declaration;
import org.mortensen.internal.model.expression.Lowering;
import org.mortensen.internal.model.expression.Numerals;
import org.mortensen.internal.model.expression.Role;
import org.mortensen.internal.model.expression.Source;
import org.mortensen.internal.model.expression.Symbols;

/**
 * Reads the keys that say how signals were recorded: impulses, dead times, and a std that varies.
 */
final class ExperimentTables {
  private final Symbols symbols;
  private final Function<Declaration, Table> entries;
  private final BitSet impulses = new BitSet();
  private final BitSet varying = new BitSet();
  private final Delays delays;
  private final Spreads spreads;

  /** Also tells the symbols how each input enters, so it must come before any rate is compiled. */
  ExperimentTables(Symbols symbols, Function<Declaration, Table> entries) {
    this.symbols = symbols;
    this.entries = entries;
    delays = delays();
    spreads = spreads();
  }

  static String hold(Table input) {
    return input.choice("hold", "previous", "linear", "impulse").orElse("previous");
  }

  Experiment experiment(Correlations noise) {
    return new Experiment(spreads, noise, impulses, delays);
  }

  boolean varies(Declaration output) {
    return Arrays.stream(output.positions()).anyMatch(varying::get);
  }

  private Delays delays() {
    double[] known = new double[symbols.count(Role.INPUT)];
    BitSet estimated = new BitSet();
    for (Declaration input : symbols.declared(Role.INPUT)) {
      Table entry = entries.apply(input);
      boolean impulse = hold(entry).equals("impulse");
      List<Source> texts = entry.expressions("delay", "0");
      if (impulse) {
        Arrays.stream(input.positions()).forEach(impulses::set);
        symbols.restrict(input, "an impulse", true, Optional.empty());
      }
      if (isConstant(texts, input, Context.PARAMETERS)) {
        double[] values = symbols.constants(texts, input.scope());
        for (int i = 0; i < values.length; i++) {
          known[input.positions()[i]] = values[i];
          requireCausal(values[i], input, i);
        }
      } else if (impulse || texts.size() > 1) {
        throw entry.error(
            "delay",
            impulse
                ? "the delay of an impulse cannot be estimated. Give a number, or let the amount pass through a state with a lag"
                : "a family's estimated delays are one expression, as in \"theta[i]\"");
      } else {
        Arrays.stream(input.positions()).forEach(estimated::set);
        boolean held = !hold(entry).equals("linear");
        symbols.restrict(
            input, "an input with an estimated delay", held, Optional.of(texts.get(0)));
      }
    }
    return estimated.isEmpty()
        ? new Delays(known, new int[0], null)
        : new Delays(known, estimated.stream().toArray(), estimatedDelays(estimated));
  }

  private VectorFunction estimatedDelays(BitSet estimated) {
    Lowering lowering = new Lowering(symbols, Context.PARAMETERS);
    for (Declaration input : symbols.declared(Role.INPUT)) {
      int[] results =
          Arrays.stream(input.positions())
              .filter(estimated::get)
              .map(j -> estimated.get(0, j).cardinality())
              .toArray();
      if (results.length > 0) {
        lowering.add(entries.apply(input).expressions("delay", "").get(0), input.scope(), results);
      }
    }
    return new VectorFunction(lowering.equations(estimated.cardinality()));
  }

  /** Refuses an estimated dead time that is negative at the prior mean. */
  void requireCausal(double[] mean) {
    Delays first = delays.at(mean, symbols.count(Role.INPUT));
    for (Declaration input : symbols.declared(Role.INPUT)) {
      int[] positions = input.positions();
      IntStream.range(0, positions.length)
          .forEach(i -> requireCausal(first.known(positions[i]), input, i));
    }
  }

  private void requireCausal(double delay, Declaration input, int member) {
    if (delay < 0) {
      throw entries
          .apply(input)
          .error(
              "delay",
              "this must be 0 or more, but is "
                  + Numerals.of(delay)
                  + input.scope().describe(member));
    }
  }

  private Spreads spreads() {
    Lowering lowering = new Lowering(symbols, Context.SIGNALS);
    for (Declaration output : symbols.declared(Role.OUTPUT)) {
      List<Source> texts = entries.apply(output).expressions("std", "1");
      if (!isConstant(texts, output, Context.SIGNALS)) {
        lowering.addEach(texts, output.scope(), output.positions());
        Arrays.stream(output.positions()).forEach(varying::set);
      }
    }
    return varying.isEmpty()
        ? Spreads.NONE
        : new Spreads(new VectorFunction(lowering.equations(symbols.count(Role.OUTPUT))), varying);
  }

  private boolean isConstant(List<Source> texts, Declaration owner, Context context) {
    return new Lowering(symbols, context).isConstant(texts, owner.scope());
  }
}
