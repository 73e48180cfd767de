package org.mortensen.internal.record.csv;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.mortensen.internal.support.files.FileFailure;
import org.mortensen.internal.support.files.TextFiles;

/** Reads any table of numbers, with the tolerance of the record reader and no problem file. */
public final class NumberTable {
  private static final int ROWS_PREVIEWED = 200;

  /** What a column holds. */
  public enum Content {
    NUMBERS,
    DATES,
    TEXT,
    NOTHING
  }

  /**
   * A column, as the first rows show it.
   *
   * @param values the numbers that it holds in those rows
   */
  public record Column(String name, Content content, double[] values) {}

  private NumberTable() {}

  /** Returns the named columns as [row][column]. Every cell of them must hold a number. */
  public static double[][] read(Path file, List<String> columns) {
    List<Wanted> wanted =
        columns.stream().map(name -> new Wanted(name, "Add that column.")).toList();
    try (InputStream in = TextFiles.open(file, RecordReader.MAX_BYTES, "Split it.")) {
      Table table = new Table(in, file.toString(), Dialect.DETECT, wanted);
      Numbers numbers =
          new Numbers(table, Dialect.DETECT, Lookahead.of(file, Dialect.DETECT, wanted));
      List<double[]> rows = new ArrayList<>();
      while (table.advance()) {
        double[] row = new double[columns.size()];
        for (int j = 0; j < row.length; j++) {
          int column = table.column(j);
          Numeral numeral = Numeral.parse(table.cell(column));
          if (numeral == null || Double.isInfinite(numeral.value())) {
            throw table.error(column, "is not a finite number. Give one.");
          }
          row[j] = numbers.read(column);
        }
        rows.add(row);
      }
      return rows.toArray(double[][]::new);
    } catch (IOException e) {
      throw FileFailure.reading(file, e);
    }
  }

  /** Returns the named columns of a file, as far as its first rows show them. */
  public static List<Column> preview(Path file) {
    try (InputStream in = TextFiles.open(file, Long.MAX_VALUE - 1, "")) {
      Table table = new Table(in, file.toString(), Dialect.DETECT, List.of());
      List<List<String>> cells = new ArrayList<>();
      table.names().forEach(name -> cells.add(new ArrayList<>()));
      for (int row = 0; row < ROWS_PREVIEWED && table.advance(); row++) {
        for (int j = 0; j < cells.size(); j++) {
          cells.get(j).add(table.cell(j));
        }
      }
      List<Column> columns = new ArrayList<>();
      for (int j = 0; j < cells.size(); j++) {
        if (!table.names().get(j).isEmpty()) {
          columns.add(column(table.names().get(j), cells.get(j)));
        }
      }
      return columns;
    } catch (IOException e) {
      throw FileFailure.reading(file, e);
    }
  }

  private static Column column(String name, List<String> cells) {
    List<String> given = cells.stream().filter(cell -> !CellText.isMissing(cell)).toList();
    double[] values =
        given.stream().mapToDouble(NumberTable::value).filter(Double::isFinite).toArray();
    Content content;
    if (values.length == given.size()) {
      content = given.isEmpty() ? Content.NOTHING : Content.NUMBERS;
    } else {
      boolean dates = given.stream().allMatch(cell -> Timestamp.parse(cell).isPresent());
      content = dates ? Content.DATES : Content.TEXT;
    }
    return new Column(name, content, values);
  }

  private static double value(String cell) {
    Numeral numeral = Numeral.parse(cell);
    return numeral == null ? CellText.truth(cell) : numeral.value();
  }
}
