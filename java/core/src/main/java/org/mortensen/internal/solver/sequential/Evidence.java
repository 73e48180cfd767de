package org.mortensen.internal.solver.sequential;

import java.util.List;

/**
 * How well the estimate explains the record, and what else would.
 *
 * @param energy V at the last estimate; NaN if it is not known
 * @param logLikelihood that of the readings, by Laplace's method; NaN for a continuous record
 * @param rivals other minima of V at the last time, lowest first
 * @param noise the std values that were fitted
 */
public record Evidence(double energy, double logLikelihood, List<Rival> rivals, List<Level> noise) {

  /** Another minimum of V. */
  public record Rival(double energy, double[] state) {}

  /** A fitted std, that of a family's first member, and the std of that estimate. */
  public record Level(String name, double estimate, double std) {}

  public static final Evidence NONE = new Evidence(Double.NaN, Double.NaN, List.of(), List.of());

  public Evidence with(List<Level> fitted) {
    return new Evidence(energy, logLikelihood, rivals, fitted);
  }
}
