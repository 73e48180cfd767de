package org.mortensen.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.InputStream;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

/** What all commands share: help, statuses, interruption and the progress display. */
class UsageTest {
  @TempDir Path folder;
  private final StringWriter err = new StringWriter();
  private final PrintWriter out = new PrintWriter(new StringWriter());

  @Test
  void everyCommandHasHelpWithAnExample() {
    var commands = Main.commandLine(terminal(false, false), "").getSubcommands().keySet();
    assertThat(commands).contains("estimate", "value", "simulate", "init", "check");
    for (String command : commands) {
      CommandRun run = CommandRun.of(command, "--help");
      assertThat(run.status()).isZero();
      assertThat(run.out()).containsPattern("(?s)Examples?:.*mortensen " + command);
      assertThat(CommandRun.of("--help").out()).contains("  " + command + " ");
    }
  }

  @Test
  void aMissingOrMisspeltCommandIsBadInput() {
    assertThat(CommandRun.of().status()).isEqualTo(2);
    CommandRun run = CommandRun.of("estimat");
    assertThat(run.status()).isEqualTo(2);
    assertThat(run.err()).contains("mortensen estimate");
    assertThat(CommandRun.of("--version").out()).startsWith("mortensen ");
  }

  @Test
  void optionsAndHelpMayStandBeforeTheCommand() throws IOException {
    Path problem = Level.write(folder, "p.toml", Level.CONTINUOUS);
    assertThat(CommandRun.of("--set", "time.points=2", "simulate", problem).out()).hasLineCount(3);
    assertThat(CommandRun.of("help", "value")).isEqualTo(CommandRun.of("value", "--help"));
  }

  @Test
  @DisabledOnOs(OS.WINDOWS)
  void aReaderThatHasHadEnoughEndsTheCommandQuietly() throws Exception {
    Level.write(folder, "p.toml", Level.CONTINUOUS);
    String simulate = "LC_ALL=C mortensen simulate p.toml --set time.points=50000";
    assertThat(Shell.withProgram(folder).run("(" + simulate + " || echo $? >&2) | head -n 1"))
        .isEqualTo(new CommandRun(0, "t,x,y\n", "141\n"));
  }

  @Test
  void runningOutOfMemoryOrIntoADefectGetsOneLine() {
    assertThat(ExitStatus.explain(new OutOfMemoryError(), new PrintWriter(err))).isEqualTo(3);
    assertThat(ExitStatus.explain(new StackOverflowError(), new PrintWriter(err))).isEqualTo(1);
    assertThat(err.toString()).hasLineCount(2).contains("MORTENSEN_JAVA_OPTS=-Xmx");
  }

  @Test
  void outputThatIsLostIsAFailure() throws IOException {
    String problem = Level.write(folder, "p.toml", Level.CONTINUOUS).toString();
    out.close();
    assertThat(Main.run(terminal(false, false), "simulate", problem)).isEqualTo(2);
    assertThat(err.toString()).containsOnlyOnce("cannot write to standard output");
  }

  @Test
  void anInterruptedRunWritesNothing() throws IOException {
    String problem = Level.write(folder, "p.toml", Level.CONTINUOUS).toString();
    assertThat(Main.run(terminal(false, true), "estimate", problem, "--out=" + folder + "/out"))
        .isEqualTo(130);
    assertThat(folder.toFile().list()).containsOnly("p.toml");
  }

  @Test
  void theLaunchersTrainingRunSucceeds() {
    assertThat(TrainingRun.run(terminal(false, false), folder)).as("%s", err).isZero();
    assertThat(Files.exists(folder.resolve("results/report.html"))).isTrue();
  }

  @Test
  void aLogGetsAnOccasionalPlainLine() {
    work(false, false);
    assertThat(err.toString().lines()).containsExactly("samples: 10 of 25", "samples: 20 of 25");
  }

  @Test
  void aScreenGetsABarThatIsErased() {
    work(true, false);
    assertThat(err.toString()).contains("\rsamples", "25/25").doesNotContain("\n").endsWith(" \r");
  }

  @Test
  void quietShowsNoProgress() {
    work(true, true);
    work(false, true);
    assertThat(err.toString()).isEmpty();
  }

  /** Reports 25 steps of a second each. */
  private void work(boolean screen, boolean quiet) {
    AtomicLong clock = new AtomicLong();
    try (var display = new ProgressDisplay(terminal(screen, false), quiet, clock::get)) {
      for (int step = 1; step <= 25; step++) {
        clock.set(Duration.ofSeconds(step).toNanos());
        display.update("samples", step, 25);
      }
    }
  }

  private Terminal terminal(boolean screen, boolean stop) {
    return new Terminal(
        InputStream.nullInputStream(), out, new PrintWriter(err), screen, () -> stop);
  }
}
