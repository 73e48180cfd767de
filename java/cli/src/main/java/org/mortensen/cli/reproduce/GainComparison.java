package org.mortensen.cli.reproduce;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.hipparchus.linear.RealMatrix;
import org.mortensen.internal.report.figure.Axis;
import org.mortensen.internal.report.figure.Figure;
import org.mortensen.internal.report.figure.Ink;
import org.mortensen.internal.report.figure.Mark;
import org.mortensen.internal.report.figure.Panel;
import org.mortensen.internal.report.figure.Pen;
import org.mortensen.internal.solver.sample.Sample;

/** Figure 4: how far the Mortensen gain is from the extended Kalman filter's, and why. */
final class GainComparison {
  /** Every so many output times are compared. */
  private static final int STRIDE = 4;

  private static final List<String> COLUMNS =
      List.of("t", "riccati_ratio", "riccati_ratio_as_printed", "gain_difference");

  private static final List<String> TITLES =
      List.of(
          "Third-derivative term over the EKF's terms",
          "The same with the term as printed",
          "Relative difference of the gains");

  private GainComparison() {}

  static Findings run(Laboratory laboratory) {
    Map<String, double[][]> series = new LinkedHashMap<>();
    List<Findings.Data> data = new ArrayList<>();
    List<List<String>> summary = new ArrayList<>();
    for (String name : List.of("van-der-pol", "duffing")) {
      try (PaperProblem problem = new PaperProblem(laboratory, name)) {
        double[][] rows = ratios(problem);
        series.put(name, rows);
        List<List<String>> cells =
            Stream.of(rows)
                .map(row -> Arrays.stream(row).mapToObj(Double::toString).toList())
                .toList();
        data.add(new Findings.Data("gains-" + name + ".csv", COLUMNS, cells));
        summary.add(List.of(name, mean(rows, 1), mean(rows, 2), mean(rows, 3)));
      }
    }
    List<String> heading = Stream.concat(Stream.of("problem"), COLUMNS.stream().skip(1)).toList();
    String text =
        "The Mortensen gain against the EKF's: means over time (the paper has only plots)\n"
            + new Findings.Data("", heading, summary).aligned();
    List<Panel> panels =
        IntStream.range(1, COLUMNS.size()).mapToObj(c -> panel(series, c)).toList();
    return new Findings(text, data, List.of(Figure.of("figure-4", "The gains", panels)));
  }

  private static double[][] ratios(PaperProblem problem) {
    List<Sample> minimisers = problem.minimisers(STRIDE);
    double[] times = minimisers.stream().mapToDouble(Sample::time).toArray();
    List<RealMatrix> covariances = problem.covariances(times);
    List<GainTerms> along = GainTerms.along(problem, minimisers);
    double[][] rows = new double[times.length][];
    for (int k = 0; k < rows.length; k++) {
      GainTerms terms = along.get(k);
      RealMatrix gain = terms.pi().multiply(terms.c().transpose());
      RealMatrix filterGain = covariances.get(k).multiply(terms.c().transpose());
      rows[k] =
          new double[] {
            times[k],
            terms.extra().getFrobeniusNorm() / terms.kalman().getFrobeniusNorm(),
            terms.printed().getFrobeniusNorm() / terms.kalman().getFrobeniusNorm(),
            gain.subtract(filterGain).getFrobeniusNorm() / gain.getFrobeniusNorm()
          };
    }
    return rows;
  }

  private static String mean(double[][] rows, int column) {
    return Findings.twoDigits(Arrays.stream(Curves.column(rows, column)).average().orElseThrow());
  }

  private static Panel panel(Map<String, double[][]> series, int column) {
    List<Mark> marks = new ArrayList<>();
    series.forEach(
        (name, rows) ->
            marks.add(Curves.track(name, rows, 0, column, Pen.solid(Ink.cycle(marks.size())))));
    return Panel.of(TITLES.get(column - 1), Axis.linear("t"), Axis.linear("ratio"), marks);
  }
}
