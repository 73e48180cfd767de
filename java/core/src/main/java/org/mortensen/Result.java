package org.mortensen;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import org.mortensen.internal.estimation.Estimation;
import org.mortensen.internal.estimation.results.Pictures;
import org.mortensen.internal.estimation.results.Renderer;
import org.mortensen.internal.estimation.results.ResultFolder;
import org.mortensen.internal.estimation.results.ResultTexts;
import org.mortensen.internal.estimation.results.Summary;
import org.mortensen.run.BadInputException;

/** What {@link Estimator#estimate} found. */
public final class Result {
  private final Problem problem;
  private final Estimation run;
  private final Pictures pictures;
  private final Summary summary;
  private final List<String> files;

  private Result(
      Problem problem, Estimation run, Pictures pictures, Summary summary, List<String> files) {
    this.problem = problem;
    this.run = run;
    this.pictures = pictures;
    this.summary = summary;
    this.files = files;
  }

  static Result of(Problem problem, Estimation run, Pictures pictures) {
    Map<String, Double> seconds = new LinkedHashMap<>(Map.of("model", problem.compileSeconds()));
    seconds.putAll(run.seconds());
    return new Result(problem, run, pictures, Summary.of(run, run.warnings(), seconds), List.of());
  }

  /**
   * Returns the estimate and its standard deviation at each time, given the data up to that time.
   * The last row holds the estimated parameters given all the data.
   */
  public Trajectory estimate() {
    return named(run.estimate());
  }

  /**
   * Returns the minimum-energy path and its standard deviation given all the data, or nothing if a
   * warning says why not.
   */
  public Optional<Trajectory> smoothed() {
    return run.smoothed().map(this::named);
  }

  /** Returns the estimate from the last row on, if the problem sets {@code time.forecast}. */
  public Optional<Trajectory> forecast() {
    return run.forecast().map(this::named);
  }

  /**
   * Returns the run of each row of the estimate and the smoothed path, or nothing without {@code
   * data.run}. The runs follow each other, and each has its own clock.
   */
  public List<String> runs() {
    return run.measurements().runNames();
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

  /**
   * Returns by how much the result misses the tolerance, where that is a failure. A miss is only a
   * warning if the problem itself fixes the polynomial's sizes or the steps.
   */
  public Optional<String> shortfall() {
    return run.shortfall();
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
    return Collections.unmodifiableMap(summary.seconds());
  }

  /** Returns the text of {@code summary.json}. It lists files only if the run wrote a folder. */
  public String summary() {
    return ResultTexts.json(summary, files);
  }

  /** Returns the file names of the run's tables, such as {@code estimate.csv}. */
  public List<String> tables() {
    return List.copyOf(ResultTexts.tables(run).keySet());
  }

  /**
   * Returns the text of a table's CSV file.
   *
   * @throws IllegalArgumentException unless the name is among {@link #tables}
   */
  public String table(String name) {
    var table = ResultTexts.tables(run).get(name);
    if (table == null) {
      throw new IllegalArgumentException("there is no table '" + name + "' among " + tables());
    }
    return ResultTexts.of(table);
  }

  /**
   * Returns the text of {@code report.html}. It shows the EKF and the contours of V only if the run
   * was made with {@link Estimator.Builder#report}.
   *
   * @throws BadInputException unless the artifact {@code mortensen-report} is on the class path
   */
  public String report() {
    try {
      return new String(Renderer.installed().page(problem.title(), run), StandardCharsets.UTF_8);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /**
   * Writes the files of {@code mortensen estimate} in the place of any earlier results. If that
   * fails, the earlier ones stay as they were. The report and the figures are among them if the
   * estimator asked for them.
   *
   * @throws BadInputException if the folder cannot be written, or the results would replace the
   *     problem's file or its data
   */
  public void write(Path folder) {
    problem.requireApart(folder);
    var unused = write(folder, warning -> {}, () -> {});
  }

  /** Returns the result with the summary that was written. */
  Result write(Path folder, Consumer<String> warn, Runnable beforeCommit) {
    try (ResultFolder target = new ResultFolder(folder)) {
      long begin = System.nanoTime();
      List<String> warnings = new ArrayList<>(run.warnings());

      try (var drawing = pictures.drawing(problem.title(), run)) {
        target.stage(run);
        Pictures.Drawn drawn = drawing.get();
        drawn.warning().ifPresent(warn.andThen(warnings::add));
        drawn.files().forEach((name, bytes) -> target.stage(name, out -> out.write(bytes)));
      }
      Map<String, Double> seconds = new LinkedHashMap<>(summary.seconds());
      seconds.put("results", (System.nanoTime() - begin) * 1e-9);
      Summary written = Summary.of(run, warnings, seconds);
      beforeCommit.run();
      return new Result(problem, run, pictures, written, target.commit(written));
    }
  }

  private Trajectory named(org.mortensen.internal.record.Trajectory path) {
    return new Trajectory(run.model().variables().states(), path);
  }
}
