package org.mortensen.internal.record;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import org.mortensen.run.BadInputException;

/** Collects rows as they come, in any order and with NaN where a value is missing. */
public final class Readings {
  private static final int BLOCK_VALUES = 1 << 14;

  private final Channels channels;
  private final int outputs;
  private final int width;
  private final int rowsPerBlock;
  private final List<double[]> blocks = new ArrayList<>();
  private int size;

  public Readings(Channels channels) {
    this.channels = channels;
    outputs = channels.outputs().size();
    width = 1 + outputs + channels.inputs().size();
    rowsPerBlock = Math.max(1, BLOCK_VALUES / width);
  }

  /** Adds a copy of a row. */
  public Readings add(double time, double[] outputValues, double[] inputValues) {
    if (outputValues.length != outputs || inputValues.length != width - 1 - outputs) {
      throw new BadInputException(
          "Row %s has %s outputs and %s inputs, but the model has %s and %s. Give NaN for a missing value."
              .formatted(
                  size + 1, outputValues.length, inputValues.length, outputs, width - 1 - outputs));
    }
    if (!Double.isFinite(time) || hasInfinity(outputValues) || hasInfinity(inputValues)) {
      throw new BadInputException(
          "Row %s has an infinite value or no time. Give a finite time, and NaN for a missing value."
              .formatted(size + 1));
    }
    if (size % rowsPerBlock == 0) {
      blocks.add(new double[size == 0 ? width : rowsPerBlock * width]);
    }
    double[] block = blocks.get(blocks.size() - 1);
    int at = size++ % rowsPerBlock * width;
    // The first block grows by doubling, since a file may hold very many short runs.
    if (at == block.length) {
      block = Arrays.copyOf(block, Math.min(2 * at, rowsPerBlock * width));
      blocks.set(0, block);
    }
    block[at] = time;
    System.arraycopy(outputValues, 0, block, at + 1, outputs);
    System.arraycopy(inputValues, 0, block, at + 1 + outputs, inputValues.length);
    return this;
  }

  public int size() {
    return size;
  }

  /** Replaces each time by its image, as when the origin is known only after the last row. */
  public void mapTimes(DoubleUnaryOperator map) {
    for (double[] block : blocks) {
      for (int at = 0; at < block.length; at += width) {
        block[at] = map.applyAsDouble(block[at]);
      }
    }
  }

  /** Returns the record: sorted, fused and cut to the horizon. Messages name it {@code source}. */
  public Measurements measurements(Horizon horizon, String source) {
    return measurements(horizon, source, List.of());
  }

  /** Returns the record, with the given warnings ahead of its own. */
  public Measurements measurements(Horizon horizon, String source, List<String> warnings) {
    if (size == 0) {
      throw new BadInputException(source + ": there are no rows of data. Give at least one.");
    }
    return new Assembly(channels, horizon, source, warnings).of(this);
  }

  double time(int row) {
    return value(row, 0) + 0.0;
  }

  double output(int row, int channel) {
    return value(row, 1 + channel);
  }

  double input(int row, int channel) {
    return value(row, 1 + outputs + channel);
  }

  /** Sorts the times in place, and returns them without repeats. */
  static double[] distinct(double[] times) {
    Arrays.sort(times);
    int count = 0;
    for (double time : times) {
      if (count == 0 || time != times[count - 1]) {
        times[count++] = time;
      }
    }
    return count == times.length ? times : Arrays.copyOf(times, count);
  }

  private double value(int row, int column) {
    return blocks.get(row / rowsPerBlock)[row % rowsPerBlock * width + column];
  }

  private static boolean hasInfinity(double[] values) {
    for (double value : values) {
      if (Double.isInfinite(value)) {
        return true;
      }
    }
    return false;
  }
}
