package org.mortensen.internal.solver.sequential;

import java.util.List;

/**
 * How well the stated noise fits the data. If it does, each output's normalised innovations have
 * mean 0, root mean square 1 and no autocorrelation.
 *
 * @param warnings a sentence for each misfit that chance does not explain
 */
public record Diagnostics(List<Channel> outputs, List<String> warnings) {
  /**
   * The statistics of one output's normalised innovations. All are finite, and 0 without readings.
   *
   * @param autocorrelation at lags of 1, 2, ... readings of this output
   */
  public record Channel(
      String name, long count, double mean, double rms, double[] autocorrelation) {}
}
