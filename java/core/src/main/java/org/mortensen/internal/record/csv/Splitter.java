package org.mortensen.internal.record.csv;

import java.io.IOException;
import java.io.Reader;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.regex.Pattern;
import org.apache.commons.csv.CSVFormat;
import org.apache.commons.csv.CSVRecord;

/** Splits rows into cells. The parser is fed one row at a time, so it never waits for the next. */
final class Splitter {
  /** The delimiter that stands for any run of blanks. */
  static final char BLANKS = ' ';

  /** The delimiter that stands for two blanks or more, as between names that contain one. */
  static final char WIDE_BLANKS = '\f';

  private static final Pattern GAP = Pattern.compile("\\h{2,}+|\\t");
  private static final Pattern DAY = Pattern.compile("\\d{1,4}[-/.]\\w{1,9}[-/.]\\d{1,4}");
  private static final Pattern CLOCK = Pattern.compile("\\d{1,2}:\\d\\d.*");
  private static final Pattern AFTER_CLOCK = Pattern.compile("(?i)[AP]M|UTC|GMT|[-+]\\d\\d:\\d\\d");

  private final char delimiter;
  private final Feed feed = new Feed();
  private Iterator<CSVRecord> records;

  Splitter(char delimiter) {
    this.delimiter = delimiter;
    records = parser();
  }

  char delimiter() {
    return delimiter;
  }

  /** Returns the trimmed cells of a row, or none if a quotation mark is left open. */
  List<String> split(String row) {
    feed.offer(
        switch (delimiter) {
          case BLANKS -> singleBlanks(row);
          case WIDE_BLANKS -> GAP.matcher(row.strip()).replaceAll(String.valueOf(WIDE_BLANKS));
          default -> row;
        });
    try {
      String[] cells = records.next().values();
      List<String> trimmed = new ArrayList<>(cells.length);
      for (String cell : cells) {
        trimmed.add(trim(cell));
      }
      return trimmed;
    } catch (UncheckedIOException e) {
      records = parser();
      return List.of();
    }
  }

  /** Joins the dates and times of day that blanks have split, while there are too many cells. */
  static void joinTimestamps(List<String> cells, int width) {
    for (int i = 0; i + 1 < cells.size() && cells.size() > width; i++) {
      if (DAY.matcher(cells.get(i)).matches() && CLOCK.matcher(cells.get(i + 1)).matches()) {
        cells.set(i, cells.get(i) + ' ' + cells.remove(i + 1));
      }
      if (i + 1 < cells.size() && AFTER_CLOCK.matcher(cells.get(i + 1)).matches()) {
        cells.set(i, cells.get(i) + ' ' + cells.remove(i + 1));
      }
    }
  }

  /** Strips blanks, also the no-break and zero-width ones that come with pasted text. */
  static String trim(String text) {
    int from = 0;
    int to = text.length();
    while (from < to && isBlank(text.charAt(from))) {
      from++;
    }
    while (to > from && isBlank(text.charAt(to - 1))) {
      to--;
    }
    return text.substring(from, to);
  }

  static boolean isBlank(char c) {
    return c <= ' '
        || (c >= 0xA0 && (Character.isSpaceChar(c) || Character.getType(c) == Character.FORMAT));
  }

  private static String singleBlanks(String row) {
    StringBuilder text = new StringBuilder(row.length());
    boolean gap = false;
    for (int i = 0; i < row.length(); i++) {
      char c = row.charAt(i);
      if (c <= ' ') {
        gap = !text.isEmpty();
      } else {
        text.append(gap ? " " : "").append(c);
        gap = false;
      }
    }
    return text.toString();
  }

  private Iterator<CSVRecord> parser() {
    try {
      return CSVFormat.RFC4180
          .builder()
          .setDelimiter(delimiter)
          .setIgnoreSurroundingSpaces(true)
          .setTrailingData(true)
          .get()
          .parse(feed)
          .iterator();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Holds the row that the parser reads next. */
  private static final class Feed extends Reader {
    private String row = "";
    private int position;

    void offer(String text) {
      row = text + '\n';
      position = 0;
    }

    @Override
    public int read(char[] into, int offset, int length) {
      int count = Math.min(length, row.length() - position);
      row.getChars(position, position + count, into, offset);
      position += count;
      return count == 0 ? -1 : count;
    }

    @Override
    public void close() {}
  }
}
