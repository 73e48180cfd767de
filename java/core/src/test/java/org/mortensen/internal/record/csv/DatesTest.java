package org.mortensen.internal.record.csv;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class DatesTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          2024-02-28                | 2024-03-01                    | 172800
          2024-03-01T23:59:59.75    | 2024-03-02 00:00:00,5         | 0.75
          2024-03-31T01:30:00+01:00 | 2024-03-31T03:30:00+0200      | 3600
          2024-03-01T00:00:00Z      | 2024-03-01 00:00:01 UTC       | 1
          2024/3/1 9:05             | 2024/3/1 10:05                | 3600
          01.02.2024                | 02.02.24                      | 86400
          12/01/2024                | 13/01/2024                    | 86400
          1/12/2024 11:30 PM        | 1/13/2024 12:30:00 AM         | 3600
          01/02/2024 10:00          | 01/02/2024 10:01              | 60
          31-Dec-99                 | 01-Jan-00                     | 86400
          Jan 22, 1978              | Monday, January 23rd, 1978    | 86400
          20240228                  | 20240301                      | 172800
          20240301T120000           | 20240301120010                | 10
          2024-01                   | 2024-02                       | 2678400
          23:59:59                  | 00:00:01.5                    | 2.5
          01:59.5                   | 02:00.5                       | 1
          1700000000.001            | 1700000000.002                | 0.001
          1700000000000             | 1700000000250                 | 0.25
          1700000000000000001       | 1700000000000000002           | 1e-9
          """)
  void twoTimesLieSoManySecondsApart(String first, String second, double seconds) {
    assertThat(times("time_unit = 'second'", first, second)).containsExactly(0, seconds);
  }

  @Test
  void datesCountFromTheEarliestRowInTheModelsUnit() {
    assertThat(times("time_unit = 'hour'", "2024-01-02", "2024-01-01 12:00", "2024-01-03"))
        .containsExactly(0, 12, 36);
  }

  @Test
  void aLaterRowOrAKeySettlesTheOrderOfDayAndMonth() {
    assertThat(times("time_unit = 'day'", "01/02/2023", "02/02/2023", "13/02/2023"))
        .containsExactly(0, 1, 12);
    assertThat(times("time_unit = 'day'\ndate_format = 'MM/dd/yyyy'", "1/2/2023", "02/02/2023"))
        .containsExactly(0, 31);
  }

  @Test
  void aSpreadsheetsDayNumbersAreDates() {
    assertThat(times("time_unit = 'day'", "28512", "28514")).containsExactly(0, 2);
    assertThat(
            times(
                "time_unit = 'minute'\ndate_format = 'serial'",
                "45352.9996527778",
                "45353.0003472222"))
        .containsExactly(0, 1);
  }

  @Test
  void numbersStandAsTheyAreWithoutAUnit() {
    assertThat(times("", "1700000000", "20240301")).containsExactly(20240301, 1700000000);
  }

  @Test
  void dateAndTimeMayBeTwoColumnsOrTwoWords() {
    String rows = "2024-01-01 23:59:00 1\n2024-01-02 00:01:00 2\n";
    String unit = "time_unit = 'minute'\n";
    assertThat(
            Logs.read("date time y\n" + rows, unit + "time = ['date', 'time']", "y").outputTimes())
        .containsExactly(0, 2);
    assertThat(Logs.read("time y\n" + rows, unit, "y").outputTimes()).containsExactly(0, 2);
  }

  private static double[] times(String data, String... cells) {
    return Logs.read("t;y\n" + String.join(";1\n", cells) + ";1\n", data, "y").outputTimes();
  }
}
