package org.mortensen.internal.record.csv;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.mortensen.internal.problem.ProblemFile;
import org.mortensen.internal.record.Measurements;
import org.mortensen.internal.record.Run;

/** Reads small logs through a problem file, as a user's would be. */
final class Logs {
  private Logs() {}

  /** Returns the layout of a problem with the given output columns and lines of [data]. */
  static DataLayout layout(String data, String... columns) {
    StringBuilder toml = new StringBuilder("format = 1\n[states]\nx = { rate = '0' }\n[outputs]\n");
    for (int j = 0; j < columns.length; j++) {
      toml.append("y%s = { value = 'x', column = '%s' }\n".formatted(j, columns[j]));
    }
    toml.append("[data]\nfile = 'log.csv'\n").append(data);
    return ProblemFile.parse(toml.toString(), Path.of("."), "problem.toml", List.of()).layout();
  }

  static Measurements read(String text, String data, String... columns) {
    return read(text.getBytes(UTF_8), layout(data, columns));
  }

  static Measurements read(byte[] bytes, DataLayout layout) {
    try {
      Path file = Files.createTempFile("mortensen", "-log.csv");
      try {
        return RecordReader.read(Files.write(file, bytes), layout);
      } finally {
        Files.delete(file);
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  static List<Run> runs(String text, String data, String... columns) {
    return RecordReader.runs(bytes(text), "log", layout(data, columns));
  }

  static RowStream stream(String text, String data, String... columns) {
    return new RowStream(bytes(text), "log", layout(data, columns));
  }

  /** Returns the rows that are left in a stream. */
  static List<RowStream.Row> drain(RowStream rows) {
    return Stream.generate(rows::next).takeWhile(Optional::isPresent).map(Optional::get).toList();
  }

  private static InputStream bytes(String text) {
    return new ByteArrayInputStream(text.getBytes(UTF_8));
  }

  static double[] output(Measurements record, int channel) {
    return List.of(record.rows().outputs()).stream().mapToDouble(row -> row[channel]).toArray();
  }
}
