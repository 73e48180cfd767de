package org.mortensen.internal.record.csv;

import java.io.IOException;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import org.dhatim.fastexcel.reader.Cell;
import org.dhatim.fastexcel.reader.Row;
import org.dhatim.fastexcel.reader.Sheet;
import org.jspecify.annotations.Nullable;
import org.mortensen.internal.support.files.TextLines;

/** The rows of a sheet as comma-separated text, with numbers in full and dates in ISO form. */
final class SheetRows implements Lines {
  /** Below this, a whole number is written out, so that a Unix time is known by its digits. */
  private static final double LARGEST_PLAIN = 1e20;

  private static final int EXACT_DIGITS = 15;

  private final Sheet sheet;
  private final String name;
  private final DateCells dates;
  private final boolean lacksResults;
  private final List<Stored> stored = new ArrayList<>();
  private @Nullable Iterator<Row> rows;
  private @Nullable Row ahead;
  private long number;
  private long characters;

  SheetRows(Sheet sheet, String file, boolean from1904, boolean lacksResults) {
    this.sheet = sheet;
    this.lacksResults = lacksResults;
    name = file + '[' + CellText.shown(sheet.getName()) + ']';
    dates = new DateCells(from1904);
  }

  @Override
  public @Nullable String next() {
    Row row = ahead == null ? fetch() : ahead;
    if (row == null) {
      return null;
    }
    stored.clear();
    // A sheet does not store its empty rows.
    ahead = ++number < row.getRowNum() ? row : null;
    return ahead == null ? text(row) : "";
  }

  @Override
  public long number() {
    return number;
  }

  @Override
  public String name() {
    return name;
  }

  @Override
  public boolean isSheet() {
    return true;
  }

  @Override
  public Stored stored(int column) {
    return column < stored.size() ? stored.get(column) : Stored.TEXT;
  }

  @Override
  public String columnLabel(int column) {
    return (column < 26 ? "" : columnLabel(column / 26 - 1)) + (char) ('A' + column % 26);
  }

  @SuppressWarnings("StreamResourceLeak") // The stream reads from an array.
  private @Nullable Row fetch() {
    try {
      if (rows == null) {
        rows = sheet.openStream().iterator();
      }
      return rows.hasNext() ? rows.next() : null;
    } catch (IOException | RuntimeException e) {
      throw WorkbookParts.unreadable(name + ":" + (number + 1), e);
    }
  }

  private String text(Row row) {
    StringBuilder line = new StringBuilder();
    for (Cell cell : row) {
      line.append(stored.isEmpty() ? "" : ",");
      if (cell != null && cell.getValue() instanceof BigDecimal value) {
        Optional<String> date = dates.text(cell, value.doubleValue());
        stored.add(date.isPresent() ? Stored.DATE : Stored.NUMBER);
        line.append(date.orElseGet(() -> digits(cell.getRawValue(), value.doubleValue())));
      } else {
        stored.add(Stored.TEXT);
        line.append(cell == null ? "" : quoted(words(cell)));
      }
      if (line.length() > TextLines.MAX_LINE) {
        throw error(
            number,
            "the row is longer than the limit of %s characters. Shorten its cells."
                .formatted(TextLines.MAX_LINE));
      }
    }
    // Cells share their text, so the rows can be far longer than the unpacked file.
    characters += line.length();
    if (characters > RecordReader.MAX_BYTES) {
      throw WorkbookParts.tooLarge(name + ":" + number, RecordReader.MAX_BYTES);
    }
    return line.toString();
  }

  private String words(Cell cell) {
    if (cell.getValue() != null) {
      return cell.getText();
    }
    if (lacksResults && cell.getFormula() != null) {
      return '=' + cell.getFormula();
    }
    return cell.getRawValue() == null ? "" : cell.getRawValue();
  }

  /** Returns a number as it was typed: a sheet stores 0.1 as 0.10000000000000001. */
  private static String digits(String raw, double value) {
    boolean exponent = raw.indexOf('E') >= 0 || raw.indexOf('e') >= 0;
    if (!exponent && (raw.length() <= EXACT_DIGITS || raw.indexOf('.') < 0)) {
      return raw;
    }
    return Math.abs(value) >= 1 && Math.abs(value) < LARGEST_PLAIN
        ? BigDecimal.valueOf(value).stripTrailingZeros().toPlainString()
        : Double.toString(value);
  }

  private static String quoted(String text) {
    String line = text.replace("\r\n", " ").replace('\n', ' ').replace('\r', ' ');
    return line.indexOf(',') < 0 && line.indexOf('"') < 0
        ? line
        : '"' + line.replace("\"", "\"\"") + '"';
  }
}
