package org.mortensen.cli;

import java.util.ArrayList;
import java.util.List;
import java.util.OptionalInt;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.mortensen.run.BadInputException;
import picocli.CommandLine.Option;

/** What a Slurm job asks of the cluster, and the batch script that says so. */
final class SlurmOptions {
  /** The programs that run an image on a cluster. */
  enum ContainerRuntime {
    APPTAINER,
    SINGULARITY,
    PYXIS
  }

  @Option(names = "--partition", paramLabel = "NAME", order = 2, description = "The partition.")
  @Nullable String partition;

  @Option(
      names = "--gpus",
      paramLabel = "[TYPE:]N",
      order = 3,
      description = "The GPUs for each task.")
  @Nullable String gpus;

  @Option(
      names = "--time",
      paramLabel = "LIMIT",
      order = 4,
      description = "The time limit of each task, as sbatch takes it.")
  @Nullable String time;

  @Option(
      names = "--sbatch",
      paramLabel = "OPTION",
      order = 5,
      description = "Any other option for sbatch, as in --sbatch=--mem=16G.")
  List<String> others = new ArrayList<>();

  @Option(
      names = "--container",
      paramLabel = "IMAGE",
      order = 6,
      description = "Run each task in this image.")
  @Nullable String image;

  @Option(
      names = "--container-runtime",
      paramLabel = "NAME",
      order = 7,
      description = "apptainer (the default), singularity or pyxis.")
  ContainerRuntime runtime = ContainerRuntime.APPTAINER;

  @Option(
      names = "--container-option",
      paramLabel = "OPTION",
      order = 8,
      description = "An option for the runtime, as in --container-option=--bind=/scratch.")
  List<String> containerOptions = new ArrayList<>();

  /**
   * Returns a script that runs Mortensen. The user's own directives come last, and so prevail.
   *
   * @param arguments the arguments, already quoted for the shell
   */
  String script(List<String> directives, OptionalInt cores, String arguments) {
    List<String> all = new ArrayList<>(directives);
    all.addAll(List.of("--ntasks=1", "--requeue", "--open-mode=append"));
    cores.ifPresent(count -> all.add("--cpus-per-task=" + count));
    if (partition != null) {
      all.add("--partition=" + partition);
    }
    if (gpus != null) {
      all.add("--gres=gpu:" + gpus);
    }
    if (time != null) {
      all.add("--time=" + time);
    }
    all.addAll(others);
    return "#!/bin/sh\n"
        + all.stream().map(SlurmOptions::directive).collect(Collectors.joining())
        + "exec "
        + program()
        + " "
        + arguments
        + "\n";
  }

  /** Returns words as a POSIX shell reads them back unchanged. */
  static String quoted(List<String> words) {
    return words.stream()
        .map(
            word -> word.matches("[\\w@%+=:,./-]+") ? word : "'" + word.replace("'", "'\\''") + "'")
        .collect(Collectors.joining(" "));
  }

  private static String directive(String option) {
    if (!option.matches("-[^\\p{Cc}\"\\\\]+")) {
      throw new BadInputException(
          "'%s' cannot stand in a batch script. Write one option on one line, with no \" or \\, as in --sbatch=--mem=16G."
              .formatted(option));
    }
    int value = option.indexOf('=') + 1;
    boolean plain = value == 0 || !option.matches(".*[ #'].*");
    return "#SBATCH "
        + (plain ? option : option.substring(0, value) + '"' + option.substring(value) + '"')
        + "\n";
  }

  /** In a container, the working folder is mounted at its own path. */
  private String program() {
    if (image == null) {
      if (!containerOptions.isEmpty() || runtime != ContainerRuntime.APPTAINER) {
        throw new BadInputException("the container options need an image. Give --container IMAGE.");
      }
      return quoted(List.of(System.getProperty("mortensen.launcher", "mortensen")));
    }
    List<String> words = new ArrayList<>(containerOptions);
    if (runtime == ContainerRuntime.PYXIS) {
      words.addAll(List.of("--container-image=" + image, "mortensen"));
      // Slurm 22.05 does not hand a job's cores on to srun.
      return "srun --cpus-per-task=\"${SLURM_CPUS_PER_TASK:-1}\" --container-mounts=\"$PWD:$PWD\" --container-workdir=\"$PWD\" "
          + quoted(words);
    }
    words.addAll(List.of(image, "mortensen"));
    return (runtime == ContainerRuntime.APPTAINER ? "apptainer" : "singularity")
        + (gpus == null ? " exec" : " exec --nv")
        + " --bind \"$PWD\" "
        + quoted(words);
  }
}
