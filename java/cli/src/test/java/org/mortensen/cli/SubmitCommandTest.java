package org.mortensen.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

/** Runs submit and its scripts, with scripts in the place of Slurm and the container runtimes. */
@DisabledOnOs(OS.WINDOWS)
class SubmitCommandTest {
  private static final Path PROBLEM = CommandRun.ROOT.resolve("examples/harmonic.toml");
  private static final String SBATCH =
      """
      job=41; [ ! -e job-41 ] || job=42
      cat >/dev/null
      printf '%s\\n' "array ${SBATCH_ARRAY_INX:-unset}" "$@" >job-$job
      echo 'sbatch: a notice from the site' >&2
      echo "$job;north"
      """;

  @TempDir Path folder;
  private Shell shell;

  @BeforeEach
  void makePrograms() throws IOException {
    shell = Shell.withProgram(folder);
    Shell.script(folder.resolve("sbatch"), SBATCH);
    for (String runtime : List.of("srun", "apptainer")) {
      Shell.script(
          folder.resolve(runtime),
          "printf '%s\\n' \"gpus ${NVIDIA_VISIBLE_DEVICES:-void}\" \"$@\"");
    }
  }

  @Test
  void theOptionsAreOnTheCommandLineAndBothJobsOnOneCluster() throws Exception {
    CommandRun run =
        shell.run(
            """
            SBATCH_ARRAY_INX=7-9 mortensen submit --shards 2 --partition gpu \\
              --sbatch=--clusters=south,north "--sbatch=--comment=it's #1" \\
              "--sbatch=-C 'a b' # why" sweep '%s'
            """
                .formatted(PROBLEM));
    assertThat(run.out()).as(run.err()).isEqualTo("41\n42\n");
    assertThat(run.err()).contains("scancel --clusters=north 42 41");
    assertThat(Files.readAllLines(folder.resolve("job-41")))
        .contains("--array=1-2", "--partition=gpu")
        .endsWith("--clusters=south,north", "--comment=it's #1", "-C", "a b");
    assertThat(Files.readAllLines(folder.resolve("job-42")))
        .startsWith("array unset")
        .endsWith("--clusters=north", "--dependency=afterany:41");
  }

  @Test
  void pyxisGetsAllMountsInOneOption() throws Exception {
    List<String> words =
        runGatheringJob(
            "PYXIS_CONTAINER_MOUNTS=/site",
            "--container-runtime=pyxis",
            "--container-option=--container-mounts=/a b:/c",
            "--container-option=--container-writable",
            "--container-option=--container-mounts",
            "--container-option=/d");
    Path here = folder.toRealPath();
    assertThat(words)
        .contains("--container-writable", "--container-workdir=" + here)
        .filteredOn(word -> word.startsWith("--container-mounts"))
        .containsExactly("--container-mounts=%s:%s,/site,/a b:/c,/d".formatted(here, here));
  }

  @Test
  void aContainerHasGpusJustWhenItsJobHas() throws Exception {
    assertThat(runGatheringJob("SLURM_GPUS_ON_NODE=1", "--sbatch=--gpus=1"))
        .containsSequence("exec", "--nv", "--bind");
    assertThat(runGatheringJob("")).containsSequence("exec", "--bind");
    assertThat(runGatheringJob("SLURM_GPUS_ON_NODE=1", "--container-runtime=pyxis"))
        .startsWith("gpus all", "--export=ALL");
    assertThat(runGatheringJob("", "--container-runtime=pyxis")).startsWith("gpus void");
  }

  /** Returns the lines that the container runtime prints. */
  private List<String> runGatheringJob(String variables, String... options) throws Exception {
    CommandRun dry =
        CommandRun.of(
            Stream.of(
                    List.of("submit", "--shards=2", "--dry-run", "--container=image"),
                    List.of(options),
                    List.of("sweep", PROBLEM.toString()))
                .flatMap(List::stream)
                .toArray());
    assertThat(dry.status()).as(dry.err()).isZero();
    Files.writeString(folder.resolve("job"), dry.out().substring(dry.out().lastIndexOf("#!")));
    String clean = "unset SLURM_GPUS_ON_NODE NVIDIA_VISIBLE_DEVICES PYXIS_CONTAINER_MOUNTS; ";
    return shell.run(clean + variables + " sh job").out().lines().toList();
  }
}
