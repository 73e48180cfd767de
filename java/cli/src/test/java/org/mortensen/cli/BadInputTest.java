package org.mortensen.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.assertj.core.api.AbstractStringAssert;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Each kind of bad input gets its message and status, and leaves earlier results as they were. */
class BadInputTest {
  @TempDir Path folder;
  private Path out;

  @BeforeEach
  void writeEarlierResults() throws IOException {
    out = Files.createDirectory(folder.resolve("results"));
    Level.write(out, "estimate.csv", "earlier");
    Level.write(out, "value.mvf", "earlier");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          [disturbances] | [disturbances             | 4 | ]
          rate = "v"     | rate = "v + * x"          | 3 | *
          rate = "v"     | rate = "v + sqtr(x)"      | 3 | Did you mean 'sqrt'?
          value = "x"    | value = "level"           | 7 | level
          mean = 0       | maen = 0                  | 3 | Did you mean 'mean'?
          [outputs]      | [ouputs]                  | 6 | Did you mean 'outputs'?
          v = { std = 1  | v = { std = 0             | 5 | std
          "x", std = 1   | "x", std = -2             | 7 | std
          x = { rate = "v" | "z[i=1:2]" = { rate = "z[i+1]" } \\n x = { rate = "v" | 3 | z[3]
          rate = "v"     | rate = "v + log(x - 5)"   | 3 | log(x - 5)
          rate = "v"     | rate = "v^2"              | 3 | linear
          format = 1     | format = 2                | 1 | format
          """)
  void aFaultInTheFileIsNamedWithItsLine(String good, String bad, int line, String cause)
      throws IOException {
    String problem = Level.CONTINUOUS.replace(good, bad.replace("\\n", "\n"));
    refused(2, Level.write(folder, "p.toml", problem)).contains("p.toml, line " + line, cause);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          --method=exakt          | Did you mean 'exact'?
          --tolerance=0           | between 0 and 1
          --tolerance=NaN         | between 0 and 1
          --tolerance=small       | small
          --threads=0             | --threads
          --devices=-1            | counted from 0
          --backend=gpu           | auto, cpu, cuda
          --metod=ekf             | --method
          --set=time.end          | KEY=VALUE
          --set=time.edn=2        | Did you mean 'end'?
          --store=                | the path is empty
          --data=absent.csv       | absent.csv
          """)
  void aBadOptionIsNamed(String option, String cause) throws IOException {
    refused(2, Level.write(folder, "p.toml", Level.CONTINUOUS), option).contains(cause);
  }

  @Test
  void aMissingProblemOrAFolder() throws IOException {
    refused(2, folder.resolve("absent.toml")).contains("absent.toml", "no such file");
    refused(2, folder).contains("folder");
  }

  @Test
  void aFaultInTheDataIsNamedWithItsLine() throws IOException {
    Path problem = Level.write(folder, "p.toml", Level.PROBLEM);
    refused(2, problem, "--data", Level.write(folder, "log.csv", "t,y\n0,1\n1,high\n"))
        .contains("log.csv:3", "high");
  }

  @Test
  void aPolynomialMethodNeedsContinuousSampling() throws IOException {
    Path problem = Level.write(folder, "p.toml", Level.PROBLEM);
    refused(2, problem, "--data", Level.write(folder, "log.csv", Level.LOG), "--method=equation")
        .contains("continuous");
  }

  @Test
  void aModelThatReturnsNanOnTheWay() throws IOException {
    Path problem = Level.write(folder, "p.toml", Level.PROBLEM);
    Path log = Level.write(folder, "log.csv", Level.LOG);
    for (String sampling : new String[] {"discrete", "continuous"}) {
      CommandRun run =
          estimate(
              problem,
              "--data=" + log,
              "--set=states.x.rate=v + sqrt(0.5 - t)",
              "--set=data.sampling=" + sampling);
      assertThat(run.status()).as(run.err()).isIn(2, 3);
      assertThat(run.err()).contains("sqrt(0.5 - t)");
    }
  }

  @Test
  void anIndefiniteFittedHessian() throws IOException {
    refused(3, CommandRun.ROOT.resolve("examples/paper/van-der-pol.toml"), "--method=equation")
        .contains("Hessian", "definite");
  }

  private AbstractStringAssert<?> refused(int status, Object... arguments) throws IOException {
    CommandRun run = estimate(arguments);
    assertThat(run.status()).as(run.err()).isEqualTo(status);
    return assertThat(run.err());
  }

  private CommandRun estimate(Object... arguments) throws IOException {
    CommandRun run =
        CommandRun.of(
            Stream.concat(Stream.of("estimate", "--out", out), Stream.of(arguments)).toArray());
    assertThat(run.out()).isEmpty();
    assertThat(run.err()).contains("mortensen: ").doesNotContain("\tat ", "Exception");
    assertThat(out.toFile().list()).containsOnly("estimate.csv", "value.mvf");
    assertThat(Files.readString(out.resolve("estimate.csv"))).isEqualTo("earlier");
    return run;
  }
}
