package org.mortensen.internal.estimation.results;

import java.io.IOException;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.mortensen.internal.estimation.Estimation;
import org.mortensen.internal.support.files.AtomicFiles;

/** The contents of a run's text files, apart from any folder. */
public final class ResultTexts {
  private ResultTexts() {}

  /** Returns what writes each table that the run has, by the name of its file. */
  public static Map<String, AtomicFiles.Text> tables(Estimation run) {
    List<String> states = run.model().variables().states();
    Map<String, AtomicFiles.Text> tables = new LinkedHashMap<>();
    tables.put(ResultFolder.ESTIMATE, out -> TableWriter.write(out, states, run.estimate()));
    run.smoothed()
        .ifPresent(
            path -> tables.put(ResultFolder.SMOOTHED, out -> TableWriter.write(out, states, path)));
    return tables;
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
