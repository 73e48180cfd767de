package org.mortensen.internal.estimation.results;

import java.io.IOException;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.mortensen.internal.estimation.Estimation;
import org.mortensen.internal.record.Trajectory;
import org.mortensen.internal.support.files.AtomicFiles;

/** The contents of a run's text files, apart from any folder. */
public final class ResultTexts {
  private ResultTexts() {}

  /** Returns what writes each table that the run has, by the name of its file. */
  public static Map<String, AtomicFiles.Text> tables(Estimation run) {
    List<String> states = run.model().variables().states();
    Map<String, AtomicFiles.Text> tables = new LinkedHashMap<>();
    List<String> runs = run.measurements().runNames();
    tables.put(ResultFolder.ESTIMATE, estimates(states, runs, run.estimate()));
    if (run.smoothed().isPresent()) {
      Trajectory path = run.smoothed().get();
      List<String> both = TableWriter.columns(states, true);
      List<String> plain = both.subList(0, 1 + states.size());
      List<String> bars = new ArrayList<>(both.subList(states.size(), both.size()));
      bars.set(0, both.get(0));
      tables.put(ResultFolder.SMOOTHED, table(plain, runs, path.times(), path.states()));
      path.std()
          .ifPresent(
              std -> tables.put(ResultFolder.SMOOTHED_STD, table(bars, runs, path.times(), std)));
    }
    if (run.forecast().isPresent()) {
      int rows = run.forecast().get().times().length;
      List<String> last =
          runs.isEmpty() ? runs : Collections.nCopies(rows, runs.get(runs.size() - 1));
      tables.put(ResultFolder.FORECAST, estimates(states, last, run.forecast().get()));
    }
    return tables;
  }

  static AtomicFiles.Text estimates(List<String> states, List<String> runs, Trajectory path) {
    return table(
        TableWriter.columns(states, true),
        runs,
        path.times(),
        path.states(),
        path.std().orElseThrow());
  }

  private static AtomicFiles.Text table(
      List<String> columns, List<String> runs, double[] times, double[][]... blocks) {
    return out -> TableWriter.write(out, columns, runs, times, List.of(blocks));
  }

  /** Returns the text of {@code summary.json} for a run that wrote the given files. */
  public static String json(Summary summary, List<String> files) {
    return of(out -> summary.write(out, files));
  }

  /** Returns what would be written. */
  public static String of(AtomicFiles.Text content) {
    StringWriter text = new StringWriter();
    try {
      content.writeTo(text);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return text.toString();
  }
}
