package org.mortensen.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The commands init, check and simulate. */
class FirstStepsTest {
  @TempDir Path folder;

  @Test
  void theStarterProblemRunsWithoutAWarningAndIsNeverOverwritten() throws IOException {
    Path problem = folder.resolve("p.toml");
    assertThat(CommandRun.of("init", problem).status()).isZero();
    assertThat(CommandRun.of("estimate", problem, "--out", folder, "--quiet"))
        .isEqualTo(new CommandRun(0, "", ""));
    Files.writeString(problem, "mine");
    assertThat(CommandRun.of("init", problem).status()).isEqualTo(2);
    assertThat(problem).hasContent("mine");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          Time (s),Température 1 (°C),note/0,20,a/2,21,b   | t,Temperature_1,std(Temperature_1) | 2
          level;Year/1,5;1900/2,5;1901                     | t,level,std(level)                 | 1901
          stamp,pi/2024-01-01 00:00,1/2024-01-01 00:01,1   | t,pi_2,std(pi_2)                   | 60
          a b,a-b/2,0/1,0                                  | t,a_b,a_b_2,std(a_b),std(a_b_2)    | 1
          t,=1+1,sin/0,1,2/3,2,2                           | t,x1_1,sin,std(x1_1),std(sin)      | 3
          """)
  void aProblemMadeFromADataFileRunsAsItStands(String csv, String header, double end)
      throws IOException {
    Path log =
        Level.write(
            Files.createDirectory(folder.resolve("data")), "my log.csv", csv.replace('/', '\n'));
    Path problem = folder.resolve("p.toml");
    assertThat(CommandRun.of("init", problem, "--data", log).status()).isZero();
    assertThat(Files.readString(problem)).contains("file = \"data/my log.csv\"");
    CommandRun run = CommandRun.of("estimate", problem, "--out", folder, "--no-report");
    assertThat(run.status()).as(run.err()).isZero();
    String table = Files.readString(folder.resolve("estimate.csv"));
    assertThat(table).startsWith(header + "\n");
    assertThat(Level.numbers(table)[1][0]).isEqualTo(end);
  }

  @Test
  void checkReportsTheSizes() {
    Path problem = CommandRun.ROOT.resolve("examples/cucker-smale.toml");
    CommandRun run = CommandRun.of("check", problem, "--set", "parameters.N=3");
    assertThat(run.status()).as(run.err()).isZero();
    assertThat(run.out()).containsPattern("states +12 ").containsPattern("outputs +6 ");
  }

  @Test
  void checkNamesAStateThatNoOutputSeesAndNeedsNoRecord() throws IOException {
    Path problem = Level.write(folder, "p.toml", Level.PROBLEM);
    CommandRun run = CommandRun.of("check", problem, "--set", "states.hidden={rate='x'}");
    assertThat(run.status()).as(run.err()).isZero();
    assertThat(run.out().substring(run.out().indexOf("method"))).contains("hidden");
  }

  @Test
  void checkReadsTheData() throws IOException {
    Path problem = Level.write(folder, "p.toml", Level.PROBLEM);
    Path log = Level.write(folder, "log.csv", "t,z\n0,1\n");
    assertThat(CommandRun.of("check", problem, "--data", log).status()).isEqualTo(2);
  }

  @Test
  void whatSimulatePrintsCanBeGivenBackAsData() throws IOException {
    Path problem = Level.write(folder, "p.toml", Level.CONTINUOUS);
    String column = "--set=outputs.y.column='Level, raw'";
    CommandRun run =
        CommandRun.of(
            "simulate",
            problem,
            column,
            "--set=time.points=2",
            "--set=simulation.disturbances.v=2*t",
            "--set=simulation.noise.y=0.5");
    assertThat(run.out()).startsWith("t,x,\"Level, raw\"\n");
    Level.assertRows(run.out(), new double[] {0, 1, 1.5}, new double[] {1, 2, 2.5});
    Path log = Level.write(folder, "log.csv", run.out());
    assertThat(CommandRun.of("check", problem, column, "--data", log).status()).isZero();
  }
}
