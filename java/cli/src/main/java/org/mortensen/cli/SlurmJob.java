package org.mortensen.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.OutputStream;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.mortensen.run.BadInputException;

/**
 * A batch job, and its submission.
 *
 * @param directives what follows #SBATCH on each line of its script
 * @param commands the rest of the script
 */
record SlurmJob(List<String> directives, String commands) {
  /** With --parsable, sbatch prints the job's number, and its cluster if it had to choose one. */
  private static final Pattern RECEIPT = Pattern.compile("(?m)^(\\d+)(?:;(\\S+))?$");

  private static final Pattern QUOTED = Pattern.compile("\"([^\"]*)\"|'([^']*)'");
  private static final Pattern WORD_OR_COMMENT =
      Pattern.compile("#.*|(?:" + QUOTED.pattern() + "|[^ #])+");

  /**
   * A job in the queue. Its number means something only on its own cluster.
   *
   * @param cluster the option that names that cluster to Slurm's commands, if one is needed
   */
  record Queued(String number, List<String> cluster) {}

  /** Returns the job with these options of sbatch, of which a later one prevails. */
  static SlurmJob of(List<String> options, String commands) {
    return new SlurmJob(options.stream().map(SlurmJob::directive).toList(), commands);
  }

  String script() {
    return "#!/bin/sh\n"
        + directives.stream().map(line -> "#SBATCH " + line + "\n").collect(Collectors.joining())
        + commands
        + "\n";
  }

  /** Submits the job to start when another has ended, in whatever state. */
  Queued submitAfter(Queued first) throws IOException, InterruptedException {
    List<String> options = new ArrayList<>(first.cluster());
    options.add("--dependency=afterany:" + first.number());
    return submit(options);
  }

  Queued submit() throws IOException, InterruptedException {
    return submit(List.of());
  }

  /**
   * SBATCH_* variables prevail over a script's directives, and the command line over both. So the
   * directives are repeated there, and the variables only supply what the job leaves open.
   */
  private Queued submit(List<String> lastOptions) throws IOException, InterruptedException {
    List<String> command = new ArrayList<>(List.of("sbatch", "--parsable"));
    directives.stream().flatMap(SlurmJob::words).forEach(command::add);
    command.addAll(lastOptions);
    Process process = start(command);
    String unsent = "";
    try (OutputStream in = process.getOutputStream()) {
      in.write(script().getBytes(UTF_8));
    } catch (IOException e) {
      unsent = " It did not read the script.";
    }
    String reply = new String(process.getInputStream().readAllBytes(), UTF_8).strip();
    if (process.waitFor() != 0) {
      throw new BadInputException("Slurm refused the job: " + reply + "." + unsent);
    }
    Matcher receipt = RECEIPT.matcher(reply);
    if (!receipt.find()) {
      throw new BadInputException(
          "sbatch gave no job number, but said '%s'. See with squeue whether the job is queued."
              .formatted(reply));
    }
    String cluster = receipt.group(2);
    return new Queued(
        receipt.group(1), cluster == null ? List.of() : List.of("--clusters=" + cluster));
  }

  private static Process start(List<String> command) {
    ProcessBuilder builder = new ProcessBuilder(command).redirectErrorStream(true);
    // It would make an array of the gathering job, and no option says "not an array".
    builder.environment().remove("SBATCH_ARRAY_INX");
    try {
      return builder.start();
    } catch (IOException e) {
      throw new BadInputException(
          "sbatch cannot be started. Run this on the cluster's login node, or see the scripts with --dry-run.",
          e);
    }
  }

  private static String directive(String option) {
    if (!option.matches("-[^\\p{Cc}\"\\\\]+")) {
      throw new BadInputException(
          "'%s' cannot stand in a batch script. Write one option on one line, with no \" or \\, as in --sbatch=--mem=16G."
              .formatted(option));
    }
    int value = option.indexOf('=') + 1;
    boolean plain = value == 0 || !option.matches(".*[ #'].*");
    return plain ? option : option.substring(0, value) + '"' + option.substring(value) + '"';
  }

  /** Splits a directive as sbatch does: at spaces outside quotes, and up to a comment. */
  private static Stream<String> words(String directive) {
    return WORD_OR_COMMENT
        .matcher(directive)
        .results()
        .map(MatchResult::group)
        .filter(word -> !word.startsWith("#"))
        .map(word -> QUOTED.matcher(word).replaceAll("$1$2"));
  }
}
