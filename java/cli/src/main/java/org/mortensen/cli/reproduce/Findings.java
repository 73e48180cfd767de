package org.mortensen.cli.reproduce;

import java.io.IOException;
import java.io.Writer;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.mortensen.internal.report.figure.Figure;

/**
 * What an experiment found.
 *
 * @param text the published figures beside the measured ones, for a terminal
 * @param data tables for CSV files
 */
public record Findings(String text, List<Data> data, List<Figure> figures) {
  /** A table whose cells are numbers or words. */
  public record Data(String fileName, List<String> columns, List<List<String>> rows) {
    /** Writes the table as CSV. No cell holds a comma or comes from a user. */
    public void write(Writer out) throws IOException {
      out.write(String.join(",", columns) + "\n");
      for (List<String> row : rows) {
        out.write(String.join(",", row) + "\n");
      }
    }

    /** Returns the table in aligned columns. */
    String aligned() {
      List<List<String>> lines = Stream.concat(Stream.of(columns), rows.stream()).toList();
      int[] widths = new int[columns.size()];
      Arrays.setAll(widths, c -> lines.stream().mapToInt(l -> l.get(c).length()).max().orElse(0));
      StringBuilder text = new StringBuilder();
      for (List<String> line : lines) {
        String padded =
            IntStream.range(0, widths.length)
                .mapToObj(c -> line.get(c) + " ".repeat(widths[c] - line.get(c).length()))
                .collect(Collectors.joining("  "));
        text.append(padded.stripTrailing()).append('\n');
      }
      return text.toString();
    }
  }

  /** Returns an error to two digits, as the paper prints them. */
  static String twoDigits(double error) {
    return String.format(Locale.ROOT, "%.1e", error).replaceFirst("e(-?)\\+?0?", "e$1");
  }
}
