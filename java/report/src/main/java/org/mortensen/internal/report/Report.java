package org.mortensen.internal.report;

import java.io.IOException;
import java.io.OutputStream;
import java.util.List;
import org.mortensen.internal.estimation.Estimation;
import org.mortensen.internal.report.figure.Figure;
import org.mortensen.internal.report.html.HtmlPage;
import org.mortensen.internal.report.plots.Plots;

/** The report of one run. Nothing here loads AWT. */
public final class Report {
  /** The points that all the curves of a page share; they take about 5 MB. */
  private static final int POINTS_PER_PAGE = 500_000;

  private static final int FEWEST_POINTS = 160;
  private static final int MOST_POINTS = 16_000;
  private static final int POINTS_IN_IMAGES = 2400;
  private static final int CURVES_PER_STATE = 8;
  private static final int CURVES_PER_OUTPUT = 3;

  private final String problemName;
  private final Estimation run;

  private Report(String problemName, Estimation run) {
    this.problemName = problemName;
    this.run = run;
  }

  /** Takes the page's title, such as the name of the problem file. */
  public static Report of(String problemName, Estimation run) {
    return new Report(problemName, run);
  }

  /** Writes report.html, and leaves the stream open. */
  public void writeHtml(OutputStream out) throws IOException {
    int curves =
        CURVES_PER_STATE * run.model().states() + CURVES_PER_OUTPUT * run.model().outputs();
    int limit = Math.max(FEWEST_POINTS, Math.min(MOST_POINTS, POINTS_PER_PAGE / curves));
    HtmlPage.write(
        problemName, Judgement.of(run, limit), Plots.of(run, limit), FinalEstimate.of(run), out);
  }

  /** Returns the page's figures, in as much detail as an image can show. */
  public List<Figure> figures() {
    return Plots.of(run, POINTS_IN_IMAGES);
  }
}
