package org.mortensen.cli;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.TypeConversionException;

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

    all.add(DoctorCommand.class);

    all.add(SampleCommand.class);
    all.add(SweepCommand.class);
    all.add(SubmitCommand.class);

    return all;
  }

  /** Runs a command and exits with its status. */
  public static void main(String[] arguments) {
    Shutdown.exitWith(
        stop ->
            Boolean.getBoolean(TrainingRun.PROPERTY)
                ? TrainingRun.run(Terminal.system(stop), Path.of(""))
                : run(Terminal.system(stop), arguments));
  }

  /** Runs a command and returns its exit status. */
  static int run(Terminal terminal, String... arguments) {
    try {
      if (arguments.length == 0) {
        commandLine(terminal, "").usage(terminal.err());
        return ExitStatus.BAD_INPUT;
      }
      String[] words = commandFirst(arguments);
      int status = commandLine(terminal, words[0]).execute(words);
      terminal.flushOutput();
      return status;
    } catch (RuntimeException | Error failure) {
      return ExitStatus.explain(failure, terminal.err());
    } finally {
      terminal.err().flush();
    }
  }

  /** Lets options stand before the command, and reads "help COMMAND" as "COMMAND --help". */
  private static String[] commandFirst(String[] arguments) {
    List<String> words = new ArrayList<>(List.of(arguments));
    if (words.get(0).equals("help")) {
      words.set(0, "--help");
    }
    for (int i = 1; i < words.size() && words.get(0).startsWith("-"); i++) {
      if (!named(words.get(i)).isEmpty()) {
        words.add(0, words.remove(i));
      }
    }
    return words.toArray(new String[0]);
  }

  private static List<Class<? extends Subcommand>> named(String word) {
    List<Class<? extends Subcommand>> found = new ArrayList<>();
    for (Class<? extends Subcommand> type : subcommands()) {
      if (type.getAnnotation(Command.class).name().equals(word)) {
        found.add(type);
      }
    }
    return found;
  }

  /** An empty path is more often an unset shell variable than a wish for the working folder. */
  private static Path path(String word) {
    if (word.isEmpty()) {
      throw new TypeConversionException("the path is empty; the working folder is '.'");
    }
    return Path.of(word);
  }

  /** Builds the parser. Reflection on a command is slow, so one that is named is built alone. */
  static CommandLine commandLine(Terminal terminal, String command) {
    List<Class<? extends Subcommand>> wanted = named(command);
    CommandLine line = new CommandLine(new Main());
    for (Class<? extends Subcommand> type : wanted.isEmpty() ? subcommands() : wanted) {
      line.addSubcommand(Subcommand.create(type, terminal));
    }
    return line.setOut(terminal.out())
        .setErr(terminal.err())
        .registerConverter(Path.class, Main::path)
        .setExpandAtFiles(false)
        .setCaseInsensitiveEnumValuesAllowed(true)
        .setParameterExceptionHandler((failure, arguments) -> ExitStatus.explainUsage(failure))
        .setExecutionExceptionHandler(
            (failure, failed, parsed) -> ExitStatus.explain(failure, terminal.err()));
  }
}
