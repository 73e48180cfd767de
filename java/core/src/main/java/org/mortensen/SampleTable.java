package org.mortensen;

import java.io.IOException;
import java.io.Writer;
import java.util.AbstractList;
import java.util.List;
import java.util.Optional;
import java.util.function.IntFunction;
import org.mortensen.internal.estimation.results.TableWriter;
import org.mortensen.internal.estimation.results.ValueTable;

/** The value function at a batch of points: the table that {@code mortensen value} prints. */
public final class SampleTable {
  private final List<String> states;
  private final List<ValueSample> samples;
  private final boolean fitted;
  private final Optional<String> shortfall;

  private SampleTable(
      List<String> states, List<ValueSample> samples, boolean fitted, Optional<String> shortfall) {
    this.states = states;
    this.samples = samples;
    this.fitted = fitted;
    this.shortfall = shortfall;
  }

  static SampleTable solved(
      List<String> states, List<ValueSample> samples, Optional<String> shortfall) {
    return new SampleTable(states, List.copyOf(samples), false, shortfall);
  }

  /** A row is evaluated when it is asked for, so a long table need not hold all its Hessians. */
  static SampleTable fitted(List<String> states, int rows, IntFunction<ValueSample> row) {
    List<ValueSample> samples =
        new AbstractList<>() {
          @Override
          public ValueSample get(int index) {
            return row.apply(index);
          }

          @Override
          public int size() {
            return rows;
          }
        };
    return new SampleTable(states, samples, true, Optional.empty());
  }

  /** Returns a sample for each point, in order. */
  public List<ValueSample> samples() {
    return samples;
  }

  /** Returns by how much the solved samples miss the tolerance, if they do. */
  public Optional<String> shortfall() {
    return shortfall;
  }

  /**
   * Writes the table as CSV, with NaN for the values of a failed solve. It leaves the writer open.
   *
   * @return how many rows are {@link ValueSample#extrapolated}
   */
  public int write(Writer out) throws IOException {
    List<String> columns = ValueTable.columns(states);
    if (fitted) {
      columns.add(columns.contains("outside") ? "outside()" : "outside");
    }
    TableWriter table = new TableWriter(out, columns);
    int outside = 0;
    for (ValueSample sample : samples) {
      ValueTable.addCells(table, sample.point().time(), sample.point().state(), sample.numbers());
      if (fitted) {
        table.text(sample.extrapolated() ? "1" : "0");
      }
      table.endRow();
      outside += sample.extrapolated() ? 1 : 0;
    }
    return outside;
  }
}
