package org.mortensen.internal.problem;

import java.nio.file.Path;
import java.util.Optional;
import java.util.function.Supplier;
import org.mortensen.internal.csv.DataLayout;
import org.mortensen.internal.model.Model;
import org.mortensen.internal.record.Measurements;

/**
 * A problem file, checked and compiled.
 *
 * @param source the file's name, for messages
 * @param dataFile the record that the file names
 * @param simulation computes the record that {@code [simulation]} describes
 */
public record ProblemDefinition(
    String source,
    Model model,
    MethodSettings method,
    DataLayout layout,
    Optional<Path> dataFile,
    Supplier<Measurements> simulation) {

  /** Reads the given data file, or else the problem's own; with neither, simulates the record. */
  public Measurements measurements(Optional<Path> dataOverride) {
    throw new UnsupportedOperationException();
  }

  /** Simulates the record, whether or not the problem names a data file. */
  public Measurements simulate() {
    return simulation.get();
  }
}
