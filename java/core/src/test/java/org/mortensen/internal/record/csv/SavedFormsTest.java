package org.mortensen.internal.record.csv;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.nio.charset.Charset;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.mortensen.internal.record.Measurements;

/** However a file is saved, it gives the clean file's record. */
class SavedFormsTest {
  private static final String CLEAN = "t,a,b\n0,1.5,1200\n0.5,-2.25,30\n2,3,0.125\n";
  private static final DataLayout LAYOUT = Logs.layout("time = 't'", "a", "b");

  static Stream<String> forms() {
    String semicolons = CLEAN.replace(',', ';');
    return Stream.of(
        CLEAN.strip(),
        CLEAN.replace("\n", "\r\n"),
        CLEAN.replace("\n", "\r"),
        CLEAN.replace("\n", "\r\r\n"),
        CLEAN + "\u001a",
        CLEAN + "\0\0\0\0",
        semicolons,
        "sep=;\n" + semicolons.replace('.', ','),
        CLEAN.replace(',', '\t').replace('.', ','),
        CLEAN.replace(',', ' ').replace('.', ','),
        CLEAN.replace(",", " | "),
        CLEAN.replace(",", "   ").replace("\n", " \n  "),
        CLEAN.replace(",", " ,\u00a0"),
        CLEAN.replace("\n", ",,\n"),
        CLEAN.replace("\n", "\n\n,,\n"),
        CLEAN.replace("\n", "\n# t, a \"remark\n"),
        CLEAN.replace("0\n", "0 # fine, too\n"),
        CLEAN.replaceAll("[^,\n]+", "\"$0\"").replace('.', ','),
        CLEAN.replace("t,a,b", " T , A,B "),
        CLEAN.replace("t,a,b", "# t a b"),
        CLEAN.replace("t,a,b", "%t,a,b"),
        CLEAN.replace("t,a,b", "t,a,b\ns,m,1/s\n---,---,---"),
        "Rig 7, 5\" pipe\nRate,1000,2\n\n" + CLEAN,
        "# a and b at time t\n" + CLEAN.replace(',', ' '),
        "t a b in SI units\n" + CLEAN,
        CLEAN.replace("\n2,", "\n\uFEFFt,a,b\n2,"),
        CLEAN.replace("\n2,", "\nlogger restarted\n2,") + "Total,2.25,1230.125\n",
        CLEAN.replace("1200", "\"1,200.0\"").replace("-", "−").replace("30", "+3.0D1"),
        semicolons.replace('.', ',').replace("1200", "1.200,00"),
        semicolons.replace('.', ',').replace("1200", "1 200").replace("30", "３０"),
        "b,note,a,t\n0.125,\"two\nlines, \"\"quoted\"\"\",3,2\n1200,run #3,1.5,0\n30,,-2.25,.5\n",
        "\"t\" \"a\" \"b\"\n\"1\" 0 1.5 1200\n\"2\" 0.5 -2.25 30\n\"3\" 2 3 0.125\n");
  }

  @ParameterizedTest
  @MethodSource("forms")
  void aFormGivesTheCleanRecord(String text) {
    assertClean(Logs.read(text.getBytes(UTF_8), LAYOUT));
  }

  @ParameterizedTest
  @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE", "UTF-32LE", "UTF-32BE"})
  void unicodeIsReadWithOrWithoutAMark(String encoding) {
    assertClean(Logs.read(CLEAN.getBytes(Charset.forName(encoding)), LAYOUT));
    assertClean(Logs.read(("\uFEFF" + CLEAN).getBytes(Charset.forName(encoding)), LAYOUT));
  }

  @ParameterizedTest
  @CsvSource({
    "windows-1252,Temp °C",
    "IBM850,Höhe",
    "x-MacRoman,Länge µm",
    "windows-1250,Prędkość",
    "windows-1251,Уровень",
    "Shift_JIS,温度",
    "GBK,温度"
  })
  void theCodePageIsTheOneInWhichTheColumnsAreFound(String page, String name) {
    byte[] bytes = CLEAN.replace("a", name).getBytes(Charset.forName(page));
    assertClean(Logs.read(bytes, Logs.layout("", name, "b")));
  }

  @Test
  void alignedNamesMayHoldSingleBlanks() {
    String text = CLEAN.replace(",", "   ").replace("a", "Heater 1 (%)");
    assertClean(Logs.read(text, "", "Heater 1 (%)", "b"));
  }

  @Test
  void namesThatDifferOnlyInCaseStayApart() {
    assertClean(Logs.read(CLEAN.replace("a", "T"), "time = 't'", "T", "b"));
  }

  @Test
  void keysSettleWhatIsNotDetected() {
    String rows = CLEAN.substring(CLEAN.indexOf('\n') + 1);
    assertClean(Logs.read(rows, "columns = ['t', 'a', 'b']", "a", "b"));
    assertClean(Logs.read("t,x,x\n" + rows, "columns = ['t', 'a', 'b']", "a", "b"));
    assertClean(Logs.read(CLEAN.replace(',', ':'), "delimiter = ':'", "a", "b"));
    assertClean(Logs.read("t,a,b\n9,9,9\n" + CLEAN, "header = 3", "a", "b"));
    assertClean(
        Logs.read(
            CLEAN.getBytes(Charset.forName("IBM500")),
            Logs.layout("encoding = 'IBM500'", "a", "b")));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "", "NA", "n/a", "NaN", "-nan", "null", "None", "-", "#N/A", "#DIV/0!", "-999.0", "ERR"
      })
  void aMissingCellLeavesTheRestOfItsRow(String cell) {
    Measurements record =
        Logs.read("a,b,t\n" + cell + ",1,0\n2,3,1\n", "missing = [-999, 'err']", "a", "b");
    assertThat(Logs.output(record, 0)).containsExactly(Double.NaN, 2);
    assertThat(Logs.output(record, 1)).containsExactly(1, 3);
  }

  @Test
  void otherNumeralsSettleWhetherAMarkGroupsThousands() {
    assertThat(Logs.output(Logs.read("t\ty\n0\t1,120\n1\t0,5\n", "", "y"), 0))
        .containsExactly(1.12, 0.5);
    assertThat(Logs.output(Logs.read("t\ty\n0\t1,120\n1.5\t7\n", "", "y"), 0))
        .containsExactly(1120, 7);
    assertThat(Logs.output(Logs.read("t;y\n0;1.120\n1;2.000,5\n", "", "y"), 0))
        .containsExactly(1120, 2000.5);
    assertThat(Logs.output(Logs.read("t;y\n0;1.120\n", "decimal = ','", "y"), 0))
        .containsExactly(1120);
    assertThat(Logs.output(Logs.read("y\n1.120\n2.125\n", "step = 1", "y"), 0))
        .containsExactly(1.12, 2.125);
    assertThat(Logs.output(Logs.read("y\n1,5\n2,125\n", "step = 1", "y"), 0))
        .containsExactly(1.5, 2.125);
  }

  @Test
  void withoutATimeColumnRowsAreAStepApart() {
    String text = "a,b,\n,,\n1,2,\n\nNA,NA,\n,,\n3,4,\n,,\n";
    assertThat(Logs.read(text, "step = 4\nblank_rows = 'skip'", "a").outputTimes())
        .containsExactly(0, 4, 8);
    assertThat(Logs.output(Logs.read(text, "step = 4\nblank_rows = 'missing'", "a"), 0))
        .containsExactly(1, Double.NaN, Double.NaN, 3);
  }

  @Test
  void whatIsSkippedOrAssumedGetsAWarning() {
    Measurements record = Logs.read("t,a,b\n0,1,2\npaused\n1,3\n", "", "a", "b");
    assertThat(Logs.output(record, 1)).containsExactly(2, Double.NaN);
    assertThat(record.warnings())
        .satisfiesExactly(
            warning -> assertThat(warning).contains(":4: the row has fewer cells"),
            warning -> assertThat(warning).contains(":3: ", "skipped"));
  }

  private static void assertClean(Measurements record) {
    assertThat(record.outputTimes()).containsExactly(0, 0.5, 2);
    assertThat(record.rows().outputs())
        .isDeepEqualTo(new double[][] {{1.5, 1200}, {-2.25, 30}, {3, 0.125}});
  }
}
