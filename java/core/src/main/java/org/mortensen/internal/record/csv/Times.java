package org.mortensen.internal.record.csv;

import java.util.Optional;
import java.util.function.IntToDoubleFunction;

/**
 * How the times of one run are read, as its first row shows.
 *
 * @param ticks gives the time of the table's current row, from the number of its signal
 * @param ticksPerUnit the ticks in the model's unit of time
 * @param relative whether the times are dates, whose ticks are nanoseconds since the first row
 * @param dates present unless the times are plain numbers or Unix times
 */
record Times(
    IntToDoubleFunction ticks, double ticksPerUnit, boolean relative, Optional<DateColumn> dates) {

  static Times numbers(IntToDoubleFunction times) {
    return new Times(times, 1, false, Optional.empty());
  }
}
