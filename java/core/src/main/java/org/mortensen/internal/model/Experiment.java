package org.mortensen.internal.model;

import java.util.BitSet;

/**
 * How the signals were recorded, beyond plain inputs and independent readings of one accuracy.
 *
 * @param noise the outputs' correlations
 * @param impulses the inputs whose cells are amounts
 */
public record Experiment(Spreads spreads, Correlations noise, BitSet impulses, Delays delays) {
  public static final Experiment PLAIN =
      new Experiment(Spreads.NONE, Correlations.NONE, new BitSet(), Delays.NONE);

  public Experiment with(Delays other) {
    return new Experiment(spreads, noise, impulses, other);
  }
}
