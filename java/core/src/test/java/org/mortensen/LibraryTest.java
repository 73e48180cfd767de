package org.mortensen;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.PrintStream;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CancellationException;
import org.assertj.core.data.Offset;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.mortensen.run.BackendUnavailableException;
import org.mortensen.run.BadInputException;
import org.mortensen.run.NoSolutionException;
import org.mortensen.run.Progress;

/** Uses the public API alone, on a drifting level whose filter is known in closed form. */
class LibraryTest {
  private static final Offset<Double> CLOSE = within(1e-5);
  private static final Estimator ESTIMATOR = Estimator.create();

  @TempDir Path folder;

  private static ProblemBuilder level() {
    return Problem.builder().state("x", "v", 0, 1).disturbance("v", 1).output("y", "x", 1);
  }

  /** With y = 1 the estimate is 1 - exp(-t), and the Hessian of V is 1. */
  private static Problem continuous() {
    return level()
        .set("data.sampling", "continuous")
        .set("time.end", 1)
        .set("time.points", 3)
        .set("simulation.start.x", 1)
        .build();
  }

  @Test
  void arraysInAnyOrderAndAFileGiveTheKalmanFilter() throws IOException {
    double[] y = {6, 2};
    Problem fromArrays = level().build().withData(new double[] {1, 0}, Map.of("y", y));
    y[0] = 99;
    Path log = Files.writeString(folder.resolve("log.csv"), "t,y\n0,2\n1,6\n");
    for (Problem problem : List.of(fromArrays, level().build().withData(log))) {
      Result result = ESTIMATOR.estimate(problem);
      result.estimate().state(0)[0] = 99;
      assertThat(result.estimate().series("x")).containsExactly(new double[] {1, 4}, CLOSE);
      assertThat(result.estimate().std(1)[0]).isCloseTo(Math.sqrt(0.6), CLOSE);
      assertThat(result.smoothed().orElseThrow().state(0)[0]).isCloseTo(2, CLOSE);
      assertThat(result.innovations().get(0).rms()).isCloseTo(Math.sqrt(6), CLOSE);
      assertThat(result.method()).isEqualTo(Method.EXACT);
      assertThat(result.backend()).isEqualTo(Backend.CPU);
      assertThat(result.valueFunction()).isEmpty();
    }
  }

  @Test
  void theBuilderDeclaresEveryKindOfVariable() {
    Problem problem =
        Problem.builder()
            .parameter("N", 2)
            .estimatedParameter("gain", 1, 1e-9)
            .definition("drive", "gain*(held + ramp)")
            .state("x[i=1:N]", "i*drive", "i", "1e-9")
            .input("held")
            .interpolatedInput("ramp")
            .output("a \"quoted\" name", "x[1]", 1)
            .build()
            .with("parameters.N", 3);
    assertThat(problem.states()).containsExactly("x[1]", "x[2]", "x[3]", "gain");
    double[] times = {0, 1};
    Map<String, double[]> data =
        Map.of(problem.outputs().get(0), times, "held", new double[] {2, 9}, "ramp", times);
    assertThat(ESTIMATOR.estimate(problem.withData(times, data)).estimate().state(1))
        .containsExactly(new double[] {3.5, 7, 10.5, 1}, CLOSE);
  }

  @Test
  void badInputIsNamed() {
    Problem problem = level().build();
    double[] one = {0};
    assertThatThrownBy(() -> problem.withData(one, Map.of("Y", one)))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining("Y");
    assertThatThrownBy(() -> problem.withData(one, Map.of())).hasMessageContaining("[y]");
    assertThatThrownBy(() -> problem.withData(one, Map.of("y", new double[2])))
        .hasMessageContaining("2 values for 1 times");
    assertThatThrownBy(() -> level().disturbance("v", 2)).hasMessageContaining("twice");
    assertThatThrownBy(() -> level().output("z", "x", Double.NaN).build())
        .isInstanceOf(BadInputException.class);
    assertThatThrownBy(() -> Estimator.builder().tolerance(0))
        .isInstanceOf(BadInputException.class);
    assertThatThrownBy(() -> ESTIMATOR.sample(continuous(), List.of(Point.of(1, 2, 3))))
        .isInstanceOf(BadInputException.class);
  }

  @Test
  void aStreamKeepsItsStateWhenARowIsRefused() {
    StreamingEstimator stream = ESTIMATOR.stream(level().build());
    assertThat(stream.state()).containsExactly(0);
    stream.add(0, new double[] {2});
    assertThatThrownBy(() -> stream.add(-1, new double[] {9}))
        .isInstanceOf(BadInputException.class);
    assertThatThrownBy(() -> stream.add(1, new double[2])).isInstanceOf(BadInputException.class);
    stream.add(1, new double[] {6});
    assertThat(stream.rows()).isEqualTo(2);
    assertThat(stream.state()[0]).isCloseTo(4, CLOSE);
    assertThat(stream.covariance()[0][0]).isCloseTo(0.6, CLOSE);
  }

  @Test
  void aFailedSampleHasNoNumbers() {
    Problem problem = continuous().with("states.x.rate", "v + 1e-12*sqrt(9 - x)");
    List<ValueSample> samples = ESTIMATOR.sample(problem, List.of(Point.of(1, 2), Point.of(1, 20)));
    assertThat(samples.get(0).gradient()[0]).isCloseTo(1 + Math.exp(-1), CLOSE);
    assertThat(samples.get(0).hessian()[0][0]).isCloseTo(1, CLOSE);
    assertThat(samples.get(1).failure()).isPresent();
    assertThatThrownBy(samples.get(1)::value).isInstanceOf(NoSolutionException.class);
  }

  @Test
  void theValueFunctionIsStoredAndLoadedAndNothingIsPrinted() {
    PrintStream out = System.out;
    PrintStream err = System.err;
    ByteArrayOutputStream printed = new ByteArrayOutputStream();
    System.setOut(new PrintStream(printed, true, UTF_8));
    System.setErr(System.out);
    try {
      ESTIMATOR.estimate(continuous()).write(folder);
    } finally {
      System.setOut(out);
      System.setErr(err);
    }
    assertThat(printed.toString(UTF_8)).isEmpty();
    ValueFunction function = ValueFunction.load(folder.resolve("value.mvf"));
    ValueSample centre = function.evaluate(Point.of(1, 1 - Math.exp(-1)));
    assertThat(centre.value()).isCloseTo((1 - Math.exp(-2)) / 4, CLOSE);
    assertThat(centre.extrapolated()).isFalse();
    assertThat(function.evaluate(Point.of(1, 50)).extrapolated()).isTrue();
  }

  @Test
  void aRunIsFollowedAndCancelled() {
    Progress once =
        new Progress() {
          private volatile boolean seen;

          @Override
          public void update(String stage, long done, long total) {
            seen = true;
          }

          @Override
          public boolean cancelled() {
            return seen;
          }
        };
    Estimator estimator = Estimator.builder().progress(once).build();
    assertThatThrownBy(() -> estimator.estimate(continuous()))
        .isInstanceOf(CancellationException.class);
  }

  @Test
  void theTablesAndTheSummaryAreTheFiles() throws IOException {
    Result result =
        ESTIMATOR.estimate(level().build().withData(csv("t,y\n0,2\n1,6\n"), "log"), folder);
    assertThat(result.estimate().series("x")).containsExactly(new double[] {1, 4}, CLOSE);
    assertThat(result.tables())
        .containsExactlyInAnyOrder(folder.toFile().list((parent, name) -> name.endsWith(".csv")));
    for (String name : result.tables()) {
      assertThat(result.table(name)).isEqualTo(Files.readString(folder.resolve(name)));
    }
    assertThat(result.summary()).isEqualTo(Files.readString(folder.resolve("summary.json")));
    assertThatThrownBy(() -> result.table("truth.csv")).hasMessageContaining("estimate.csv");
  }

  @Test
  void theSmoothedPathCanBeSkipped() {
    Problem problem = level().build().withData(csv("t,y\n0,2\n1,6\n"), "log");
    Result result = Estimator.builder().smoothed(false).build().estimate(problem);
    assertThat(result.smoothed()).isEmpty();
    assertThat(result.tables()).containsExactly("estimate.csv");
  }

  @Test
  void resultsNeverReplaceTheData() throws IOException {
    Path log = Files.writeString(folder.resolve("smoothed.csv"), "t,y\n0,2\n");
    Result result = ESTIMATOR.estimate(level().build().withData(log));
    assertThatThrownBy(() -> result.write(folder)).isInstanceOf(BadInputException.class);
    assertThat(log).hasContent("t,y\n0,2\n");
  }

  @Test
  void theReportNamesTheModuleThatItNeeds() {
    Estimator estimator = Estimator.builder().report(true).build();
    assertThatThrownBy(() -> estimator.estimate(continuous()))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining("mortensen-report");
  }

  @Test
  void aRunThatFailsStillHandsOnItsWarnings() {
    List<String> warnings = new ArrayList<>();
    Problem problem = level().input("u").build().withData(csv("t,y,u\n0,2,\n1,6,1\n"), "log");
    Estimator estimator = listening(warnings).method(Method.EQUATION).build();
    assertThatThrownBy(() -> estimator.estimate(problem)).hasMessageContaining("continuous");
    assertThat(warnings).anyMatch(warning -> warning.contains("log"));
  }

  @Test
  void aRelayGoesPastARowThatItRefuses() {
    List<String> warnings = new ArrayList<>();
    StringWriter out = new StringWriter();
    StreamResult result =
        listening(warnings)
            .build()
            .relay(level().build(), csv("t,y\n0,2\n-1,9\n1,6\n"), "log", out);
    List<String> rows = out.toString().lines().toList();
    assertThat(rows).hasSize(4).element(2).isEqualTo("-1.0,NaN,NaN");
    assertThat(Double.parseDouble(rows.get(3).split(",", -1)[1])).isCloseTo(4, CLOSE);
    assertThat(result.failure()).containsInstanceOf(BadInputException.class);
    assertThat(result.summary()).contains("\"rows\": 3");
    assertThat(warnings.get(0)).startsWith("log:3");
  }

  @Test
  void aFaultOfTheClockIsToldBeforeTheStreamEnds() {
    StringBuilder log = new StringBuilder("time,y\n");
    for (String time :
        "01:00 01:10 01:20 01:30 01:40 01:50 03:00 03:10 03:20 03:30".split(" ", -1)) {
      log.append("2024-03-31 " + time + ",0\n");
    }
    InputStream broken = csv(log + "2024-03-31 03:40,high\n");
    Problem problem = level().set("data.time_unit", "hour").build();
    List<String> warnings = new ArrayList<>();
    Estimator estimator = listening(warnings).build();
    assertThatThrownBy(() -> estimator.relay(problem, broken, "log", new StringWriter()))
        .hasMessageContaining("high");
    assertThat(warnings).anyMatch(warning -> warning.contains("daylight saving"));
  }

  @Test
  void theBuilderReachesLongTablesAndTimeZones() {
    Problem problem =
        level()
            .set("data.names_from", "signal")
            .set("data.values_from", "value")
            .set("data.time_zone", "Europe/Berlin")
            .set("data.time_unit", "hour")
            .build()
            .withData(
                csv("time,signal,value\n2024-03-31 01:30,y,2\n2024-03-31 03:30,y,6\n"), "log");
    assertThat(ESTIMATOR.estimate(problem).estimate().series("x"))
        .containsExactly(new double[] {1, 4}, CLOSE);
  }

  @Test
  void aShareNeedsAStore() {
    assertThatThrownBy(() -> ESTIMATOR.sampleShare(continuous(), 1, 2))
        .hasMessageContaining("store");
  }

  private static InputStream csv(String text) {
    return new ByteArrayInputStream(text.getBytes(UTF_8));
  }

  private static Estimator.Builder listening(List<String> warnings) {
    return Estimator.builder()
        .progress(
            new Progress() {
              @Override
              public void update(String stage, long done, long total) {}

              @Override
              public void warn(String warning) {
                warnings.add(warning);
              }
            });
  }

  @Test
  void aDeviceThatIsNotThereIsRefused() {
    Estimator estimator = Estimator.builder().backend(Backend.CUDA).devices(999).build();
    assertThatThrownBy(() -> estimator.estimate(continuous()))
        .isInstanceOf(BackendUnavailableException.class);
  }
}
