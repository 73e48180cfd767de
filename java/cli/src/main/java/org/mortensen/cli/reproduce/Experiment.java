package org.mortensen.cli.reproduce;

import java.util.List;
import java.util.Locale;
import java.util.function.Function;
import java.util.stream.Stream;
import org.mortensen.internal.model.expression.Spelling;
import org.mortensen.run.BadInputException;

/** One of the paper's experiments. */
public enum Experiment {
  HARMONIC("harmonic", HarmonicTable::run, "test1", "table1"),
  VAN_DER_POL("van-der-pol", Oscillators::vanDerPol, "test2"),
  DUFFING("duffing", Oscillators::duffing, "test3"),
  GAINS("gains", GainComparison::run),
  CUCKER_SMALE("cucker-smale", Flock::run, "test4");

  @SuppressWarnings("ImmutableEnumChecker") // List.of and method references are immutable.
  private final List<String> names;

  @SuppressWarnings("ImmutableEnumChecker")
  private final Function<Laboratory, Findings> procedure;

  Experiment(String name, Function<Laboratory, Findings> procedure, String... aliases) {
    this.names = Stream.concat(Stream.of(name), Stream.of(aliases)).toList();
    this.procedure = procedure;
  }

  /** Returns the experiment of a name, or all of them for "all". */
  public static List<Experiment> named(String name) {
    String wanted =
        name.toLowerCase(Locale.ROOT).replace("test-", "test").replace("table-", "table");
    List<Experiment> found =
        Stream.of(values()).filter(e -> wanted.equals("all") || e.names.contains(wanted)).toList();
    if (found.isEmpty()) {
      List<String> known = Stream.of(values()).map(e -> e.names.get(0)).toList();
      String list = "The experiments are " + String.join(", ", known) + ".";
      throw new BadInputException(
          "there is no experiment '" + name + "'. " + Spelling.suggest(wanted, known, list));
    }
    return found;
  }

  public Findings run(Laboratory laboratory) {
    return procedure.apply(laboratory);
  }
}
