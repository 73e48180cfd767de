package org.mortensen.internal.record.csv;

import java.nio.charset.Charset;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;

/**
 * What the user has settled about how a file is written. All that is empty is detected.
 *
 * @param delimiter a space stands for any run of blanks
 * @param decimal the decimal mark; the other of point and comma then groups thousands
 * @param headerLine the line that names the columns, from 1
 * @param columns the names of the columns, for a file without a header
 * @param missing further spellings of a missing value
 * @param blankRowsCount whether a blank row takes a time step, where there is no time column
 * @param sheet the name of a workbook's sheet
 */
public record Dialect(
    Optional<Charset> encoding,
    Optional<Character> delimiter,
    Optional<Character> decimal,
    OptionalInt headerLine,
    List<String> columns,
    List<String> missing,
    Optional<Boolean> blankRowsCount,
    Optional<String> sheet) {

  /** Detects everything. */
  public static final Dialect DETECT =
      new Dialect(
          Optional.empty(),
          Optional.empty(),
          Optional.empty(),
          OptionalInt.empty(),
          List.of(),
          List.of(),
          Optional.empty(),
          Optional.empty());

  Dialect withSheet(String name) {
    return new Dialect(
        encoding,
        delimiter,
        decimal,
        headerLine,
        columns,
        missing,
        blankRowsCount,
        Optional.of(name));
  }

  Dialect withColumns(List<String> names) {
    return new Dialect(
        encoding, delimiter, decimal, headerLine, names, missing, blankRowsCount, sheet);
  }
}
