package org.mortensen;

import java.nio.file.Path;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import org.mortensen.internal.estimation.Estimation;
import org.mortensen.internal.estimation.results.ResultFolder;
import org.mortensen.internal.estimation.results.Summary;
import org.mortensen.run.BadInputException;

/** What {@link Estimator#estimate} found. */
public final class Result {
  private final Estimation run;
  private final Summary summary;

  Result(Estimation run) {
    this.run = run;
    summary = Summary.of(run, run.warnings(), run.seconds());
  }

  /**
   * Returns the estimate and its standard deviation at each time, given the data up to that time.
   * The last row holds the estimated parameters given all the data.
   */
  public Trajectory estimate() {
    return named(run.estimate());
  }

  /** Returns the minimum-energy path given all the data, or nothing if a warning says why not. */
  public Optional<Trajectory> smoothed() {
    return run.smoothed().map(this::named);
  }

  /** Returns the true states, if the record was simulated. */
  public Optional<Trajectory> truth() {
    return run.measurements().truth().map(this::named);
  }

  /** Returns the fitted value function, if the method fits one. */
  public Optional<ValueFunction> valueFunction() {
    return ResultFolder.valueFile(run).map(ValueFunction::new);
  }

  /** Returns the method that ran. */
  public Method method() {
    return Method.valueOf(run.method().name());
  }

  /** Returns the back end that did the work, which is never {@link Backend#AUTO}. */
  public Backend backend() {
    return Backend.valueOf(run.backend().toUpperCase(Locale.ROOT));
  }

  /**
   * Returns the estimated relative distance from the exact Mortensen estimate. For {@link
   * Method#EKF} it is the distance from the exactly computed EKF.
   */
  public double estimatedError() {
    return run.estimatedError();
  }

  /** Returns whether the estimated error is within the tolerance. If not, a warning says so. */
  public boolean withinTolerance() {
    return run.estimatedError() <= run.tolerance();
  }

  /** Returns the number of open-loop solves that the fit used: 0 for a method without a fit. */
  public int samples() {
    return run.samples();
  }

  /** Returns the number of solves that were taken from the store. */
  public int samplesReused() {
    return run.samplesReused();
  }

  /** Returns how well each output's stated noise fits the data; none for continuous sampling. */
  public List<Innovations> innovations() {
    return run.diagnostics().map(Innovations::of).orElse(List.of());
  }

  /** Returns sentences that the user should read before trusting the result. */
  public List<String> warnings() {
    return summary.warnings();
  }

  /** Returns the wall time of each stage. The names of the stages may change between releases. */
  public Map<String, Double> seconds() {
    return Collections.unmodifiableMap(new LinkedHashMap<>(run.seconds()));
  }

  /**
   * Writes the files of {@code mortensen estimate}, except the report, in the place of any earlier
   * results. If that fails, the earlier ones stay as they were.
   *
   * @throws BadInputException if the folder cannot be written
   */
  public void write(Path folder) {
    try (ResultFolder files = new ResultFolder(folder)) {
      files.stage(run);
      files.commit(summary);
    }
  }

  private Trajectory named(org.mortensen.internal.record.Trajectory path) {
    return new Trajectory(run.model().variables().states(), path);
  }
}
