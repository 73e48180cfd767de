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
  private NumberTable() {}

  /** Returns the named columns as [row][column]. Every cell of them must hold a number. */
  public static double[][] read(Path file, List<String> columns) {
    List<Wanted> wanted =
        columns.stream().map(name -> new Wanted(name, "Add that column.")).toList();
    try (InputStream in = TextFiles.open(file, RecordReader.MAX_BYTES, "Split it.")) {
      Table table = Table.open(in, file.toString(), Dialect.DETECT, wanted);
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
}
