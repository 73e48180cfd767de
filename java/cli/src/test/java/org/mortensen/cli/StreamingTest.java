package org.mortensen.cli;

import static java.lang.Double.NaN;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

class StreamingTest {
  @TempDir Path folder;
  private Path problem;

  @BeforeEach
  void writeProblem() throws IOException {
    problem = Level.write(folder, "p.toml", Level.PROBLEM);
  }

  @Test
  @DisabledOnOs(OS.WINDOWS)
  @Timeout(value = 120, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
  void answersEachRowBeforeTheNextArrivesAndStopsOnASignal() throws Exception {
    Process process =
        Shell.withProgram(folder).process("exec mortensen estimate p.toml --data -").start();
    try (Writer in = process.outputWriter(UTF_8);
        BufferedReader out = process.inputReader(UTF_8)) {
      in.append("t,y\n0,2\n").flush();
      String table = out.readLine() + "\n" + out.readLine() + "\n";
      in.append("1,6\n").flush();
      Level.assertRows(table + out.readLine(), Level.FILTERED);
      process.toHandle().destroy();
      assertThat(process.waitFor()).isEqualTo(143);
      assertThat(folder.resolve("results")).doesNotExist();
    } finally {
      process.destroyForcibly();
    }
  }

  @Test
  void aFolderGetsTheSameTableAndASummary() throws IOException {
    Path out = folder.resolve("out");
    CommandRun run = CommandRun.withInput(Level.LOG, "estimate", problem, "--data=-", "--out", out);
    assertThat(run.status()).as(run.err()).isZero();
    assertThat(Files.readString(out.resolve("estimate.csv"))).isEqualTo(run.out());
    assertThat(Files.readString(out.resolve("summary.json"))).contains("\"rows\": 2");
  }

  @Test
  void aRowOutOfOrderIsAnsweredWithNanAndChangesNothing() {
    CommandRun run = stream("t,y\n0,2\n-1,9\n1,6\n");
    assertThat(run.status()).isEqualTo(2);
    assertThat(run.err()).contains("standard input:3");
    Level.assertRows(run.out(), Level.FILTERED[0], new double[] {-1, NaN, NaN}, Level.FILTERED[1]);
  }

  @Test
  void rowsOutsideTheHorizonAreAnsweredWithNan() {
    CommandRun run =
        CommandRun.withInput(
            "t,y\n-1,9\n0,2\n1,6\n2,9\n",
            "estimate",
            problem,
            "--data=-",
            "--set=time={start=0,end=1}");
    assertThat(run.status()).as(run.err()).isZero();
    double[][] rows = Level.FILTERED;
    Level.assertRows(
        run.out(), new double[] {-1, NaN, NaN}, rows[0], rows[1], new double[] {2, NaN, NaN});
  }

  @Test
  void anUnreadableRowEndsTheStreamAfterTheRowsBeforeIt() {
    CommandRun run = stream(Level.LOG + "2,high\n3,1\n");
    assertThat(run.status()).isEqualTo(2);
    assertThat(run.err()).contains("standard input:4", "high");
    Level.assertRows(run.out(), Level.FILTERED);
  }

  @Test
  void refusesAnEmptyStreamAndContinuousSampling() throws IOException {
    assertThat(stream("").status()).isEqualTo(2);
    assertThat(stream("t,y\n").status()).isEqualTo(2);
    Files.writeString(problem, Level.CONTINUOUS);
    assertThat(stream(Level.LOG).err()).contains("data.sampling=discrete");
  }

  private CommandRun stream(String input) {
    return CommandRun.withInput(input, "estimate", problem, "--data", "-");
  }
}
