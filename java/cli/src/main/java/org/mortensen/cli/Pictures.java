package org.mortensen.cli;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.LinkedHashMap;
import java.util.Map;
import org.mortensen.internal.estimation.Estimation;
import org.mortensen.internal.estimation.results.ResultFolder;
import org.mortensen.internal.report.Report;
import org.mortensen.internal.report.image.Images;
import org.mortensen.internal.support.execution.Execution;

/** Which pictures of a run are wanted: the HTML page, and its plots as image files. */
record Pictures(boolean page, boolean images) {

  /** Adds the pictures to the results. If they cannot be drawn, the numbers are still kept. */
  void stage(String title, Estimation run, ResultFolder files, Execution execution) {
    Map<String, byte[]> drawn = new LinkedHashMap<>();
    try {
      if (page || images) {
        draw(Report.of(title, run), drawn);
      }
    } catch (IOException | RuntimeException | OutOfMemoryError failure) {
      execution.warn("The plots could not be drawn, so only the numbers are written: " + failure);
    }
    drawn.forEach((name, bytes) -> files.stage(name, out -> out.write(bytes)));
  }

  private void draw(Report report, Map<String, byte[]> into) throws IOException {
    if (page) {
      ByteArrayOutputStream html = new ByteArrayOutputStream();
      report.writeHtml(html);
      into.put(ResultFolder.REPORT, html.toByteArray());
    }
    if (images) {
      Images.render(report.figures())
          .forEach((name, bytes) -> into.put(ResultFolder.FIGURES + "/" + name, bytes));
    }
  }
}
