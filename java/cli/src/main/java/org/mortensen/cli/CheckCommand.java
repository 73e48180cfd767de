package org.mortensen.cli;

import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.mortensen.internal.model.Variables;
import org.mortensen.internal.problem.Method;
import org.mortensen.internal.problem.ProblemDefinition;
import org.mortensen.internal.problem.observability.Observability;
import org.mortensen.internal.record.Measurements;
import org.mortensen.internal.support.execution.Execution;
import org.mortensen.run.BadInputException;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
    name = "check",
    description = "Validate a problem and its data; report its sizes and any unseen states.",
    footer = {"", "Example:", "  mortensen check examples/cucker-smale.toml --set parameters.N=25"})
final class CheckCommand extends ProblemCommand {
  private static final int MOST_NAMES = 8;

  @Option(
      names = "--data",
      paramLabel = "CSV",
      description = "The record, in place of the problem's own.")
  @Nullable Path data;

  @Override
  int run(Execution execution) {
    ProblemDefinition problem = load(execution);
    Optional<Path> file = Optional.ofNullable(data).or(problem::dataFile);
    List<Measurements> runs =
        file.isPresent() || problem.simulated() ? problem.measurements(file).parts() : List.of();
    runs.forEach(run -> run.warnings().forEach(execution::warn));
    boolean continuous = problem.layout().horizon().continuous();
    Method method = problem.method().name().orElse(continuous ? Method.EQUATION : Method.EXACT);
    if (!continuous && (method == Method.EQUATION || method == Method.MINIMIZE)) {
      throw new BadInputException(
          "%s: the method %s needs continuous sampling. Name exact or ekf in [method], or set sampling = \"continuous\" in [data]."
              .formatted(problemFile, method.label()));
    }
    Observability observability = Observability.of(problem.model(), runs);

    PrintWriter out = terminal().out();
    out.println(problemFile + " is valid.");
    printSizes(problem.model().variables());
    String source = file.map(Path::toString).orElse("simulated");
    line("record", runs.isEmpty() ? "none: give --data" : source + ", " + describe(runs));
    line(
        "method",
        String.format(
            Locale.ROOT, "%s, tolerance %.1e", method.label(), problem.method().tolerance()));
    observability.sentences().forEach(out::println);
    return ExitStatus.DONE;
  }

  private void printSizes(Variables variables) {
    List<String> states = variables.states();
    int dynamic = states.size() - variables.estimatedParameters();
    line("states", names(states.subList(0, dynamic)));
    line("estimated parameters", names(states.subList(dynamic, states.size())));
    line("disturbances", names(variables.disturbances()));
    line("inputs", names(variables.inputs()));
    line("outputs", names(variables.outputs()));
  }

  private void line(String label, String value) {
    terminal().out().printf(Locale.ROOT, "  %-22s%s%n", label, value);
  }

  private static String names(List<String> names) {
    int count = names.size();
    if (count > MOST_NAMES) {
      return count
          + " ("
          + names.get(0)
          + ", "
          + names.get(1)
          + ", ..., "
          + names.get(count - 1)
          + ")";
    }
    return count == 0 ? "0" : count + " (" + String.join(", ", names) + ")";
  }

  private static String describe(List<Measurements> runs) {
    Measurements record = runs.get(0);
    if (runs.size() > 1) {
      long times = runs.stream().mapToLong(run -> run.outputTimes().length).sum();
      return "%s, %s runs with %s times in all"
          .formatted(record.continuous() ? "continuous" : "discrete", runs.size(), times);
    }
    return "%s, %s from %s to %s"
        .formatted(
            record.continuous() ? "continuous" : "discrete",
            ClosingLines.count(record.outputTimes().length, "time"),
            record.start(),
            record.end());
  }
}
