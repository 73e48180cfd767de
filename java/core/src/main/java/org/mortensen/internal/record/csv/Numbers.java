package org.mortensen.internal.record.csv;

import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import org.mortensen.internal.record.csv.Lines.Stored;
import org.mortensen.run.BadInputException;

/**
 * Reads the numbers of a table.
 *
 * <p>Most numerals show their decimal mark, and are read as they stand. One like 1,234 is read by
 * what the others show: those in its column first, then those in the whole file.
 */
final class Numbers {
  private static final int ROWS_SURVEYED = 10_000;
  private static final String SETTLE = " Set decimal = \".\" or decimal = \",\" in [data].";

  private final Table table;
  private final Dialect dialect;
  private final Lookahead lookahead;
  private final double[] missingValues;
  private final Marks inFile = new Marks();
  private final Marks groupingInFile = new Marks();
  private final Marks[] inColumn;
  private final char[] assumed;
  private final long[] assumedAt;
  private boolean triedSurvey;
  private boolean surveyed;

  /** Which of the point and the comma have been seen. */
  private static final class Marks {
    private boolean point;
    private boolean comma;

    void add(char mark) {
      point |= mark == '.';
      comma |= mark == ',';
    }

    boolean has(char mark) {
      return mark == '.' ? point : comma;
    }
  }

  Numbers(Table table, Dialect dialect, Lookahead lookahead) {
    this.table = table;
    this.dialect = dialect;
    this.lookahead = lookahead;
    List<String> missing = dialect.missing();
    missingValues =
        missing.stream()
            .map(Numeral::parse)
            .filter(Objects::nonNull)
            .mapToDouble(Numeral::value)
            .toArray();
    int width = table.names().size();
    inColumn = new Marks[width];
    Arrays.setAll(inColumn, column -> new Marks());
    assumed = new char[width];
    assumedAt = new long[width];
  }

  boolean isMissing(String cell) {
    return CellText.isMissing(cell) || dialect.missing().stream().anyMatch(cell::equalsIgnoreCase);
  }

  /** Returns the number in a cell of the current row, or NaN if it is missing. */
  double read(int column) {
    String cell = table.cell(column);
    Numeral numeral = Numeral.parse(cell);
    if (numeral == null) {
      double truth = CellText.truth(cell);
      if (Double.isNaN(truth) && !isMissing(cell)) {
        throw notNumeric(column);
      }
      return truth;
    }
    boolean certain = numeral.mark() == Numeral.NO_MARK || table.stored(column) == Stored.NUMBER;
    double value = certain ? numeral.value() : marked(numeral, column);
    for (double missing : missingValues) {
      if (value == missing) {
        return Double.NaN;
      }
    }
    if (Double.isInfinite(value)) {
      throw notNumeric(column);
    }
    return value;
  }

  private BadInputException notNumeric(int column) {
    if (table.stored(column) == Stored.DATE) {
      return table.error(
          column,
          "is a date cell, where a number is needed. Correct it, or give it a number's format.");
    }
    if (table.cell(column).startsWith("=")) {
      return table.error(
          column,
          "is a formula without a stored result. Open the file in a spreadsheet program and save it.");
    }
    return table.error(
        column,
        "is not a finite number. Correct it, or if it stands for no reading, set missing = [%s] in [data]."
            .formatted(CellText.quoted(table.cell(column))));
  }

  private double marked(Numeral numeral, int column) {
    char mark = numeral.mark();
    if (numeral.ambiguous()) {
      char decimal = dialect.decimal().orElseGet(() -> infer(mark, column));
      return decimal == mark ? numeral.value() : numeral.asThousands();
    }
    if (dialect.decimal().isPresent() && dialect.decimal().get() != mark) {
      throw table.error(
          column,
          "does not fit decimal = \"%s\" in [data]. Correct the one or the other."
              .formatted(dialect.decimal().get()));
    }
    if (assumed[column] == Numeral.other(mark) && !inColumn[column].has(assumed[column])) {
      throw table.error(
          column,
          "has the decimal mark \"%s\", but line %s was read with \"%s\"."
                  .formatted(mark, assumedAt[column], assumed[column])
              + SETTLE);
    }
    observe(numeral, column);
    return numeral.value();
  }

  private void observe(Numeral numeral, int column) {
    inFile.add(numeral.mark());
    inColumn[column].add(numeral.mark());
    if (numeral.grouped()) {
      groupingInFile.add(Numeral.other(numeral.mark()));
    }
  }

  private void observeRow(Table rows) {
    for (int column = 0; column < inColumn.length; column++) {
      Numeral numeral = Numeral.parse(rows.cell(column));
      if (numeral != null && !numeral.ambiguous() && rows.stored(column) == Stored.TEXT) {
        observe(numeral, column);
      }
    }
  }

  /** Returns the decimal mark of an ambiguous numeral. */
  private char infer(char mark, int column) {
    if (inColumn[column].has(mark)) {
      return mark;
    }
    if (assumed[column] == Numeral.NO_MARK) {
      gatherEvidence();
      assumed[column] = decide(mark, column);
      assumedAt[column] = table.line();
    }
    return assumed[column];
  }

  private void gatherEvidence() {
    observeRow(table);
    if (!triedSurvey) {
      triedSurvey = true;
      surveyed =
          lookahead.survey(
              rows -> {
                observeRow(rows);
                return rows.line() < table.line() + ROWS_SURVEYED;
              });
    }
  }

  private char decide(char mark, int column) {
    char other = Numeral.other(mark);
    if (inColumn[column].has(mark) || (inFile.has(mark) && !inFile.has(other))) {
      return mark;
    }
    // Amid decimal commas, 1.234 may have been typed by hand: only other grouping settles that.
    if (inFile.has(other)
        && !inFile.has(mark)
        && (groupingInFile.has(mark) || (surveyed && !inColumn[column].has(other)))) {
      return other;
    }
    boolean semicolons = table.delimiter() == ';';
    boolean customary = mark == ',' ? semicolons : !(semicolons && surveyed);
    if (customary && !inFile.has(other)) {
      return mark;
    }
    throw table.error(
        column,
        "is ambiguous: its \"%s\" may mark decimals or thousands.".formatted(mark) + SETTLE);
  }
}
