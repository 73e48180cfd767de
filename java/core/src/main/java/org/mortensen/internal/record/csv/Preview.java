package org.mortensen.internal.record.csv;

import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import java.time.format.DateTimeFormatter;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.IntStream;
import org.mortensen.internal.support.files.FileFailure;
import org.mortensen.internal.support.files.Signature;
import org.mortensen.internal.support.files.TextFiles;
import org.mortensen.run.BadInputException;

/**
 * The start of a data file, read without a problem that says which columns to look for.
 *
 * @param columns those that have a name
 * @param sheet of a workbook, the sheet that was asked for, or else the one with the most numbers
 * @param namesMadeUp whether the file has no header, so that its columns were numbered
 */
public record Preview(List<Column> columns, Optional<String> sheet, boolean namesMadeUp) {
  private static final int CELLS = 300_000;
  private static final int FEWEST_ROWS = 200;

  /** A column of numbers may hold a few words, such as ERR, in up to a tenth of its cells. */
  private static final int MOST_WORDS = 3;

  /** What a column holds. */
  public enum Content {
    NUMBERS,
    DATES,
    TIMES_OF_DAY,
    DATES_WITH_TIMES,
    TEXT,
    NOTHING
  }

  /**
   * A column, as the first rows show it.
   *
   * @param values the number in each cell, or NaN
   * @param words the cells among numbers that are no known spelling of a missing value
   */
  public record Column(
      String name, Content content, List<String> cells, double[] values, List<String> words) {

    public double[] numbers() {
      return Arrays.stream(values).filter(Double::isFinite).toArray();
    }

    /** Says whether the numbers are dates, such as 20240301. */
    public boolean holdsCompactDates() {
      return content == Content.NUMBERS
          && cells.stream().allMatch(cell -> cell.isEmpty() || Timestamp.parse(cell).isPresent());
    }

    /** Says whether the numbers have the digits of a Unix time, in any of its units. */
    public boolean mayHoldUnixTimes() {
      return content == Content.NUMBERS
          && cells.stream()
              .allMatch(cell -> cell.isEmpty() || TimeColumn.UNIX_TIME.matcher(cell).matches());
    }
  }

  public static Preview of(Path file, Dialect dialect, Clock clock) {
    try (BufferedInputStream in = new BufferedInputStream(open(file))) {
      if (Signature.isZip(in)) {
        return ofWorkbook(new Workbook(in, file.toString()), dialect, clock);
      }
      Lines lines = new TextRows(in, file.toString(), dialect);
      HeaderSearch search = new HeaderSearch(lines, dialect, List.of());
      HeaderSearch.Start start;
      try {
        start = search.find();
      } catch (BadInputException failure) {
        if (search.widthWithoutHeader() == 0 || !dialect.columns().isEmpty()) {
          throw failure;
        }
        List<String> names =
            IntStream.rangeClosed(1, search.widthWithoutHeader())
                .mapToObj(j -> "column" + j)
                .toList();
        return new Preview(
            of(file, dialect.withColumns(names), clock).columns, Optional.empty(), true);
      }
      return new Preview(
          read(new Table(lines, start, List.of()), dialect, clock), Optional.empty(), false);
    } catch (IOException e) {
      throw FileFailure.reading(file, e);
    }
  }

  /** Returns the column that a problem would find under this name. */
  public Optional<Column> column(String name) {
    List<String> names = columns.stream().map(Column::name).toList();
    return Wanted.locate(List.of(new Wanted(name, "")), names).get(0).stream()
        .findFirst()
        .map(columns::get);
  }

  private static InputStream open(Path file) {
    return TextFiles.open(file, Long.MAX_VALUE - 1, "");
  }

  private static Preview ofWorkbook(Workbook book, Dialect dialect, Clock clock) {
    Preview best = null;
    BadInputException failure = null;
    for (String sheet : dialect.sheet().map(List::of).orElseGet(book::sheetNames)) {
      try {
        Table table = book.table(dialect.withSheet(sheet), List.of());
        Preview next = new Preview(read(table, dialect, clock), Optional.of(sheet), false);
        best = best == null || next.numbers() > best.numbers() ? next : best;
      } catch (BadInputException e) {
        failure = failure == null ? e : failure;
      }
    }
    if (best == null) {
      throw Objects.requireNonNull(failure);
    }
    return best;
  }

  private int numbers() {
    return columns.stream().mapToInt(column -> column.numbers().length).sum();
  }

  private static List<Column> read(Table table, Dialect dialect, Clock clock) {
    List<String> names = table.names();
    List<List<String>> cells = new ArrayList<>();
    names.forEach(name -> cells.add(new ArrayList<>()));
    int rows = Math.max(FEWEST_ROWS, CELLS / Math.max(1, names.size()));
    try {
      while (rows-- > 0 && table.advance()) {
        for (int j = 0; j < cells.size(); j++) {
          cells.get(j).add(table.cell(j));
        }
      }
    } catch (BadInputException failure) {
      // The rows above a bad one show the columns well enough. Reading the record reports it.
      if (cells.get(0).isEmpty()) {
        throw failure;
      }
    }
    Numbers numbers = new Numbers(table, dialect, Lookahead.NONE);
    Optional<DateTimeFormatter> format = clock.formatter();
    return IntStream.range(0, names.size())
        .filter(j -> !names.get(j).isEmpty())
        .mapToObj(j -> describe(names.get(j), cells.get(j), numbers, format))
        .toList();
  }

  private static Column describe(
      String name, List<String> cells, Numbers numbers, Optional<DateTimeFormatter> format) {
    double[] values =
        cells.stream()
            .mapToDouble(cell -> numbers.isMissing(cell) ? Double.NaN : value(cell))
            .toArray();
    List<String> text =
        IntStream.range(0, values.length)
            .filter(k -> !Double.isFinite(values[k]) && !numbers.isMissing(cells.get(k)))
            .mapToObj(cells::get)
            .toList();
    long count = Arrays.stream(values).filter(Double::isFinite).count();
    List<String> words = text.stream().distinct().limit(MOST_WORDS + 1).toList();
    if (count > 0 && 9L * text.size() <= count && words.size() <= MOST_WORDS) {
      return new Column(name, Content.NUMBERS, cells, values, words);
    }
    Content content =
        text.isEmpty() ? Content.NOTHING : count > 0 ? Content.TEXT : dates(text, format);
    return new Column(name, content, cells, values, List.of());
  }

  /** One impossible time does not make text of a column of times. */
  private static Content dates(List<String> cells, Optional<DateTimeFormatter> format) {
    List<String> first = cells.subList(0, Math.min(cells.size(), FEWEST_ROWS));
    List<Timestamp> stamps =
        first.stream()
            .flatMap(
                cell ->
                    format
                        .flatMap(f -> Timestamp.parse(cell, f))
                        .or(() -> Timestamp.parse(cell))
                        .stream())
            .toList();
    if (2 * stamps.size() <= first.size()) {
      return Content.TEXT;
    }
    if (stamps.stream().allMatch(stamp -> stamp.days().isEmpty())) {
      return Content.TIMES_OF_DAY;
    }
    return stamps.stream().allMatch(stamp -> stamp.nanos() == 0)
        ? Content.DATES
        : Content.DATES_WITH_TIMES;
  }

  private static double value(String cell) {
    Numeral numeral = Numeral.parse(cell);
    return numeral == null ? CellText.truth(cell) : numeral.value();
  }
}
