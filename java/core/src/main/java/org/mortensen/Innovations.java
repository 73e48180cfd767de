package org.mortensen;

import java.util.List;
import org.mortensen.internal.solver.sequential.Diagnostics;

/**
 * The statistics of one output's normalised innovations: measured minus predicted, over the
 * standard deviation of that difference. If the stated noise fits the data, they have mean 0, root
 * mean square 1 and no autocorrelation.
 */
public final class Innovations {
  private final Diagnostics.Channel channel;

  private Innovations(Diagnostics.Channel channel) {
    this.channel = channel;
  }

  static List<Innovations> of(Diagnostics diagnostics) {
    return diagnostics.outputs().stream().map(Innovations::new).toList();
  }

  /** Returns the name of the output. */
  public String output() {
    return channel.name();
  }

  /** Returns the number of readings. With none, the statistics are 0. */
  public long count() {
    return channel.count();
  }

  /** Returns the mean. */
  public double mean() {
    return channel.mean();
  }

  /** Returns the root mean square. */
  public double rms() {
    return channel.rms();
  }

  /** Returns the autocorrelation at lags of 1, 2, ... readings. */
  public double[] autocorrelation() {
    return channel.autocorrelation().clone();
  }
}
