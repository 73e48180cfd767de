package org.mortensen.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalTime;
import java.time.format.DateTimeFormatter;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** What init makes of logs as they come. */
class InitCommandTest {
  @TempDir Path folder;

  static Stream<Arguments> logs() {
    return Stream.of(
        arguments(
            log("", k -> k + ",Y"),
            "time = \"column1\"",
            "1 (y_column2)",
            "20 times from 0.0 to 19.0"),
        arguments(
            log("time,ms,y", k -> packed(50, k) + "," + 1000 * k + ",Y"),
            "time = \"ms\"",
            "1 (y_y)",
            "to 19000.0"),
        arguments(
            log("time,millis,y", k -> packed(0, k) + "," + 1000 * k + ",Y"),
            "time = \"millis\"",
            "1 (y_y)",
            "to 19000.0"),
        arguments(
            log("time,y", k -> packed(50, k) + ",Y"),
            "\"HmmssSSS\"",
            "1 (y_y)",
            "from 0.0 to 19.0"),
        arguments(
            log("Uhrzeit,y,Tag", k -> "%s:00,Y,0%s.03.2024".formatted(k % 10, 1 + k / 10)),
            "[\"Tag\", \"Uhrzeit\"]",
            "1 (y_y)",
            "to 118800.0"),
        arguments(
            log("day,clock,y", k -> "2024030%s,%s:00,Y".formatted(1 + k / 10, k % 10)),
            "[\"day\", \"clock\"]",
            "1 (y_y)",
            "to 118800.0"),
        arguments(
            log("date,t,y", k -> "2024-03-01," + k + ",Y"), "time = \"t\"", "1 (y_y)", "to 19.0"),
        arguments(
            log("y,ns", k -> "Y,17000000%02d000000000".formatted(k)),
            "time_unit",
            "1 (y_y)",
            "from 0.0 to 19.0"),
        arguments(
            log("T (K),when", k -> k + ",17000000%02d".formatted(k)),
            "time = \"when\"",
            "1 (y_T)",
            "from 0.0 to 19.0"),
        arguments(
            log("t,y", k -> k + (k == 5 ? ",ERR" : ",Y")),
            "missing = [\"ERR\"]",
            "1 (y_y)",
            "20 times"),
        arguments(
            log("t,tag,value", k -> k / 2 + ",p" + k % 2 + ",Y"),
            "names_from = \"tag\"",
            "2 (y_p0, y_p1)",
            "10 times"),
        arguments(
            log("t,batch,y", k -> k % 10 + "," + k / 10 + ",Y"),
            "run = \"batch\"",
            "1 (y_y)",
            "2 runs with 20 times"),
        arguments(
            log("run,t,probe,value", k -> k / 10 + "," + k / 2 % 5 + ",p" + k % 2 + ",Y"),
            "run = \"run\"",
            "2 (y_p0, y_p1)",
            "2 runs with 10 times"));
  }

  @ParameterizedTest(name = "{index}: {1}")
  @MethodSource("logs")
  void theProblemReadsTheLogWithoutAWarning(String log, String key, String outputs, String record)
      throws IOException {
    assertThat(init(log)).contains(key);
    CommandRun check = CommandRun.of("check", folder.resolve("p.toml"));
    assertThat(check.err()).isEmpty();
    assertThat(check.out()).contains(outputs, record);
  }

  @Test
  void keysOfDataAreUsedAndKept() throws IOException {
    String problem =
        init(log("", k -> "Y;" + k), "--set=data.columns=['level', 'n']", "--set=data.time=n");
    assertThat(problem)
        .contains("columns = [\"level\", \"n\"]", "time = \"n\"", "column = \"level\"");
    assertThat(CommandRun.of("check", folder.resolve("p.toml")).out()).contains("to 19.0");
  }

  @Test
  void disturbancesSuitTheSpacingOfDates() throws IOException {
    // Changes of 1 in 50 s: std = 1 / sqrt(2 * 50).
    String log = log("time,y", k -> LocalTime.of(9, 0, 1).plusSeconds(50L * k) + ",Y");
    assertThat(init(log)).contains("v_y = { std = 0.1 }");
  }

  @Test
  void aWorkbookGivesItsSheet() throws IOException {
    Path book = CommandRun.ROOT.resolve("java/core/src/test/resources/fuzz/records/1904.xlsx");
    assertThat(CommandRun.of("init", folder.resolve("p.toml"), "--data", book).status()).isZero();
    assertThat(folder.resolve("p.toml")).content().contains("sheet = \"Sheet1\"", "time_unit");
  }

  @Test
  void whatOnlyTheUserCanSettleIsSaidAndTheFileIsStillWritten() throws IOException {
    Path log = Files.writeString(folder.resolve("log.csv"), "date,y\n01/02/2024,1\n01/03/2024,2\n");
    CommandRun run =
        CommandRun.of("init", folder.resolve("p.toml"), "--data", log, "--set=time.end=1");
    assertThat(run.status()).isZero();
    assertThat(run.err()).contains("log.csv:3:", "date_format", "--set time.end=1 is left out");
    assertThat(folder.resolve("p.toml")).exists();
  }

  private String init(String log, String... options) throws IOException {
    Path problem = folder.resolve("p.toml");
    List<Object> words =
        new ArrayList<>(
            List.of(
                "init",
                problem,
                "-q",
                "--data",
                Files.writeString(folder.resolve("log.csv"), log)));
    words.addAll(List.of(options));
    assertThat(CommandRun.of(words.toArray())).isEqualTo(new CommandRun(0, "", ""));
    return Files.readString(problem);
  }

  /** Returns 20 rows, in which Y stands for a reading that is 0 and 1 by turns. */
  private static String log(String header, IntFunction<String> row) {
    return IntStream.range(0, 20)
        .mapToObj(k -> row.apply(k).replace("Y", String.valueOf(k % 2)))
        .collect(Collectors.joining("\n", header + "\n", "\n"));
  }

  private static String packed(int second, int k) {
    return LocalTime.of(9, 30, second)
        .plusSeconds(k)
        .format(DateTimeFormatter.ofPattern("HmmssSSS"));
  }
}
