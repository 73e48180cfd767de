package org.mortensen.internal.record.csv;

import static java.lang.Double.NaN;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.mortensen.internal.problem.ProblemDefinition;
import org.mortensen.internal.problem.ProblemFile;
import org.mortensen.internal.record.Measurements;
import org.mortensen.internal.record.Run;

/** Long tables, and files of several runs. */
class ArrangementsTest {
  private static final String LONG = "names_from = 'tag'\nvalues_from = 'value'\n";
  private static final String RUNS = "run = 'batch'\n";

  @Test
  void aLongTableHasOutputsAndInputsAndIgnoresOtherSignals() {
    String text = "t,tag,value\n0,a,1\n0,u,5\n0,state,OK\n0.5,state,HOT\n1,B,2\n1,a,3\n1,a,5\n";
    Measurements record = Logs.read(text, LONG + "[inputs]\nu = {}", "a", "b");
    assertThat(record.rows().times()).containsExactly(0, 1);
    assertThat(record.rows().outputs()).isEqualTo(new double[][] {{1, NaN}, {4, 2}});
    assertThat(record.rows().counts()[1]).containsExactly(2, 1);
    assertThat(record.rows().inputs()).isEqualTo(new double[][] {{5}, {5}});
    assertThat(record.warnings()).isEmpty();
  }

  @Test
  void aColumnBesideALongTableCountsOnceForEachTime() {
    String text = "t,tag,value,c,u\n0,a,1,7,5\n1,a,2,8,6\n0,b,3,7,5\n";
    Measurements record = Logs.read(text, LONG + "[inputs]\nu = {}", "a", "b", "c");
    assertThat(record.rows().outputs()).isEqualTo(new double[][] {{1, 3, 7}, {2, NaN, 8}});
    assertThat(record.rows().counts()[0]).containsExactly(1, 1, 1);
    assertThat(record.rows().inputs()).isEqualTo(new double[][] {{5}, {6}});
  }

  @Test
  void eachSignalAndEachRunTakesItsOwnSteps() {
    String text = "batch,tag,value\nx,a,1\nx,a,2\nx,b,3\n,,\ny,b,4\ny,a,5\n";
    List<Run> runs = Logs.runs(text, LONG + RUNS + "step = 2", "a", "b");
    assertThat(runs.get(0).measurements().outputTimes()).containsExactly(0, 2);
    assertThat(runs.get(0).measurements().rows().outputs())
        .isEqualTo(new double[][] {{1, 3}, {2, NaN}});
    assertThat(runs.get(1).measurements().rows().outputs()).isEqualTo(new double[][] {{5, 4}});
  }

  @ParameterizedTest
  @CsvSource({
    "'23:00,a,1/01:00,a,2/23:00,b,3/01:00,b,4'",
    "'23:00,a,1/23:00,b,3/01:00,a,2/01:00,b,4'"
  })
  void aLongTablePassesMidnightInEitherOrder(String rows) {
    Measurements record =
        Logs.read(lines("t,tag,value/" + rows), LONG + "time_unit = 'hour'", "a", "b");
    assertThat(record.outputTimes()).containsExactly(0, 2);
    assertThat(record.rows().outputs()).isEqualTo(new double[][] {{1, 3}, {2, 4}});
  }

  @Test
  void anAbsentOrTwiceSpeltSignalGetsAWarning() {
    assertThat(Logs.read(lines("t,tag,value/0,p,1/1,P,2/1,levle,3"), LONG, "p", "level").warnings())
        .anyMatch(text -> text.contains(":3: \"P\" and \"p\" count as one"))
        .anyMatch(
            text -> text.contains("no row has the name \"level\"") && text.contains("'levle'?"));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          t,tag,value/0,b,1       | no row has the name "a" in the column "tag", which has "b"
          t,tag,value/0,a,1/1,,2  | :3: column 2 ("tag"): "" leaves the value without a signal
          t,tag,value/0,a,1/1,a,x | :3: column 3 ("value"): "x" is not a finite number
          t,name,value/0,a,1      | no column "tag"
          t,tag,value,a/0,x,1,2   | this is no long table
          """)
  void aFaultOfALongTableIsNamed(String text, String message) {
    assertThatThrownBy(() -> Logs.read(lines(text), LONG, "a")).hasMessageContaining(message);
  }

  @ParameterizedTest
  @CsvSource({
    "'t,probe,value/0,w,1/0,y,2'",
    "'time,probe,unit,value/2025-01-01,y,m,1/2025-01-02,y,m,2'"
  })
  void aLongTableThatIsNotDeclaredNamesItsKeys(String text) {
    assertThatThrownBy(() -> Logs.read(lines(text), "", "y"))
        .hasMessageContainingAll(
            ":1: there is no column \"y\"", "names_from = \"probe\" and values_from = \"value\"");
  }

  @Test
  void runsComeInTheOrderOfTheirFirstRowsEachWithItsOwnStart() {
    List<Run> runs = Logs.runs(lines("batch,t,y/b,3,1/a,1,2/b,2,3/a,5,4"), RUNS, "y");
    assertThat(runs).extracting(Run::name).containsExactly("b", "a");
    assertThat(runs).extracting(run -> run.measurements().start()).containsExactly(2.0, 1.0);
    assertThat(Logs.output(runs.get(0).measurements(), 0)).containsExactly(3, 1);
    assertThat(runs).allMatch(run -> run.measurements().warnings().isEmpty());
  }

  @ParameterizedTest
  @CsvSource({
    "2025-01-01 23:00,2025-01-02 01:00,2025-06-01 08:00,2025-06-01 09:00",
    "01/02/2025 10:00,01/02/2025 12:00,03/04/2025 10:00,03/04/2025 11:00",
    "23:00,01:00,00:30,01:30",
    "1700000000,1700007200,1600000000,1600003600"
  })
  void eachRunHasItsOwnClock(String a0, String a1, String b0, String b1) {
    String text = "t,y,batch\n%s,1,a\n%s,1,a\n%s,1,b\n%s,1,b\n".formatted(a0, a1, b0, b1);
    List<Run> runs = Logs.runs(text, RUNS + "time_unit = 'hour'", "y");
    assertThat(runs.get(0).measurements().outputTimes()).containsExactly(0, 2);
    assertThat(runs.get(1).measurements().outputTimes()).containsExactly(0, 1);
  }

  @Test
  void theNameOfARunStaysText() {
    List<String> names =
        List.of("1", "01", "1.0", "NA", "=1+1", "Batch #1", "Batch #2", "#3", "<b>");
    String text = "t,y,batch\n0,1," + String.join("\n0,1,", names);
    assertThat(Logs.runs(text, RUNS, "y")).extracting(Run::name).isEqualTo(names);
  }

  @Test
  void aRunsNameMayStandInItsFirstRowAloneButNotAsAComment() {
    List<Run> runs = Logs.runs(lines("batch,t,y/a,0,1/,1,2/#2,0,3/b,0,4"), RUNS, "y");
    assertThat(Logs.output(runs.get(0).measurements(), 0)).containsExactly(1, 2);
    assertThat(runs.get(0).measurements().warnings())
        .anyMatch(text -> text.startsWith("log:3: the row names no run"))
        .anyMatch(text -> text.startsWith("log:4: the line was skipped as a comment"));
  }

  @Test
  void aTotalIsNoRun() {
    List<Run> runs = Logs.runs(lines("batch,t,y/a,1,1/b,2,2/Total,3,3"), RUNS, "y");
    assertThat(runs).extracting(Run::name).containsExactly("a", "b");
    assertThat(runs.get(0).measurements().warnings())
        .singleElement()
        .asString()
        .startsWith("log:4: a total");
  }

  @Test
  void aFaultOfARunIsNamed() {
    assertThatThrownBy(() -> Logs.runs(lines("batch,t,y/,0,1"), RUNS, "y"))
        .hasMessageContainingAll("log:2:", "without a run");
    assertThatThrownBy(() -> Logs.runs(lines("batch,t,y/a,0,1/b,0,"), RUNS, "y"))
        .hasMessageContaining("log: run \"b\": there are no readings");
  }

  @Test
  void aProblemGivesEachRunItsOwnBreakpoints(@TempDir Path folder) throws IOException {
    Files.writeString(folder.resolve("log.csv"), lines("batch,t,y/a,0,1/a,2,1/b,0,1/b,0.5,1"));
    String toml =
        "[states]\nx = { rate = 'step(t - 1)' }\n[outputs]\ny = { value = 'x' }\n[data]\nfile = 'log.csv'\n";
    ProblemDefinition problem = ProblemFile.parse(toml + RUNS, folder, "p.toml", List.of());
    assertThat(problem.measurements(Optional.empty()).runs())
        .extracting(run -> run.measurements().signals().breakpoints().length)
        .containsExactly(1, 0);
    ProblemDefinition plain = ProblemFile.parse(toml, folder, "p.toml", List.of());
    assertThat(plain.measurements(Optional.empty()).runs()).isEmpty();
  }

  private static String lines(String text) {
    return text.replace('/', '\n');
  }
}
