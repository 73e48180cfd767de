package org.mortensen.cli;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine;
import picocli.CommandLine.Command;

/** The entry point of the {@code mortensen} command. */
@Command(
    name = "mortensen",
    mixinStandardHelpOptions = true,
    versionProvider = VersionLine.class,
    synopsisSubcommandLabel = "COMMAND",
    description = "Estimates the state of a nonlinear ODE model from measurements.",
    footer = {
      "",
      "Example:",
      "  mortensen estimate examples/cucker-smale.toml",
      "",
      "'mortensen COMMAND --help' gives the options of a command, with an example.",
      "Exit status: 0 done; 2 bad input; 3 no result within the tolerance;",
      "4 the back end asked for is not available."
    })
public final class Main {
  private Main() {}

  private static List<Class<? extends Subcommand>> subcommands() {
    List<Class<? extends Subcommand>> all = new ArrayList<>();
    all.add(InitCommand.class);
    all.add(CheckCommand.class);
    all.add(EstimateCommand.class);
    all.add(ValueCommand.class);
    all.add(SimulateCommand.class);

    all.add(ReproduceCommand.class);

    // doctor

    all.add(SampleCommand.class);
    all.add(SweepCommand.class);
    all.add(SubmitCommand.class);

    return all;
  }

  /** Runs a command and exits with its status. */
  public static void main(String[] arguments) {
    Shutdown.exitWith(
        stop ->
            Boolean.getBoolean(Rehearsal.PROPERTY)
                ? Rehearsal.run(Terminal.system(stop), Path.of(""))
                : run(Terminal.system(stop), arguments));
  }

  /** Runs a command and returns its exit status. */
  static int run(Terminal terminal, String... arguments) {
    try {
      CommandLine line = commandLine(terminal, arguments.length == 0 ? "" : arguments[0]);
      if (arguments.length == 0) {
        line.usage(terminal.err());
        return ExitStatus.BAD_INPUT;
      }
      int status = line.execute(arguments);
      terminal.flushOutput();
      return status;
    } catch (RuntimeException | Error failure) {
      return ExitStatus.explain(failure, terminal.err());
    } finally {
      terminal.err().flush();
    }
  }

  /** Builds the parser. Reflection on a command is slow, so one that is named is built alone. */
  static CommandLine commandLine(Terminal terminal, String named) {
    List<Class<? extends Subcommand>> wanted = new ArrayList<>();
    for (Class<? extends Subcommand> type : subcommands()) {
      if (type.getAnnotation(Command.class).name().equals(named)) {
        wanted.add(type);
      }
    }
    CommandLine line = new CommandLine(new Main());
    for (Class<? extends Subcommand> type : wanted.isEmpty() ? subcommands() : wanted) {
      line.addSubcommand(Subcommand.create(type, terminal));
    }
    return line.setOut(terminal.out())
        .setErr(terminal.err())
        .setExpandAtFiles(false)
        .setCaseInsensitiveEnumValuesAllowed(true)
        .setParameterExceptionHandler((failure, arguments) -> ExitStatus.explainUsage(failure))
        .setExecutionExceptionHandler(
            (failure, command, parsed) -> ExitStatus.explain(failure, terminal.err()));
  }
}
