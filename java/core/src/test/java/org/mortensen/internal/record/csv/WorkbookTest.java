package org.mortensen.internal.record.csv;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.mortensen.internal.record.csv.Workbooks.row;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.time.LocalDateTime;
import java.util.Arrays;
import java.util.List;
import org.dhatim.fastexcel.VisibilityState;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.mortensen.internal.record.Measurements;
import org.mortensen.internal.record.Run;
import org.mortensen.internal.record.csv.Workbooks.Shown;
import org.mortensen.run.BadInputException;
import org.mortensen.testing.ReferenceTable;

class WorkbookTest {
  private static final String SECONDS = "time_unit = 'second'\n";
  private static final byte[] SHEETS =
      Workbooks.write(
          book -> {
            Workbooks.fill(book.newWorksheet("Notes"), List.of(row("Rig", 4), row("t", "z")));
            var hidden = book.newWorksheet("Old");
            hidden.setVisibilityState(VisibilityState.HIDDEN);
            Workbooks.fill(hidden, List.of(row("t", "y"), row(0, 1)));
            Workbooks.fill(book.newWorksheet("Day 1"), List.of(row("t", "y"), row(0, 2)));
            Workbooks.fill(book.newWorksheet("Day 2"), List.of(row("t", "y"), row(0, 3)));
          });

  @Test
  void aTableIsFoundAmidTitlesNotesAndTotals() {
    Measurements record =
        read(
            "",
            List.of(
                row("Track 4, \"north\""),
                row(),
                row(null, null, "Time", "Y", "remark"),
                row(null, null, "s", "m"),
                row(null, null, 0, 1.5, "two\nlines", null, "beside the table"),
                row(null, null, 1),
                row(null, null, null, null, null, null, 7),
                row(null, null, 2, true),
                row(null, null, "Total", 2.5)));
    assertThat(record.outputTimes()).containsExactly(0, 1, 2);
    assertThat(Logs.output(record, 0)).containsExactly(1.5, Double.NaN, 1);
    assertThat(record.warnings()).singleElement().asString().contains("[Log]:9: a total");
  }

  @Test
  void aStoredNumberIsNeverReadByTheHabitsOfText() {
    List<List<Object>> rows = List.of(row("t", "y"), row(0, 1.234), row(1, "2,5"), row(2, 1e-7));
    assertThat(Logs.output(read("", rows), 0)).containsExactly(1.234, 2.5, 1e-7);
    assertThat(Logs.output(read("decimal = ','\ndelimiter = ';'", rows), 0))
        .containsExactly(1.234, 2.5, 1e-7);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          yyyy-mm-dd                  | 45352        | 45354           | 172800
          d/m/yy h:mm                 | 45352.75     | 45353           | 21600
          [$-409]mmm\\-yy;@           | 45352        | 45383           | 2678400
          h:mm:ss AM/PM               | 0.75         | 0.125           | 32400
          h:mm                        | 45352.5      | 45353.75        | 108000
          [h]:mm:ss                   | 0.5          | 10.5            | 864000
          mm:ss.000                   | 0            | 1.4467592593e-5 | 1.25
          0                           | 1700000000e3 | 1700000000250   | 0.25
          """)
  void dateCellsLieSoManySecondsApart(String format, double first, double second, double seconds) {
    List<List<Object>> rows =
        List.of(row("t", "y"), row(new Shown(first, format), 1), row(new Shown(second, format), 1));
    assertThat(read(SECONDS, rows).outputTimes()).containsExactly(0, seconds);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {"0.0 \"days\"", "[Red]0.00", "0.00E+00", "General\\ \\m", "#,##0_s"})
  void lettersInAFormatMakeNoDate(String format) {
    assertThat(Logs.output(read("", List.of(row("t", "y"), row(0, new Shown(2.5, format)))), 0))
        .containsExactly(2.5);
  }

  @Test
  void dateCellsNeedNoFormatAndMayBeSplitInTwo() {
    List<List<Object>> rows =
        List.of(
            row("day", "clock", "y"),
            row(new Shown(45352, "d.m.yy"), new Shown(0.75, "h:mm"), 1),
            row(new Shown(45353.25, "d.m.yy"), new Shown(45353.25, "h:mm"), 1));
    String keys = "time_unit = 'hour'\ntime = ['day', 'clock']\ndate_format = 'dd.MM.yy HH:mm'";
    assertThat(read(keys, rows).outputTimes()).containsExactly(0, 12);
  }

  @Test
  void theDatesOfAMacCountFrom1904AndHaveAZone() throws IOException {
    // Written by XlsxWriter: 2025-03-30 at 01:30 and 03:30, which Berlin's clocks put an hour
    // apart.
    byte[] bytes =
        Files.readAllBytes(
            ReferenceTable.ROOT.resolve("java/core/src/test/resources/fuzz/records/1904.xlsx"));
    DataLayout layout = Logs.layout("time_unit = 'hour'\ntime_zone = 'Europe/Berlin'", "y");
    Measurements record = Logs.read(bytes, layout);
    assertThat(record.outputTimes()).containsExactly(0, 1);
    assertThat(Logs.output(record, 0)).containsExactly(0.1, 0.2);
  }

  @Test
  void datesThatWereOnlyPartlyConvertedGetAWarning() {
    List<List<Object>> rows =
        List.of(row("t", "y"), row(LocalDateTime.of(2024, 12, 3, 0, 0), 1), row("13/03/2024", 1));
    assertThat(read(SECONDS, rows).warnings())
        .singleElement()
        .asString()
        .contains(":3:", "swapped");
  }

  @ParameterizedTest
  @CsvSource({"'',2", "sheet = \"day 2\",3", "sheet = \"Old\",1"})
  void theSheetIsTheNamedOneOrTheFirstVisibleWithTheColumns(String key, double value) {
    assertThat(Logs.output(Logs.read(SHEETS, Logs.layout(key, "y")), 0)).containsExactly(value);
  }

  @Test
  void anUnknownSheetOrColumnIsNamed() {
    assertThatThrownBy(() -> Logs.read(SHEETS, Logs.layout("sheet = 'Nots'", "y")))
        .hasMessageContainingAll("no sheet \"Nots\"", "\"Day 2\"", "'Notes'?");
    assertThatThrownBy(() -> Logs.read(SHEETS, Logs.layout("", "y", "w")))
        .hasMessageContainingAll("[Day 1]:1: there is no column \"w\"", "None of the sheets");
  }

  @Test
  void absentRowsAreBlankRows() {
    List<List<Object>> rows = List.of(row("y", "z"), row(1), row(), row(3));
    assertThatThrownBy(() -> read("step = 1", rows)).hasMessageContainingAll(":3:", "blank_rows");
    assertThat(Logs.output(read("step = 1\nblank_rows = 'missing'", rows), 0))
        .containsExactly(1, Double.NaN, 3);
  }

  @Test
  void theNamesOfRunsStayAsTheSheetShowsThem() {
    byte[] bytes =
        Workbooks.of(
            List.of(
                row("t", "y", "run"),
                row(0, 1, 1.1),
                row(0, 1, "007"),
                row(0, 1, "=1+1, \"b\" #2")));
    assertThat(
            RecordReader.runs(
                new ByteArrayInputStream(bytes), "log", Logs.layout("run = 'run'", "y")))
        .extracting(Run::name)
        .containsExactly("1.1", "007", "=1+1, \"b\" #2");
  }

  @Test
  void formulasGiveTheirStoredResults() {
    String rows =
        """
        <row><c><v>0</v></c><c><f>1/4</f><v>0.25</v></c></row>
        <row><c><v>1</v></c><c t='e'><f>1/0</f><v>#DIV/0!</v></c></row>
        <row><c><v>2</v></c><c t='str'><f>C1</f><v></v></c></row>""";
    assertThat(Logs.output(Logs.read(Workbooks.withRows(rows), Logs.layout("", "y")), 0))
        .containsExactly(0.25, Double.NaN, Double.NaN);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          <row><c><v>0</v></c><c><f>A2*2</f><v/></c></row>  | [Log]:2: column B ("y"): "=A2*2" is a formula
          <row><c><v>0</v></c><c><v>x</v></c></row>         | [Log]:2: column B ("y"): "x" is not
          <row><c t='q'><v>0</v></c></row>                  | [Log]:2: the workbook is damaged
          <row><c t='s'><v>2000000000</v></c></row>         | text that is not there
          <row><c r='ZZZZZZ2'><v>0</v></c></row>            | a column lies outside
          <row r='2000000000'><c><v>0</v></c></row>         | a row lies outside
          <row><c><v>&outside;</v></c></row>                | the workbook is damaged
          <row><c>                                          | the workbook is damaged
          """)
  void aBadCellIsNamed(String rows, String message) {
    assertThatThrownBy(() -> Logs.read(Workbooks.withRows(rows), Logs.layout("", "y")))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining(message);
  }

  @Test
  void aDateAmongReadingsIsRefused() {
    assertThatThrownBy(() -> read("", List.of(row("t", "y"), row(0, new Shown(45413, "d-mmm")))))
        .hasMessageContainingAll(":2: column B", "2024-05-01", "date cell");
  }

  @Test
  void theLimitHoldsOnceUnpacked() {
    byte[] blanks = ("<worksheet>" + " ".repeat(2 << 20) + "</worksheet>").getBytes(UTF_8);
    byte[] bytes = Workbooks.withPart(SHEETS, Workbooks.SHEET, blanks);
    assertThat(bytes.length).isLessThan(1 << 16);
    assertThatThrownBy(() -> new WorkbookParts(bytes, "log", 1 << 20))
        .hasMessageContaining("limit of 1 MiB");

    restateSize(bytes, blanks.length, Integer.MAX_VALUE);
    assertThatThrownBy(() -> Logs.read(bytes, Logs.layout("", "y")))
        .hasMessageContainingAll("once unpacked", "1024 MiB");
    restateSize(bytes, Integer.MAX_VALUE, 1000);
    assertThatThrownBy(() -> new WorkbookParts(bytes, "log", 1 << 20))
        .hasMessageContaining("damaged");
  }

  @Test
  void aFileThatWasCutShortIsRefused() {
    assertThatThrownBy(
            () -> Logs.read(Arrays.copyOf(SHEETS, SHEETS.length / 2), Logs.layout("", "y")))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining("damaged");
  }

  private static void restateSize(byte[] zip, int size, int stated) {
    ByteBuffer fields = ByteBuffer.wrap(zip).order(ByteOrder.LITTLE_ENDIAN);
    for (int at = 0; at + Integer.BYTES <= zip.length; at++) {
      if (fields.getInt(at) == size) {
        fields.putInt(at, stated);
      }
    }
  }

  private static Measurements read(String data, List<List<Object>> rows) {
    return Logs.read(Workbooks.of(rows), Logs.layout(data, "y"));
  }
}
