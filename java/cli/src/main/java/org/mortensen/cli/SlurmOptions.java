package org.mortensen.cli;

import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.OptionalInt;
import java.util.Stack;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.mortensen.run.BadInputException;
import picocli.CommandLine.IParameterConsumer;
import picocli.CommandLine.Model.ArgSpec;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;

/** What a Slurm job asks of the cluster, and how it starts the program. */
final class SlurmOptions {
  private static final String MOUNTS = "--container-mounts";

  /** The programs that run an image on a cluster. */
  enum ContainerRuntime {
    APPTAINER,
    SINGULARITY,
    PYXIS
  }

  /** Takes another program's option as a value, even if it has the name of one of ours. */
  static final class ForeignOption implements IParameterConsumer {
    @Override
    @SuppressWarnings("JdkObsolete") // The Stack is picocli's.
    public void consumeParameters(Stack<String> words, ArgSpec option, CommandSpec command) {
      if (words.isEmpty()) {
        throw new ParameterException(
            command.commandLine(), "Missing the value of " + ((OptionSpec) option).longestName());
      }
      List<String> values = option.getValue();
      values.add(words.pop());
    }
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
      parameterConsumer = ForeignOption.class,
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
      parameterConsumer = ForeignOption.class,
      paramLabel = "OPTION",
      order = 8,
      description = "An option for the runtime, as in --container-option=--bind=/scratch.")
  List<String> containerOptions = new ArrayList<>();

  /**
   * Returns a job that runs Mortensen. The user's own directives come last, and so prevail.
   *
   * @param arguments the arguments, already quoted for the shell
   */
  SlurmJob job(List<String> directives, OptionalInt cores, String arguments) {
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
    return SlurmJob.of(all, program() + " " + arguments);
  }

  /** Returns words as a POSIX shell reads them back unchanged. */
  static String quoted(List<String> words) {
    return words.stream()
        .map(
            word -> word.matches("[\\w@%+=:,./-]+") ? word : "'" + word.replace("'", "'\\''") + "'")
        .collect(Collectors.joining(" "));
  }

  /** Returns the commands that start the program. A container has the working folder mounted. */
  private String program() {
    if (image == null) {
      if (!containerOptions.isEmpty() || runtime != ContainerRuntime.APPTAINER) {
        throw new BadInputException("the container options need an image. Give --container IMAGE.");
      }
      return "exec " + quoted(List.of(System.getProperty("mortensen.launcher", "mortensen")));
    }
    return runtime == ContainerRuntime.PYXIS ? throughPyxis(image) : throughApptainer(image);
  }

  /** GPUs can also come from sbatch's options, variables and defaults, which only the job knows. */
  private String throughApptainer(String image) {
    List<String> words = new ArrayList<>(containerOptions);
    words.addAll(List.of(image, "mortensen"));
    return (runtime == ContainerRuntime.APPTAINER ? "exec apptainer" : "exec singularity")
        + (gpus == null ? " exec ${SLURM_GPUS_ON_NODE:+--nv}" : " exec --nv")
        + " --bind \"$PWD\" "
        + quoted(words);
  }

  /**
   * Slurm hands only the last --container-mounts to the node, and pyxis ignores its own variable
   * once there is one, so all mounts are joined. The image asks for no GPU by itself. Slurm 22.05
   * does not hand a job's cores on to srun, nor any Slurm its variables under --export=NONE.
   */
  private String throughPyxis(String image) {
    StringBuilder mounts = new StringBuilder();
    List<String> words = new ArrayList<>();
    for (Iterator<String> options = containerOptions.iterator(); options.hasNext(); ) {
      String option = options.next();
      if (option.startsWith(MOUNTS + "=")) {
        mounts.append(',').append(quoted(List.of(option.substring(MOUNTS.length() + 1))));
      } else if (option.equals(MOUNTS) && options.hasNext()) {
        mounts.append(',').append(quoted(List.of(options.next())));
      } else {
        words.add(option);
      }
    }
    words.addAll(List.of("--container-image=" + image, "mortensen"));
    return """
        [ -z "${SLURM_GPUS_ON_NODE:-}" ] || export NVIDIA_VISIBLE_DEVICES="${NVIDIA_VISIBLE_DEVICES:-all}"
        mounts="$PWD:$PWD${PYXIS_CONTAINER_MOUNTS:+,$PYXIS_CONTAINER_MOUNTS}"%s
        exec srun --export=ALL --cpus-per-task="${SLURM_CPUS_PER_TASK:-1}" \
        --container-mounts="$mounts" --container-workdir="$PWD" %s"""
        .formatted(mounts, quoted(words));
  }
}
