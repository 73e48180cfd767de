package org.mortensen.internal.record.csv;

import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.mortensen.run.BadInputException;

/** The rows of a text file or of a workbook's sheet, each as a line of delimited text. */
interface Lines {
  Pattern COMMENT = Pattern.compile("\\h*+(\"?)(?:#++|%++|//++|!++)\\h*+");

  /** What a cell was stored as. Only text can be read in two ways. */
  enum Stored {
    TEXT,
    NUMBER,
    DATE
  }

  /** Returns the next row, or null after the last. */
  @Nullable String next();

  /** Returns the line on which the last row began. */
  long number();

  String name();

  /** Says whether the rows are a sheet's: commas part their cells, whose columns are certain. */
  default boolean isSheet() {
    return false;
  }

  default Stored stored(int column) {
    return Stored.TEXT;
  }

  /** Returns a column's number, or in a sheet its letters. */
  default String columnLabel(int column) {
    return String.valueOf(column + 1);
  }

  /** Returns the bytes of the last row, if it is one line in an unknown code page. */
  default Optional<byte[]> legacyBytes() {
    return Optional.empty();
  }

  default BadInputException error(long line, String cause) {
    return new BadInputException(name() + ":" + line + ": " + cause);
  }

  default BadInputException openQuote() {
    return error(number(), "a quotation mark opens a cell and none closes it. Add or remove one.");
  }

  static boolean isComment(String row) {
    if (row.isEmpty() || Character.isLetterOrDigit(row.charAt(0))) {
      return false;
    }
    return COMMENT.matcher(row).lookingAt() && !CellText.startsWithSpreadsheetError(row);
  }

  /** Returns a comment without its marker. */
  static String uncommented(String comment) {
    Matcher marker = COMMENT.matcher(comment);
    return marker.lookingAt() ? marker.group(1) + comment.substring(marker.end()) : comment;
  }
}
