package org.mortensen.internal.report;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.mortensen.Estimator;
import org.mortensen.Problem;
import org.mortensen.Result;
import org.mortensen.internal.fit.ValueError;
import org.mortensen.internal.problem.Method;

class ReportTest {
  private final Runs run = Runs.of(Runs.OSCILLATOR);

  @Test
  void opensWithTheMethodTheErrorAndTheComparisons() throws IOException {
    assertThat(verdict(run))
        .contains("class=\"good\"", "The estimate meets the tolerance, with no warnings")
        .contains("open-loop solves", "about 2e-6, against a tolerance of 1e-5", "up to 0.4 std")
        .doesNotContain("thin");
  }

  @Test
  void givesTheErrorOfAStoredPolynomial() throws IOException {
    assertThat(verdict(run)).doesNotContain("stored polynomial");
    assertThat(verdict(run.withValueError(new ValueError(2e-5, 3e-5, 4e-5, 64))))
        .contains("2e-5 in V, 3e-5 in the gradient and 4e-5 in the Hessian, at 64 exact samples");
  }

  @Test
  void aWarningMakesTheVerdictDoubtful() throws IOException {
    assertThat(verdict(run.warning("the noise is too small")))
        .contains("class=\"doubtful\"", "with a warning", "<li>the noise is too small</li>");
  }

  @Test
  void aShortfallIsAMissWhateverTheErrorSays() throws IOException {
    assertThat(verdict(run.shortfall("it misses by a factor 7")))
        .contains("class=\"missed\"", "misses the tolerance", "<li>it misses by a factor 7</li>");
  }

  @Test
  void aLargeOrUnknownErrorNeverReadsAsMet() throws IOException {
    assertThat(verdict(run.error(3e-3))).contains("misses the tolerance").doesNotContain("meets");
    assertThat(verdict(run.error(Double.NaN))).contains("unknown error").doesNotContain("meets");
  }

  @Test
  void theKalmanFilterIsNotPassedOffAsTheMinimumEnergyEstimate() throws IOException {
    assertThat(verdict(run.method(Method.EKF).bare()))
        .contains("The extended Kalman filter meets", "only for a linear model");
  }

  @Test
  void markupInNamesIsEscapedInTheTextAndInTheData() throws IOException {
    String page = page(Runs.MARKUP, Runs.withMarkup());
    assertThat(page)
        .doesNotContain("<img", "<!--")
        .contains("<h1>&lt;/script&gt;&lt;img", "\"title\":\"\\u003c/script\\u003e");
    assertThat(page.split("</script>", -1)).hasSize(3);
  }

  @Test
  void runsKeepTheirNamesAsTextBesideAForecastAndSmoothedBands() {
    String data = "batch,t,y\n<img src=x>,0,1\n<img src=x>,1,2\n=1+1,0,3\n=1+1,1,4\n";
    Problem problem =
        Problem.builder()
            .state("x", "v", 0, 5)
            .disturbance("v", 1)
            .output("y", "x", 0.5)
            .set("data.run", "batch")
            .set("time.forecast", 2)
            .build()
            .withData(new ByteArrayInputStream(data.getBytes(StandardCharsets.UTF_8)), "data");
    Result result = Estimator.builder().report(true).build().estimate(problem);
    assertThat(result.report())
        .doesNotContain("<img")
        .contains("&lt;img src=x&gt;", "t, run after run", "std, forecast", "std, smoothed");
    assertThat(result.table("estimate.csv")).contains("\n'=1+1,0.0,");
  }

  @Test
  void carriesItsPolicyAndThePlottingLibrarysLicence() throws IOException {
    assertThat(page("a", run))
        .contains("default-src 'none'", "Permission is hereby granted", "var uPlot=")
        .doesNotContain("unsafe-inline", " src=");
  }

  @Test
  void aLongRecordIsThinnedAndSaysSo() throws IOException {
    String page = page("a", Runs.longRecord(100_000));
    assertThat(page.length()).isLessThan(4_000_000);
    assertThat(page).contains("thin 100,000 rows to at most 16,000 points");
  }

  @Test
  void fourHundredStatesStaySmall() throws IOException {
    assertThat(page("a", Runs.swarm(100)).length()).isBetween(1_000_000, 7_000_000);
  }

  @Test
  void loadsNoAwt() throws IOException {
    assertThat(ChildJvm.run(WritesAPage.class, Map.of(), "-verbose:class").lines())
        .anyMatch(line -> line.contains("report.html.PlotData"))
        .noneMatch(line -> line.contains("java.awt.") || line.contains("org.jfree."));
  }

  @ParameterizedTest
  @CsvSource({
    "0.123456, 0.01, 0.1235",
    "1234567.891, 0.5, 1234567.891",
    "-2.5e-9, 1e-8, -2.5e-9",
    "0, 1, 0",
    "1.23456789, NaN, 1.23457"
  })
  void aValueHasTheDigitsThatItsStdSupports(double value, double std, String expected) {
    assertThat(Digits.within(value, std)).isEqualTo(expected);
  }

  static final class WritesAPage {
    public static void main(String[] arguments) throws IOException {
      Report.of("a", Runs.of(Runs.OSCILLATOR).build()).writeHtml(new ByteArrayOutputStream());
    }

    private WritesAPage() {}
  }

  private static String verdict(Runs run) throws IOException {
    String page = page("a", run);
    return page.substring(page.indexOf("<section"), page.indexOf("</section>"));
  }

  private static String page(String title, Runs run) throws IOException {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    Report.of(title, run.build()).writeHtml(out);
    return out.toString(StandardCharsets.UTF_8);
  }
}
