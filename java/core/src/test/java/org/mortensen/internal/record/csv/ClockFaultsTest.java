package org.mortensen.internal.record.csv;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import java.time.Instant;
import java.time.LocalTime;
import java.time.ZoneId;
import java.time.format.DateTimeFormatter;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.mortensen.internal.record.Measurements;

/** No fault of the clock is silent, in a file or in a stream, and sound times get no message. */
class ClockFaultsTest {
  private static final String HOURS = "time_unit = 'hour'\n";
  private static final String BERLIN = HOURS + "time_zone = 'Europe/Berlin'";
  private static final String ISO = "yyyy-MM-dd HH:mm:ss";
  private static final String SPRING = "2025-03-29T23:00:00Z";
  private static final String AUTUMN = "2025-10-25T23:00:00Z";

  static Stream<Arguments> faults() {
    return Stream.of(
        arguments(berlin(SPRING, 10, ISO), HOURS, 14, "time_zone"),
        arguments(berlin(AUTUMN, 10, ISO), HOURS, 14, "time_zone"),
        arguments(berlin(SPRING, 60, ISO), HOURS, 4, "time_zone"),
        arguments(berlin(AUTUMN, 60, ISO), HOURS, 3, "time_zone"),
        arguments(berlin(AUTUMN, 30, ISO), HOURS, 6, "time_zone"),
        arguments(berlin("2025-10-20T07:00:00Z", 1440, ISO), HOURS, 8, "time_zone"),
        arguments(berlin("2025-10-26T02:00:00Z", -10, ISO), HOURS, 9, "time_zone"),
        arguments(berlin(SPRING, 10, "HH:mm"), HOURS, 14, "give dates too and set time_zone"),
        arguments(
            local("America/Chicago", "2025-03-09T07:00:00Z", 5, "MM/dd/yyyy HH:mm"),
            HOURS,
            14,
            "time_zone"),
        arguments(
            berlin(AUTUMN, 10, ISO).replaceAll("(?s)(02:00:00.*?)2025-10-26 02:00:00.*", "$1"),
            BERLIN,
            8,
            "which pass"),
        arguments(log("", k -> (k == 12 ? 21.5 : k) + ",1"), "", 14, "far out of line"),
        arguments(log("", k -> (k == 12 ? 1.2 : k) + ",1"), "", 14, "far out of line"),
        arguments(log("", k -> (k == 0 ? 10.5 : k) + ",1"), "", 2, "far out of line"),
        arguments(log("", k -> (k == 29 ? 2.9 : k) + ",1"), "", 31, "far out of line"),
        arguments(log("", k -> (k == 0 ? 0 : 1e9 + k) + ",1"), "", 2, "very far from all"),
        arguments(log("", k -> (k == 29 ? 29e3 : k) + ",1"), "", 31, "very far from all"),
        arguments(log("", k -> "1.73234e+09,1"), "", 3, "rounded"),
        arguments(log("", k -> "1.7323" + k / 10 + "E+12,1"), "", 3, "rounded"),
        arguments(
            log("", k -> "2025-01-01 09:0" + k / 6 + ",1"), HOURS, 3, "step in place of time"),
        arguments(log("", k -> k / 3 + "," + 10 * k), "", 3, "rounded"),
        arguments(log("", k -> (k == 9 ? 8 : k) + "," + 10 * k), "", 11, "same time as line 10"),
        arguments(
            log(",clock", k -> "2025-01-0%s,1,%s:00".formatted(1 + k / 10, k % 10)),
            HOURS,
            3,
            "time = [\"t\", \"clock\"]"),
        arguments(
            log(
                "",
                k ->
                    LocalTime.of(9, 59, 50)
                            .plusSeconds(k)
                            .format(DateTimeFormatter.ofPattern("Hmmss"))
                        + ",1"),
            "",
            12,
            "date_format = \"Hmmss\""),
        arguments(log(",batch", k -> k % 10 + ",1," + k / 10), "", 12, "run = \"batch\""),
        arguments(log(",batch", k -> (k % 2 + 0.01 * k) + ",1," + k / 2), "", 4, "run = \"batch\""),
        arguments(log(",batch", k -> k / 3 + ",1," + k % 3), "", 3, "run = \"batch\""),
        arguments(
            log(",batch", k -> (k + k / 10 * 100) + ",1," + k / 10), "", 12, "run = \"batch\""),
        arguments(log("", k -> (k % 10 + 0.01 * k) + ",1"), "", 12, "run = \"...\""),
        arguments(
            log(",probe", k -> k / 2 + ",1,p" + k % 2),
            "",
            3,
            "names_from = \"probe\" and values_from = \"y\""),
        arguments(log(",sensor", k -> k % 15 + ",1,p" + k / 15), "", 17, "names_from = \"sensor\""),
        arguments(
            log(
                "",
                k ->
                    LocalTime.of(12, 45).plusMinutes(k).format(DateTimeFormatter.ofPattern("hh:mm"))
                        + ",1"),
            HOURS,
            17,
            "starts again"));
  }

  @ParameterizedTest(name = "{index}: {3}")
  @MethodSource("faults")
  void aFaultGetsOneMessageWithItsLineAndItsKey(String text, String data, int line, String advice) {
    List<String> warnings = Logs.runs(text, data, "y").get(0).measurements().warnings();
    assertThat(warnings)
        .singleElement()
        .asString()
        .startsWith("log:" + line + ": ")
        .contains(advice);
    RowStream rows = Logs.stream(text, data, "y");
    assertThat(Logs.drain(rows)).isNotEmpty();
    assertThat(rows.warnings())
        .singleElement()
        .asString()
        .startsWith("log:" + line + ": ")
        .contains(advice);
  }

  static Stream<Arguments> soundLogs() {
    return Stream.of(
        arguments("replicates", log(",tube", k -> k / 3 + "," + k % 3 + "," + k % 3), ""),
        arguments("neighbours swapped", log("", k -> (k ^ 1) + ",1"), ""),
        arguments("newest first", log("", k -> -k + ",1"), ""),
        arguments("tenfold steps", log("", k -> "1e" + k + ",1"), ""),
        arguments("a forecast", log("", k -> k < 29 ? k + ",1" : "1e6,"), ""),
        arguments("a pause", log("", k -> (k < 15 ? k : 1e5 + k) + ",1"), ""),
        arguments("twice a day", log("", k -> (k % 2 == 0 ? "07:00" : "21:00") + ",1"), HOURS),
        arguments("a lost hour in June", berlin(SPRING, 10, ISO).replace("03-30", "06-17"), HOURS),
        arguments("no daylight saving", berlin(SPRING, 10, ISO), HOURS + "time_zone = 'utc'"),
        arguments("offsets", berlin(AUTUMN, 10, ISO + "XXX"), HOURS),
        arguments("days alone", berlin("2025-03-20T12:00:00Z", 1440, "yyyy-MM-dd"), HOURS));
  }

  @ParameterizedTest(name = "{0}")
  @MethodSource("soundLogs")
  void soundTimesGetNoMessage(String kind, String text, String data) {
    assertThat(Logs.read(text, data, "y").warnings()).as(kind).isEmpty();
  }

  @Test
  void blocksOfDifferentOutputsAreNoRuns() {
    String text = log(",w", k -> k % 15 + (k < 15 ? ",1," : ",,1"));
    assertThat(Logs.read(text, "", "y", "w").warnings()).isEmpty();
  }

  @ParameterizedTest
  @CsvSource({"7,25", "7,22", "19,1", "1,19"})
  void oneMistypedHourNeverMovesTheLaterRowsByADay(int hour, int typed) {
    String text = log("", k -> "%s:00:%02d,1".formatted(k == 10 ? typed : hour, k));
    assertThatThrownBy(() -> Logs.read(text, HOURS, "y"))
        .hasMessageContainingAll(":12: ", "time = [");
    assertThatThrownBy(() -> Logs.drain(Logs.stream(text, HOURS, "y")))
        .hasMessageContaining(":12: ");
  }

  @Test
  void aStrayTimeThatWouldSetTheSpanIsRefusedUnlessItIsCutOff() {
    String text = log("", k -> "%s-01-01 00:%02d,1".formatted(k == 10 ? 2052 : 2025, k));
    assertThatThrownBy(() -> Logs.read(text, HOURS, "y"))
        .hasMessageContainingAll(":12: ", "2052", "out of order");
    assertThat(Logs.read(text, HOURS + "[time]\nend = 1", "y").outputTimes()).hasSize(29);
  }

  @Test
  void theAdviceForPackedTimesReadsThem() {
    String keys = "time_unit = 'second'\ndate_format = '%s'";
    assertThat(
            Logs.read("t,y\n95959,1\n100001,1\n", keys.formatted(PackedTime.format(1)), "y")
                .outputTimes())
        .containsExactly(0, 2);
    assertThat(
            Logs.read(
                    "t,y\n95959750,1\n100000005,1\n", keys.formatted(PackedTime.format(1000)), "y")
                .outputTimes())
        .containsExactly(0, 0.255);
  }

  @Test
  void aTimeThatTheZoneSkipsOrThatFitsNeitherPassIsRefused() {
    assertThatThrownBy(
            () -> Logs.read("t,y\n2025-03-30 01:30,1\n2025-03-30 02:30,1\n", BERLIN, "y"))
        .hasMessageContainingAll(":3: column 1", "does not exist in Europe/Berlin", "\"UTC\"");
    String day = "2025-10-26 ";
    assertThatThrownBy(
            () ->
                Logs.read(
                    "t,y\n%s02:50,1\n%s02:30,1\n%s02:10,1\n".formatted(day, day, day), BERLIN, "y"))
        .hasMessageContainingAll(":4: column 1", "twice");
  }

  @Test
  void aZoneServesTheTimesWithoutAnOffsetAndSaysIfItCannot() {
    assertThat(
            Logs.read("t,y\n2025-07-01 12:00,1\n2025-07-01T12:00Z,1\n", BERLIN, "y").outputTimes())
        .containsExactly(0, 2);
    assertThat(
            Logs.read("t,y\n45746,1\n45747,1\n", BERLIN + "\ndate_format = 'serial'", "y")
                .outputTimes())
        .containsExactly(0, 23);
    Measurements undated = Logs.read("t,y\n01:00,1\n03:00,1\n", BERLIN, "y");
    assertThat(undated.warnings()).singleElement().asString().contains("time_zone", "no effect");
    assertThatThrownBy(
            () ->
                Logs.read(
                    "t,y\n09/03/2025 01:00,1\n09/03/2025 04:00,1\n",
                    HOURS + "time_zone = 'America/Chicago'",
                    "y"))
        .hasMessageContainingAll(":3: ", "date_format");
  }

  private static String log(String moreColumns, IntFunction<String> row) {
    return IntStream.range(0, 30)
        .mapToObj(row)
        .collect(Collectors.joining("\n", "t,y" + moreColumns + "\n", "\n"));
  }

  private static String berlin(String start, int minutes, String format) {
    return local("Europe/Berlin", start, minutes, format);
  }

  private static String local(String zone, String start, int minutes, String format) {
    DateTimeFormatter clock = DateTimeFormatter.ofPattern(format).withZone(ZoneId.of(zone));
    return log("", k -> clock.format(Instant.parse(start).plusSeconds(60L * minutes * k)) + ",1");
  }
}
