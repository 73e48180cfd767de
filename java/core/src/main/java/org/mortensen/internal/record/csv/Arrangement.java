package org.mortensen.internal.record.csv;

import java.util.Optional;

/**
 * The columns that say which run and which signal a row belongs to.
 *
 * @param run the column that names each row's run, where the file holds several
 * @param longTable present where each row holds one reading
 */
public record Arrangement(Optional<String> run, Optional<LongTable> longTable) {
  /** The column that names each row's signal, and the one that holds its value. */
  public record LongTable(String namesFrom, String valuesFrom) {}
}
