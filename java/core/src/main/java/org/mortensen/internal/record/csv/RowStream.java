package org.mortensen.internal.record.csv;

import java.io.InputStream;
import java.util.BitSet;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.mortensen.internal.record.csv.RowReader.Line;
import org.mortensen.run.BadInputException;

/**
 * The rows of a data file in the order of their arrival, in bounded memory. Each row is handed over
 * as soon as its line has arrived. Nothing is sorted, fused or cut to the horizon.
 *
 * <p>The lines of a long table that have one time make one row. It is handed over when it has every
 * signal, or when a line arrives that does not belong to it.
 */
public final class RowStream {
  private final RowReader lines;
  private String run = "";
  private @Nullable Line ahead;
  private @Nullable BadInputException failure;

  /** A row of data, with NaN for each missing output or input. Its arrays are the caller's. */
  public record Row(long line, double time, double[] outputs, double[] inputs) {}

  /** Reads up to the first row. The caller closes the stream. Messages call it {@code name}. */
  public RowStream(InputStream in, String name, DataLayout layout) {
    Table table = Table.open(in, name, layout.dialect(), RowReader.wanted(layout));
    lines = new RowReader(table, layout, Lookahead.NONE);
  }

  /** Returns the next row, waiting for it if need be, or nothing at the end of the stream. */
  public Optional<Row> next() {
    if (failure != null) {
      throw failure;
    }
    Optional<Line> first = Optional.ofNullable(ahead).or(lines::next);
    ahead = null;
    return first.map(this::gather);
  }

  /** Returns the faults of the clock found so far. Later calls only add to the list. */
  public List<String> clockWarnings() {
    return lines.clockWarnings();
  }

  /** Returns what was assumed or left out so far, and the faults of the clock. */
  public List<String> warnings() {
    return lines.warnings();
  }

  /** Returns the name of the run of the last row; empty if there is no run column. */
  public String run() {
    return run;
  }

  private Row gather(Line first) {
    run = first.run().name();
    Row row = first.row();
    BitSet arrived = new BitSet();
    arrived.set(first.signal());
    while (ahead == null && arrived.cardinality() < lines.signals().count()) {
      Optional<Line> next = nextOrDefer();
      if (next.isEmpty()) {
        break;
      }
      if (next.get().run().equals(first.run())
          && next.get().row().time() == row.time()
          && lines.signals().merge(next.get().row(), row)) {
        arrived.set(next.get().signal());
      } else {
        ahead = next.get();
      }
    }
    double time = row.time() / first.run().times().ticksPerUnit();
    return new Row(row.line(), time, row.outputs(), row.inputs());
  }

  /** A bad line must not cost the row before it. */
  private Optional<Line> nextOrDefer() {
    try {
      return lines.next();
    } catch (BadInputException e) {
      failure = e;
      return Optional.empty();
    }
  }
}
