package org.mortensen.cli;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.OptionalInt;
import java.util.Stack;
import org.mortensen.internal.problem.Method;
import org.mortensen.internal.problem.ProblemDefinition;
import org.mortensen.internal.support.execution.Execution;
import org.mortensen.run.BadInputException;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.IParameterConsumer;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.ArgSpec;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.ParseResult;
import picocli.CommandLine.Spec;

@Command(
    name = "submit",
    description =
        "Submit an estimate or a sweep to Slurm: an array of shards, then one job that gathers.",
    footer = {
      "",
      "Example:",
      "  mortensen submit --shards 8 --partition gpu --gpus 1 --dry-run \\",
      "    estimate examples/cucker-smale.toml --store samples --out flock"
    })
final class SubmitCommand extends Subcommand {
  @Option(
      names = "--shards",
      paramLabel = "N",
      required = true,
      order = 1,
      description = "The number of tasks in the array.")
  int shards;

  @Mixin final SlurmOptions slurm = new SlurmOptions();

  @Option(
      names = "--dry-run",
      order = 9,
      description = "Print the two scripts, and submit nothing.")
  boolean dryRun;

  @Parameters(
      arity = "1..*",
      paramLabel = "COMMAND",
      parameterConsumer = RestIsTheCommand.class,
      description = "estimate or sweep, with its arguments.")
  List<String> command = new ArrayList<>();

  @Spec CommandSpec spec = CommandSpec.create();

  /** Leaves the options after the first word to the command that is submitted. */
  static final class RestIsTheCommand implements IParameterConsumer {
    @Override
    @SuppressWarnings("JdkObsolete") // The Stack is picocli's.
    public void consumeParameters(Stack<String> words, ArgSpec parameter, CommandSpec spec) {
      List<String> command = parameter.getValue();
      while (!words.isEmpty()) {
        command.add(words.pop());
      }
    }
  }

  @Override
  int run(Execution execution) throws IOException, InterruptedException {
    if (shards < 1) {
      throw new BadInputException("--shards is " + shards + "; give 1 or more.");
    }
    ParseResult job = parseJob();
    String shardCommand = check(job.commandSpec().userObject(), execution);
    OptionalInt cores =
        job.hasMatchedOption("--threads")
            ? OptionalInt.of(((Subcommand) job.commandSpec().userObject()).shared.threads())
            : OptionalInt.empty();
    SlurmJob array =
        slurm.job(
            List.of(
                "--job-name=mortensen-shard",
                "--array=1-" + shards,
                "--output=mortensen-%A_%a.log"),
            cores,
            arguments(shardCommand, job) + " --shard \"$SLURM_ARRAY_TASK_ID/" + shards + '"');
    SlurmJob gather =
        slurm.job(
            List.of("--job-name=mortensen-gather", "--output=mortensen-%j.log"),
            cores,
            arguments(command.get(0), job));
    if (dryRun) {
      terminal().out().print(array.script() + "\n" + gather.script());
      say(
          "The second script is submitted with --dependency=afterany: and the first one's job number.");
    } else {
      submit(array, gather);
    }
    return ExitStatus.DONE;
  }

  /** The gathering job computes whatever is missing, so it runs however the shards have ended. */
  private void submit(SlurmJob array, SlurmJob gather) throws IOException, InterruptedException {
    SlurmJob.Queued shardJob = array.submit();
    terminal().out().println(shardJob.number());
    SlurmJob.Queued gatherJob;
    try {
      gatherJob = gather.submitAfter(shardJob);
    } catch (BadInputException e) {
      throw new BadInputException(
          "%s The shards are queued as job %s: run the command itself once they have ended."
              .formatted(e.getMessage(), shardJob.number()),
          e);
    }
    terminal().out().println(gatherJob.number());
    List<String> cancel = new ArrayList<>(shardJob.cluster());
    cancel.addAll(List.of(gatherJob.number(), shardJob.number()));
    say(
        "Job %s has the %s shards, and job %s gathers them. The logs are mortensen-*.log; to stop, run scancel %s"
            .formatted(shardJob.number(), shards, gatherJob.number(), SlurmOptions.quoted(cancel)));
  }

  /** Parses the submitted command. Shared options count for it on either side of its name. */
  private ParseResult parseJob() {
    String name = command.get(0);
    if (!name.equals("estimate") && !name.equals("sweep")) {
      throw new BadInputException(
          "submit takes the command estimate or sweep, not '%s', as in: mortensen submit --shards 8 estimate PROBLEM --store DIR"
              .formatted(name));
    }
    CommandLine main = Main.commandLine(terminal(), name);
    List<String> words = new ArrayList<>(List.of(name));
    words.addAll(options(spec.commandLine().getParseResult(), specOf(name)));
    words.addAll(command.subList(1, command.size()));
    return main.parseArgs(words.toArray(String[]::new)).subcommand();
  }

  /** Refuses now what would fail after a wait in the queue, and returns the shards' command. */
  private static String check(Object job, Execution execution) {
    if (job instanceof SweepCommand sweep) {
      if (sweep.shard != null) {
        throw new BadInputException("submit gives each task its --shard. Leave that option out.");
      }
      sweep.checkedGrid();
      return "sweep";
    }
    EstimateCommand estimate = (EstimateCommand) job;
    if (estimate.solve.store == null || estimate.solve.readsStandardInput()) {
      throw new BadInputException(
          "the shards need --store DIR, and any --data as a file, where all nodes can reach them.");
    }
    ProblemDefinition problem = estimate.load(execution);
    Method method =
        estimate.method == null ? problem.method().name().orElse(null) : estimate.method;
    if (method == Method.EKF || !problem.layout().horizon().continuous()) {
      throw new BadInputException(
          problem.source()
              + ": only continuous sampling with a method other than ekf has samples to share out. Submit a sweep, or run estimate as one job.");
    }
    return "sample";
  }

  private String arguments(String name, ParseResult job) {
    List<String> words = new ArrayList<>(List.of(name));
    for (String path : job.matchedPositional(0).originalStringValues()) {
      words.add(path.startsWith("-") ? "./" + path : path);
    }
    words.addAll(options(job, specOf(name)));
    return SlurmOptions.quoted(words);
  }

  private CommandSpec specOf(String name) {
    return Objects.requireNonNull(Main.commandLine(terminal(), name).getSubcommands().get(name))
        .getCommandSpec();
  }

  /** Returns those of the given options that another command takes too. */
  private static List<String> options(ParseResult given, CommandSpec taker) {
    List<String> words = new ArrayList<>();
    for (OptionSpec option : given.matchedOptionsSet()) {
      String name = option.longestName();
      if (taker.findOption(name) == null) {
        continue;
      }
      if (option.arity().max() == 0) {
        words.add(name);
      } else {
        option.originalStringValues().forEach(value -> words.add(name + "=" + value));
      }
    }
    return words;
  }
}
