package org.mortensen.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Locale;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class EstimateCommandTest {
  @TempDir Path folder;
  private Path discrete;
  private Path continuous;
  private Path out;

  @BeforeEach
  void writeProblems() throws IOException {
    Level.write(folder, "log.csv", Level.LOG);
    discrete = Level.write(folder, "d.toml", Level.PROBLEM + "[data]\nfile = \"log.csv\"\n");
    continuous = Level.write(folder, "c.toml", Level.CONTINUOUS);
    out = folder.resolve("new folder/results");
  }

  @Test
  void writesTheTablesTheSummaryAndTheReport() throws IOException {
    CommandRun run = estimate(discrete);
    assertThat(run.status()).as(run.err()).isZero();
    assertThat(run.out()).isEmpty();
    assertThat(run.err()).contains("Estimated 1 state at 2 times", "exact", out.toString());
    assertThat(read("estimate.csv")).startsWith("t,x,std(x)\n");
    Level.assertRows(read("estimate.csv"), Level.FILTERED);
    Level.assertRows(read("smoothed.csv"), new double[] {0, 2}, new double[] {1, 4});
    assertThat(read("report.html")).contains("d.toml");
    JsonObject summary = summary();
    assertThat(summary.get("method").getAsString()).isEqualTo("exact");
    assertThat(summary.get("backend").getAsString()).isEqualTo("cpu");
    assertThat(summary.getAsJsonObject("seconds").keySet()).contains("model", "results");
    // The innovations are 2 and 5, with variances 2 and 2.5.
    assertThat(summary.getAsJsonObject("innovations").getAsJsonObject("y").get("rms").getAsDouble())
        .isCloseTo(Math.sqrt(6), within(1e-6));
    String manual = Files.readString(CommandRun.ROOT.resolve("docs/commands.md"));
    assertThat(summary.keySet()).allMatch(key -> manual.contains("`" + key + "`"));
  }

  @ParameterizedTest
  @ValueSource(strings = {"equation", "minimize", "exact", "ekf"})
  void everyMethodFindsTheKalmanBucyFilter(String method) throws IOException {
    CommandRun run = estimate(continuous, "--method", method, "--quiet");
    assertThat(run).isEqualTo(new CommandRun(0, "", ""));
    double[][] expected = new double[5][];
    Arrays.setAll(expected, k -> new double[] {k / 4.0, 1 - Math.exp(-k / 4.0), 1});
    Level.assertRows(read("estimate.csv"), expected);
    assertThat(summary().get("method").getAsString()).isEqualTo(method);
    assertThat(summary().get("within_tolerance").getAsBoolean()).isTrue();
  }

  @Test
  void reportsAnEstimatedParameterWithItsStd() throws IOException {
    CommandRun run =
        estimate(discrete, "--set", "parameters.c={mean=0,std=1}", "--set", "outputs.y.value=c");
    JsonObject c = summary().getAsJsonObject("parameters").getAsJsonObject("c");
    assertThat(c.get("estimate").getAsDouble()).isCloseTo(8.0 / 3, within(1e-9));
    assertThat(c.get("std").getAsDouble()).isCloseTo(Math.sqrt(1.0 / 3), within(1e-9));
    assertThat(run.err()).contains("c = 2.66667 +- 0.58");
  }

  @Test
  void aNewRunLeavesNothingOfAnEarlierOneAndAllOfTheUsers() throws IOException {
    assertThat(estimate(continuous).status()).isZero();
    assertThat(out.resolve("value.mvf")).exists();
    Path figures = Files.createDirectory(out.resolve("figures"));
    Level.write(figures, "ours.svg", "");
    Level.write(figures, "theirs.svg", "");
    Level.write(out, "notes.txt", "");
    Level.write(out, "summary.json", "{\"files\": [\"figures/ours.svg\", \"notes.txt\"]}");
    assertThat(estimate(discrete, "--no-report").status()).isZero();
    assertThat(out.toFile().list())
        .containsOnly(
            "estimate.csv",
            "smoothed.csv",
            "smoothed-std.csv",
            "summary.json",
            "notes.txt",
            "figures");
    assertThat(figures.toFile().list()).containsOnly("theirs.svg");
  }

  @Test
  void aResultThatMissesTheToleranceIsWrittenWithStatus3() throws IOException {
    CommandRun run =
        estimate(
            CommandRun.ROOT.resolve("examples/duffing.toml"),
            "--method=exact",
            "--set=time.end=0.2",
            "--set=time.points=5",
            "--tolerance=1e-17",
            "--quiet");
    assertThat(run.status()).as(run.err()).isEqualTo(3);
    assertThat(run.err()).contains("tolerance");
    assertThat(Level.numbers(read("estimate.csv"))).hasNumberOfRows(5);
    assertThat(summary().get("within_tolerance").getAsBoolean()).isFalse();
    assertThat(summary().getAsJsonArray("warnings").toString()).contains("tolerance");
  }

  @Test
  void aSecondRunWithAStoreReusesItsSamples() throws IOException {
    estimate(continuous, "--store", folder.resolve("store"));
    String first = read("estimate.csv");
    assertThat(summary().get("samples_reused").getAsInt()).isZero();
    estimate(continuous, "--store", folder.resolve("store"));
    assertThat(summary().get("samples_reused").getAsInt()).isPositive();
    assertThat(read("estimate.csv")).isEqualTo(first);
  }

  @ParameterizedTest
  @ValueSource(strings = {"de-DE", "tr-TR", "ar-EG"})
  void theLocaleChangesNothing(String tag) throws IOException {
    estimate(continuous, "--method", "minimize");
    String expected = read("estimate.csv");
    Locale before = Locale.getDefault();
    Locale.setDefault(Locale.forLanguageTag(tag));
    try {
      CommandRun run = estimate(continuous, "--method", "minimize");
      assertThat(run.err()).contains("1 state at 5 times", "1.0e-05");
      assertThat(read("estimate.csv")).isEqualTo(expected);
    } finally {
      Locale.setDefault(before);
    }
  }

  @Test
  void anUnusableFolderIsFoundBeforeTheRecordIsRead() {
    CommandRun run =
        CommandRun.of("estimate", discrete, "--data", "absent.csv", "--out", discrete + "/results");
    assertThat(run.status()).isEqualTo(2);
    assertThat(run.err()).contains("cannot be written", "is a file").doesNotContain("absent");
  }

  @Test
  void resultsNeverReplaceTheData() throws IOException {
    Path data = Level.write(folder, "smoothed.csv", Level.LOG);
    CommandRun run = CommandRun.of("estimate", discrete, "--data", data, "--out", folder);
    assertThat(run.status()).isEqualTo(2);
    assertThat(data).hasContent(Level.LOG);
  }

  private CommandRun estimate(Path problem, Object... options) {
    return CommandRun.of(
        Stream.concat(Stream.of("estimate", problem, "--out", out), Stream.of(options)).toArray());
  }

  private String read(String name) throws IOException {
    return Files.readString(out.resolve(name));
  }

  private JsonObject summary() throws IOException {
    return JsonParser.parseString(read("summary.json")).getAsJsonObject();
  }
}
