package org.mortensen.internal.problem;

import org.mortensen.internal.model.Formula;

/** Compiles a setting that has a value for each state, as an expression of t and the states. */
interface StateFormulas {
  /**
   * Compiles a key that holds a number or an expression for all states, a list with one for each,
   * or a table by state or family. States that the table leaves out get {@code fallback}.
   */
  Formula byState(Table parent, String key, double fallback);
}
