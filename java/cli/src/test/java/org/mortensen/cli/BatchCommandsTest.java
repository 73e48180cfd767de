package org.mortensen.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.google.gson.JsonParser;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class BatchCommandsTest {
  private static final String PROBLEM =
      """
      format = 1
      [parameters]
      k = 1.0
      [states]
      x = { rate = "-k*x - x^3 + v" }
      [disturbances]
      v = { std = 0.5 }
      [outputs]
      y = { value = "x", std = 0.5 }
      [data]
      sampling = "continuous"
      [time]
      end = 1
      points = 11
      [simulation]
      start = { x = 0.5 }
      [method]
      tolerance = 1e-3
      """;

  @TempDir Path folder;
  private Path problem;
  private Path store;

  @BeforeEach
  void writeProblem() throws IOException {
    problem = Files.writeString(folder.resolve("problem.toml"), PROBLEM);
    store = folder.resolve("store");
  }

  @Test
  void threeShardsGiveTheSingleRunsEstimateAndAChangedProblemReusesNothing() throws IOException {
    assertThat(estimate("single", "--set", "method.scheme=bdf4")).isZero();
    for (int k = 1; k <= 3; k++) {
      assertThat(done("sample", problem, "--store", store, "--shard", k + "/3").err())
          .contains(": 0 were in");
    }
    assertThat(done("sample", problem, "--store", store).err()).contains("and 0 are new");
    assertThat(estimate("gathered", "--store", store)).isPositive();
    assertThat(folder.resolve("gathered/estimate.csv"))
        .hasSameTextualContentAs(folder.resolve("single/estimate.csv"));

    assertThat(estimate("other", "--store", store, "--set", "parameters.k=1.000001")).isZero();
    assertThat(estimate("other", "--store", store, "--set", "outputs.y.std=0.6")).isZero();
    assertThat(estimate("other", "--store", store, "--set", "simulation.start.x=0.4")).isZero();
  }

  @Test
  void shardsComputeAllOfAFitWhoseSizesAreGivenAndOtherWeightsReuseIt() throws IOException {
    Files.writeString(
        problem,
        PROBLEM
            + "[method.polynomial]\ntime_nodes = 10\nspace_samples = 3\nradius = '0.02 + x^2'\n");
    done("sample", problem, "--store", store, "--shard", "1/2");
    done("sample", problem, "--store", store, "--shard", "2/2");
    assertThat(
            estimate("gathered", "--store", store, "--set", "method.polynomial.weights=[1,1,0.1]"))
        .isGreaterThanOrEqualTo(30);
  }

  @Test
  void aShardedSweepGivesTheSingleSweepsTableAndRedoesADamagedRun() throws IOException {
    sweep("single");
    sweep("sharded", "--shard", "1/2");
    sweep("sharded", "--shard", "2/2");
    assertThat(folder.resolve("sharded/sweep.csv")).doesNotExist();
    try (Stream<Path> runs = Files.list(folder.resolve("sharded/runs/format-1"))) {
      Path run = runs.findFirst().orElseThrow();
      Files.writeString(run, Files.readString(run).replace("\"samples\":0", "\"samples\":1"));
    }
    assertThat(sweep("sharded").err()).contains("torn or damaged", "Of 8 runs, 7 were finished");
    assertThat(withoutSeconds("sharded")).isEqualTo(withoutSeconds("single")).hasSize(9);
    assertThat(withoutSeconds("single").subList(0, 3))
        .satisfiesExactly(
            row -> assertThat(row).startsWith("parameters.k,seed,method,status,rms_error"),
            row -> assertThat(row).startsWith("-1.0,1,exact,done,0."),
            row -> assertThat(row).startsWith("-1.0,1,ekf,done,0."));

    Files.writeString(problem, PROBLEM.replace("v = { std = 0.5 }", "v = { std = 0.6 }"));
    assertThat(sweep("sharded").err()).contains("Of 8 runs, 0 were finished");
  }

  @Test
  void theSweepsErrorIsThatOfTheEstimateAgainstTheSimulation() throws IOException {
    done("sweep", problem, "--methods", "ekf", "--out", folder);
    estimate("ekf", "--method", "ekf");
    List<String> truth = done("simulate", problem).out().lines().toList();
    List<String> estimate = Files.readAllLines(folder.resolve("ekf/estimate.csv"));
    double squares = 0;
    for (int k = 1; k <= 11; k++) {
      squares += Math.pow(cell(truth.get(k), 1) - cell(estimate.get(k), 1), 2);
    }
    assertThat(cell(Files.readAllLines(folder.resolve("sweep.csv")).get(1), 2))
        .isCloseTo(Math.sqrt(squares / 11), within(1e-12));
  }

  @Test
  void aCaseThatFailsIsARowOfTheTable() throws IOException {
    CommandRun run =
        CommandRun.of(
            "sweep",
            problem,
            "--methods",
            "ekf",
            "--out",
            folder,
            "--set",
            "states.x.rate=9*x^2+v,-max(x,0.1)+v");
    assertThat(run.status()).isEqualTo(ExitStatus.NO_RESULT);
    assertThat(Files.readString(folder.resolve("sweep.csv")))
        .contains("9*x^2+v,ekf,failed,NaN", "0.1)+v\",ekf,done");
  }

  @Test
  void aSweepsRunInFormat1StillOpens() {
    Path fixture = CommandRun.ROOT.resolve("java/cli/src/test/resources/sweep");
    List<String> warnings = new ArrayList<>();
    assertThat(new SweepLedger(fixture, warnings::add).find("0".repeat(64)))
        .contains(
            new SweepOutcome("missed", 0.25, 0.5, Double.NaN, 2e-5, 140, 1.5, "a \"warning\""));
    assertThat(warnings).isEmpty();
  }

  @Test
  void aDryRunPrintsTheArrayAndTheGatheringJob() {
    String scripts =
        done(
                "submit",
                "--shards",
                4,
                "--partition",
                "gpu",
                "--gpus",
                2,
                "--sbatch=--comment=a b",
                "--container",
                "image.sif",
                "--threads",
                8,
                "--dry-run",
                "estimate",
                problem,
                "--store",
                "it's here",
                "--out",
                "out",
                "--set",
                "time.end=2*1")
            .out();
    String program = "exec apptainer exec --nv --bind \"$PWD\" image.sif mortensen ";
    String options = " --threads=8 '--store=it'\\''s here' ";
    String path = SlurmOptions.quoted(List.of(problem.toString()));
    assertThat(scripts)
        .containsSubsequence(
            "#SBATCH --array=1-4\n",
            "#SBATCH --requeue\n",
            "#SBATCH --cpus-per-task=8\n#SBATCH --partition=gpu\n#SBATCH --gres=gpu:2\n#SBATCH --comment=\"a b\"\n",
            program
                + "sample "
                + path
                + options
                + "'--set=time.end=2*1' --shard \"$SLURM_ARRAY_TASK_ID/4\"\n",
            "#SBATCH --partition=gpu\n",
            program + "estimate " + path + options + "--out=out '--set=time.end=2*1'\n");
    assertThat(
            done("submit", "--shards", 2, "--dry-run", "sweep", problem, "--seeds", "1,3:4").out())
        .containsSubsequence("sweep", "--seeds=1,3:4 --shard", "sweep", "--seeds=1,3:4\n");
  }

  @Test
  void slipsAreRefusedBeforeAnyWork() {
    refused("--store DIR", "sample", problem);
    refused("K from 1 to N", "sample", problem, "--store", store, "--shard", "0/3");
    refused("rising ranges", "sweep", problem, "--out", store, "--seeds", "3:1");
    refused("limit of", "sweep", problem, "--out", store, "--seeds", "1:999999999");
    refused("oops", "sweep", problem, "--out", store, "--set", "parameters.k=1,oops");
    refused(
        "set twice",
        "sweep",
        problem,
        "--out",
        store,
        "--set",
        "time.end=1,2",
        "--set",
        "time.end=3");
    refused("--store DIR", "submit", "--shards", 2, "--dry-run", "estimate", problem);
    refused("estimate or sweep", "submit", "--shards", 2, "--dry-run", problem);
    refused("--stor", "submit", "--shards", 2, "--dry-run", "sweep", problem, "--stor", store);
    refused(
        "one line", "submit", "--shards", 2, "--dry-run", "--partition", "a\nb", "sweep", problem);
    assertThat(store).doesNotExist();
  }

  /** Runs an estimate, and returns how many samples it reused. */
  private int estimate(String out, Object... options) throws IOException {
    done(with(options, "estimate", problem, "--no-report", "--out", folder.resolve(out)));
    String summary = Files.readString(folder.resolve(out).resolve("summary.json"));
    return JsonParser.parseString(summary).getAsJsonObject().get("samples_reused").getAsInt();
  }

  private CommandRun sweep(String out, Object... options) {
    return done(
        with(
            options,
            "sweep",
            problem,
            "--set",
            "parameters.k=-1,2",
            "--seeds",
            "1:2",
            "--set",
            "data.sampling=discrete",
            "--out",
            folder.resolve(out)));
  }

  private List<String> withoutSeconds(String out) throws IOException {
    return Files.readAllLines(folder.resolve(out).resolve("sweep.csv")).stream()
        .map(row -> row.replaceFirst("^((?:[^,]*,){9})[^,]*", "$1"))
        .toList();
  }

  private static double cell(String row, int column) {
    return Double.parseDouble(row.split(",", -1)[column]);
  }

  private static Object[] with(Object[] options, Object... command) {
    return Stream.of(command, options).flatMap(Stream::of).toArray();
  }

  private static CommandRun done(Object... arguments) {
    CommandRun run = CommandRun.of(arguments);
    assertThat(run.status()).as(run.err()).isEqualTo(ExitStatus.DONE);
    return run;
  }

  private static void refused(String message, Object... arguments) {
    CommandRun run = CommandRun.of(arguments);
    assertThat(run.status()).as(run.err()).isEqualTo(ExitStatus.BAD_INPUT);
    assertThat(run.err()).contains(message);
  }
}
