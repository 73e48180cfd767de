package org.mortensen.internal.record.csv;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import org.mortensen.internal.record.Measurements;
import org.mortensen.internal.record.Readings;
import org.mortensen.internal.support.files.FileFailure;
import org.mortensen.internal.support.files.TextFiles;
import org.mortensen.run.BadInputException;

/**
 * Reads a whole data file as a record. Whatever is wrong with it is a {@link BadInputException}.
 */
public final class RecordReader {
  /** The size of the largest file that is read whole. */
  public static final long MAX_BYTES = 1L << 30;

  /** The most rows that are read whole. */
  public static final int MAX_ROWS = 20_000_000;

  private static final String STREAM_IT =
      "Cut it, or stream it row by row with --data -, which has no limit.";

  private RecordReader() {}

  public static Measurements read(Path file, DataLayout layout) {
    Lookahead lookahead = Lookahead.of(file, layout.dialect(), RowStream.wanted(layout));
    try (InputStream in = TextFiles.open(file, MAX_BYTES, STREAM_IT)) {
      return collect(
          new RowStream(in, file.toString(), layout, lookahead), file.toString(), layout);
    } catch (IOException e) {
      throw FileFailure.reading(file, e);
    }
  }

  /** Reads a stream to its end. Later rows cannot settle what is ambiguous in earlier ones. */
  public static Measurements read(InputStream in, String name, DataLayout layout) {
    return collect(new RowStream(in, name, layout), name, layout);
  }

  private static Measurements collect(RowStream rows, String name, DataLayout layout) {
    Readings readings = new Readings(layout.channels());
    double earliest = Double.POSITIVE_INFINITY;
    for (var next = rows.nextInTicks(); next.isPresent(); next = rows.nextInTicks()) {
      RowStream.Row row = next.get();
      if (readings.size() == MAX_ROWS) {
        throw new BadInputException(
            "%s:%s: there are more rows than the limit of %s. %s"
                .formatted(name, row.line(), MAX_ROWS, STREAM_IT));
      }
      readings.add(row.time(), row.outputs(), row.inputs());
      earliest = Math.min(earliest, row.time());
    }
    if (rows.countsFromFirstRow()) {
      double origin = earliest;
      readings.mapTimes(ticks -> (ticks - origin) / rows.ticksPerUnit());
    }
    return readings.measurements(layout.horizon(), name, rows.warnings());
  }
}
