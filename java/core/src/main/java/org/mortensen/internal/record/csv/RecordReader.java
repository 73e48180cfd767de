package org.mortensen.internal.record.csv;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.mortensen.internal.model.Spreads;
import org.mortensen.internal.record.Channels;
import org.mortensen.internal.record.Horizon;
import org.mortensen.internal.record.Measurements;
import org.mortensen.internal.record.Readings;
import org.mortensen.internal.record.Run;
import org.mortensen.internal.record.csv.RowReader.Timeline;
import org.mortensen.internal.record.csv.RowStream.Row;
import org.mortensen.internal.support.files.FileFailure;
import org.mortensen.internal.support.files.TextFiles;
import org.mortensen.run.BadInputException;

/**
 * Reads a whole data file as a record. Whatever is wrong with it is a {@link BadInputException}.
 */
public final class RecordReader {
  /** The size of the largest file that is read whole; for a workbook, once it is unpacked. */
  public static final long MAX_BYTES = 1L << 30;

  /** The most rows that are read whole. */
  public static final int MAX_ROWS = 20_000_000;

  private static final String STREAM_IT =
      "Cut it, or stream it row by row with --data -, which has no limit.";

  private RecordReader() {}

  public static Measurements read(Path file, DataLayout layout) {
    return whole(runs(file, layout), layout);
  }

  /** Reads a stream to its end. Later rows cannot settle what is ambiguous in earlier ones. */
  public static Measurements read(InputStream in, String name, DataLayout layout) {
    return whole(runs(in, name, layout), layout);
  }

  private static Measurements whole(List<Run> runs, DataLayout layout) {
    boolean named = layout.arrangement().run().isPresent();
    return named ? Measurements.of(runs) : runs.get(0).measurements();
  }

  /**
   * Reads the runs of a file, in the order of their first rows; there is at least one. The warnings
   * about the whole file are the first run's.
   */
  public static List<Run> runs(Path file, DataLayout layout) {
    Lookahead lookahead = Lookahead.of(file, layout.dialect(), RowReader.wanted(layout));
    try (InputStream in = TextFiles.open(file, MAX_BYTES, STREAM_IT)) {
      return collect(in, file.toString(), layout, lookahead);
    } catch (IOException e) {
      throw FileFailure.reading(file, e);
    }
  }

  /** Reads the runs of a stream to its end. */
  public static List<Run> runs(InputStream in, String name, DataLayout layout) {
    return collect(in, name, layout, Lookahead.NONE);
  }

  private static List<Run> collect(
      InputStream in, String name, DataLayout layout, Lookahead lookahead) {
    Table table = Table.open(in, name, layout.dialect(), RowReader.wanted(layout));
    RowReader lines = new RowReader(table, layout, lookahead);
    Map<Timeline, Collector> collectors = new LinkedHashMap<>();
    long count = 0;
    for (var next = lines.next(); next.isPresent(); next = lines.next()) {
      Row row = next.get().row();
      if (count++ == MAX_ROWS) {
        throw table.error(
            row.line(),
            "there are more rows than the limit of %s. %s".formatted(MAX_ROWS, STREAM_IT));
      }
      requireUsableStd(row, layout.channels(), next.get().run().times(), table);
      collectors
          .computeIfAbsent(next.get().run(), run -> new Collector(layout, lines.signals()))
          .add(row);
    }
    if (collectors.isEmpty()) {
      throw new BadInputException(table.name() + ": there are no rows of data. Give at least one.");
    }
    Horizon horizon = layout.horizon();
    if (horizon.start().isEmpty() && horizon.end().isEmpty()) {
      lines.refuseRemoteStrays();
    }
    List<Run> runs = new ArrayList<>();
    collectors.forEach(
        (run, rows) -> {
          String source =
              table.name() + (run.name().isEmpty() ? "" : ": run " + CellText.quoted(run.name()));
          List<String> warnings = runs.isEmpty() ? lines.warnings() : List.of();
          runs.add(
              new Run(
                  run.name(), rows.readings(run.times()).measurements(horizon, source, warnings)));
        });
    return List.copyOf(runs);
  }

  /** Names the line of a std cell that cannot be one. A gap is filled later, and checked then. */
  private static void requireUsableStd(Row row, Channels channels, Times times, Table table) {
    Spreads spreads = channels.experiment().spreads();
    if (spreads.vary() && !(times.relative() && spreads.readTime())) {
      double[] factors = new double[row.outputs().length];
      spreads.at(row.time(), row.inputs(), factors);
      for (int j = 0; j < factors.length; j++) {
        if (!Double.isNaN(row.outputs()[j]) && factors[j] <= 0) {
          throw table.error(
              row.line(), Spreads.unusable(channels.outputs().get(j).name(), factors[j]) + ".");
        }
      }
    }
  }

  /** The rows of one run. Those of a long table stay open for the other signals of their time. */
  private static final class Collector {
    private final Readings readings;
    private final SignalColumns signals;
    private final Map<Double, Row> open = new LinkedHashMap<>();
    private double earliest = Double.POSITIVE_INFINITY;

    Collector(DataLayout layout, SignalColumns signals) {
      this.signals = signals;
      readings = new Readings(layout.channels());
    }

    void add(Row row) {
      earliest = Math.min(earliest, row.time());
      if (!signals.isLong()) {
        close(row);
        return;
      }
      Row earlier = open.putIfAbsent(row.time(), row);
      if (earlier != null && !signals.merge(row, earlier)) {
        close(earlier);
        open.put(row.time(), row);
      }
    }

    Readings readings(Times times) {
      open.values().forEach(this::close);
      open.clear();
      if (times.relative()) {
        readings.mapTimes(ticks -> (ticks - earliest) / times.ticksPerUnit());
      }
      return readings;
    }

    private void close(Row row) {
      readings.add(row.time(), row.outputs(), row.inputs());
    }
  }
}
