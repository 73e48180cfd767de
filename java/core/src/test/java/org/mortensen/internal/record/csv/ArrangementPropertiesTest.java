package org.mortensen.internal.record.csv;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.mortensen.internal.record.csv.Workbooks.row;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import net.jqwik.api.Example;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.mortensen.internal.record.Measurements;
import org.mortensen.internal.record.Run;
import org.mortensen.testing.ReferenceTable;

class ArrangementPropertiesTest {
  private static final Path SEEDS =
      ReferenceTable.ROOT.resolve("java/core/src/test/resources/fuzz");
  private static final String LONG = "names_from = 'tag'\nvalues_from = 'value'\n";
  private static final List<String> ZONES =
      List.of("Europe/Berlin", "Europe/London", "America/Chicago", "Australia/Sydney");

  @Property(seed = "3", tries = 150)
  void runsInAnyShapeAndFileGiveTheNumbersThatWereWritten(@ForAll long seed) {
    Random random = new Random(seed);
    boolean isLong = random.nextBoolean();
    double[][][] values = new double[1 + random.nextInt(3)][1 + random.nextInt(8)][2];
    List<List<Object>> rows = new ArrayList<>();
    for (int run = 0; run < values.length; run++) {
      for (int k = 0; k < values[run].length; k++) {
        double[] pair = values[run][k];
        pair[0] = random.nextGaussian() * Math.pow(10, random.nextInt(30) - 15);
        pair[1] = k > 0 && random.nextBoolean() ? Double.NaN : random.nextInt(9000) / 8.0;
        Double b = Double.isNaN(pair[1]) ? null : pair[1];
        if (isLong) {
          rows.addAll(List.of(row("r" + run, k, "a", pair[0]), row("r" + run, k, "b", b)));
        } else {
          rows.add(row("r" + run, k, pair[0], b));
        }
      }
    }
    Collections.shuffle(rows, random);
    rows.add(0, isLong ? row("run", "t", "tag", "value") : row("run", "t", "a", "b"));

    List<Run> runs = read(rows, random, "run = 'run'\n" + (isLong ? LONG : ""));

    assertThat(runs).hasSize(values.length);
    for (Run run : runs) {
      assertThat(run.measurements().rows().outputs()).isEqualTo(values[run.name().charAt(1) - '0']);
    }
  }

  @Property(seed = "4", tries = 200)
  void aChangeOfTheClocksIsUndoneWithTheZoneAndNamedWithoutIt(@ForAll long seed) {
    Random random = new Random(seed);
    ZoneId zone = ZoneId.of(ZONES.get(random.nextInt(ZONES.size())));
    Instant day = Instant.parse("2010-01-01T00:00:00Z").plusSeconds(86_400L * random.nextInt(5000));
    int minutes = new int[] {1, 5, 15, 30, 60, 120, 360}[random.nextInt(7)];
    int half = 8 + 60 / minutes;
    Instant start =
        zone.getRules()
            .nextTransition(day)
            .getInstant()
            .minusSeconds(60L * (half * minutes - random.nextInt(minutes)));
    boolean isLong = random.nextBoolean();
    List<List<Object>> rows = new ArrayList<>();
    for (int k = 0; k < 2 * half; k++) {
      LocalDateTime time = LocalDateTime.ofInstant(start.plusSeconds(60L * minutes * k), zone);
      rows.addAll(
          isLong ? List.of(row(time, "a", k), row(time, "b", -k)) : List.of(row(time, k, -k)));
    }
    if (random.nextBoolean()) {
      Collections.reverse(rows);
    }
    if (isLong && random.nextBoolean()) {
      rows.sort(Comparator.comparing(row -> (String) row.get(1)));
    }
    rows.add(0, isLong ? row("t", "tag", "value") : row("t", "a", "b"));
    String keys = "time_unit = 'minute'\n" + (isLong ? LONG : "");

    Measurements zoned =
        read(rows, random, keys + "time_zone = '" + zone + "'").get(0).measurements();
    Measurements plain = read(rows, random, keys).get(0).measurements();

    assertThat(zoned.outputTimes())
        .containsExactly(IntStream.range(0, 2 * half).mapToDouble(k -> k * minutes).toArray());
    assertThat(Logs.output(zoned, 0)).isSorted();
    assertThat(zoned.warnings()).isEmpty();
    assertThat(plain.warnings()).singleElement().asString().contains("time_zone");
  }

  @Property(seed = "5", tries = 200)
  void irregularRowsInOrderGetNoMessage(@ForAll long seed) {
    Random random = new Random(seed);
    LocalDateTime time = LocalDateTime.of(2025, 6, 1, 0, 0);
    double mean = Math.pow(10, 1 + 3 * random.nextDouble());
    List<List<Object>> rows = new ArrayList<>(List.of(row("t", "a", "b")));
    for (int k = 0; k < 40; k++) {
      time = time.plusSeconds(1 + (long) (-mean * Math.log(random.nextDouble())));
      rows.add(row(time, random.nextGaussian(), k));
    }
    assertThat(read(rows, random, "time_unit = 'hour'").get(0).measurements().warnings()).isEmpty();
  }

  @Property(seed = "6", tries = 60)
  void aDamagedSheetGivesARecordOrAMessage(@ForAll long seed) throws IOException {
    Random random = new Random(seed);
    byte[] sheet = Files.readAllBytes(SEEDS.resolve("sheets/cells.xml"));
    sheet[random.nextInt(sheet.length)] = (byte) "019-.eAs<\"".charAt(random.nextInt(10));
    assertThatCode(() -> WorkbookFuzzer.fuzzerTestOneInput(sheet)).doesNotThrowAnyException();
  }

  @Example
  void theSeedsOfTheFuzzerPass() throws IOException {
    try (Stream<Path> files = Files.list(SEEDS.resolve("records"))) {
      for (Path file : files.toList()) {
        byte[] bytes = Files.readAllBytes(file);
        assertThatCode(() -> RecordReaderFuzzer.fuzzerTestOneInput(bytes))
            .doesNotThrowAnyException();
      }
    }
  }

  /** Reads the rows from text or from a workbook. */
  private static List<Run> read(List<List<Object>> rows, Random random, String keys) {
    byte[] bytes =
        random.nextInt(4) == 0
            ? Workbooks.of(rows)
            : rows.stream()
                .map(
                    row ->
                        row.stream()
                            .map(cell -> cell == null ? "" : cell.toString())
                            .collect(Collectors.joining(",")))
                .collect(Collectors.joining("\n"))
                .getBytes(UTF_8);
    return RecordReader.runs(new ByteArrayInputStream(bytes), "log", Logs.layout(keys, "a", "b"));
  }
}
