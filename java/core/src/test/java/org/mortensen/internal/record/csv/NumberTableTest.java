package org.mortensen.internal.record.csv;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.tuple;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.mortensen.internal.record.Measurements;
import org.mortensen.internal.record.csv.Preview.Column;
import org.mortensen.internal.record.csv.Preview.Content;
import org.mortensen.testing.ReferenceTable;

class NumberTableTest {
  @TempDir Path folder;

  @Test
  void columnsComeInTheOrderAskedFor() throws IOException {
    Path file = Files.writeString(folder.resolve("points.csv"), "x[2];T;x[1]\n1,5;0;2\n;1;3\n");
    assertThat(NumberTable.read(file, List.of("t", "x[1]")))
        .isDeepEqualTo(new double[][] {{0, 2}, {1, 3}});
    assertThatThrownBy(() -> NumberTable.read(file, List.of("t", "x[2]")))
        .hasMessageContaining("points.csv:3: column 1");
  }

  @ParameterizedTest
  @CsvSource({"''", "'Tank trial, second run'", "Logger;A7"})
  void aPreviewFindsTheHeaderUnaided(String title) throws IOException {
    String text = title + "\nDate;Level 1;Note;Spare\n;m;;\n2024-01-01;1,5;ok;\n2024-01-02;2;ok;\n";
    assertThat(preview(Files.writeString(folder.resolve("log.csv"), text)))
        .extracting(Column::name, Column::content)
        .containsExactly(
            tuple("Date", Content.DATES),
            tuple("Level 1", Content.NUMBERS),
            tuple("Note", Content.TEXT),
            tuple("Spare", Content.NOTHING));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          dataBenchmark.csv                 | step = 4            | yEst   | 1024  | 3.6831
          double_pendulum.csv               | time = 't'          | theta2 | 8001  | 3.492306857409358
          hudson-bay-lynx-hare.csv          | time = 'Year'       | Hare   | 21    | 24.7
          influenza_england_1978_school.csv | time = 'date'       | in_bed | 14    | 4
          nile.csv                          | time = 'year'       | volume | 100   | 740
          silverbox.csv                     | step = '1/610.35'   | V2     | 4096  | -0.073513
          single_pendulum.csv               | time = 't'          | theta  | 15000 | 2.2211594610331944
          tclab_mimo_data.txt               | time = 'Time (sec)' | Heater 1 (%) | 599 | 70
          """)
  void aPublishedFileLoadsAsItStands(
      String name, String time, String column, int rows, double last) {
    Path file = ReferenceTable.measured("../data").resolve(name);
    assumeTrue(Files.exists(file), "other people's data are not part of the project");
    String unit = time.contains("date") ? "\ntime_unit = 'day'" : "";
    Measurements record = RecordReader.read(file, Logs.layout(time + unit, column));
    assertThat(Logs.output(record, 0)).hasSize(rows).endsWith(last);
    assertThat(record.warnings()).isEmpty();
    assertThat(preview(file)).extracting(Column::name).contains(column);
  }

  private static List<Column> preview(Path file) {
    return Preview.of(file, Dialect.DETECT, Logs.layout("", "y").clock()).columns();
  }
}
