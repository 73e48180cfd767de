package org.mortensen.internal.estimation.results;

import com.google.gson.stream.JsonWriter;
import java.io.IOException;
import java.io.Writer;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.mortensen.internal.estimation.Estimation;
import org.mortensen.internal.fit.ValueError;
import org.mortensen.internal.model.Variables;
import org.mortensen.internal.problem.Method;
import org.mortensen.internal.record.Trajectory;
import org.mortensen.internal.solver.sequential.Diagnostics;
import org.mortensen.internal.solver.sequential.Evidence;

/**
 * What {@code summary.json} says of a run.
 *
 * @param rows the number of rows in {@code estimate.csv}
 * @param parameters the estimated parameters, given all the data
 */
public record Summary(
    Method method,
    String backend,
    double tolerance,
    double estimatedError,
    Optional<ValueError> valueError,
    int samples,
    int samplesReused,
    List<String> states,
    long rows,
    List<Parameter> parameters,
    Optional<Diagnostics> diagnostics,
    Evidence evidence,
    List<String> warnings,
    Map<String, Double> seconds) {

  /** The key that lists the files of a run. */
  static final String FILES = "files";

  private static final int FORMAT = 1;

  /** An estimated parameter. */
  public record Parameter(String name, double estimate, double std) {
    /** Picks the parameters from an estimate of all the states. */
    public static List<Parameter> among(Variables variables, double[] estimate, double[] std) {
      int n = variables.states().size();
      return IntStream.range(n - variables.estimatedParameters(), n)
          .mapToObj(i -> new Parameter(variables.states().get(i), estimate[i], std[i]))
          .toList();
    }
  }

  /** Summarises a run, with its warnings and times as they stand when the results are written. */
  public static Summary of(Estimation run, List<String> warnings, Map<String, Double> seconds) {
    Trajectory estimate = run.estimate();
    int last = estimate.times().length - 1;
    return new Summary(
        run.method(),
        run.backend(),
        run.tolerance(),
        run.estimatedError(),
        run.valueError(),
        run.samples(),
        run.samplesReused(),
        run.model().variables().states(),
        last + 1L,
        Parameter.among(
            run.model().variables(), estimate.states()[last], estimate.std().orElseThrow()[last]),
        run.diagnostics(),
        run.evidence(),
        Stream.concat(run.shortfall().stream(), warnings.stream()).distinct().toList(),
        seconds);
  }

  void write(Writer out, List<String> files) throws IOException {
    JsonWriter json = new JsonWriter(out);
    json.setIndent("  ");
    json.beginObject();
    json.name("format").value(FORMAT);
    json.name("method").value(method.label());
    json.name("backend").value(backend);
    json.name("tolerance").value(tolerance);
    number(json.name("estimated_error"), estimatedError);
    json.name("within_tolerance").value(estimatedError <= tolerance);
    if (valueError.isPresent()) {
      writeValueError(json.name("value_error"), valueError.get());
    }
    json.name("samples").value(samples);
    json.name("samples_reused").value(samplesReused);
    json.name("states").value(states.size());
    json.name("rows").value(rows);
    writeEstimates(json.name("parameters"), parameters);
    writeEvidence(json);
    writeInnovations(json.name("innovations"));
    texts(json.name("warnings"), warnings);
    json.name("seconds").beginObject();
    for (Map.Entry<String, Double> stage : seconds.entrySet()) {
      json.name(stage.getKey()).value(Math.rint(stage.getValue() * 1e4) / 1e4);
    }
    json.endObject();
    texts(json.name(FILES), files);
    json.endObject().flush();
    out.write('\n');
  }

  private static void writeValueError(JsonWriter json, ValueError error) throws IOException {
    json.beginObject();
    number(json.name("V"), error.value());
    number(json.name("gradient"), error.gradient());
    number(json.name("hessian"), error.hessian());
    json.endObject();
  }

  private void writeEvidence(JsonWriter json) throws IOException {
    number(json.name("energy"), evidence.energy());
    json.name("rivals").beginArray();
    for (Evidence.Rival rival : evidence.rivals()) {
      number(json.beginObject().name("energy"), rival.energy());
      json.name("state").beginObject();
      for (int i = 0; i < states.size(); i++) {
        number(json.name(states.get(i)), rival.state()[i]);
      }
      json.endObject().endObject();
    }
    json.endArray();
    if (diagnostics.isPresent()) {
      number(json.name("log_likelihood"), evidence.logLikelihood());
    }
    writeEstimates(
        json.name("noise"),
        evidence.noise().stream()
            .map(level -> new Parameter(level.name(), level.estimate(), level.std()))
            .toList());
  }

  private static void writeEstimates(JsonWriter json, List<Parameter> estimates)
      throws IOException {
    json.beginObject();
    for (Parameter parameter : estimates) {
      json.name(parameter.name()).beginObject();
      number(json.name("estimate"), parameter.estimate());
      number(json.name("std"), parameter.std());
      json.endObject();
    }
    json.endObject();
  }

  private void writeInnovations(JsonWriter json) throws IOException {
    json.beginObject();
    for (Diagnostics.Channel output : diagnostics.map(Diagnostics::outputs).orElse(List.of())) {
      json.name(output.name()).beginObject();
      json.name("count").value(output.count());
      number(json.name("mean"), output.mean());
      number(json.name("rms"), output.rms());
      json.name("autocorrelation").beginArray();
      for (double correlation : output.autocorrelation()) {
        number(json, correlation);
      }
      json.endArray().endObject();
    }
    json.endObject();
  }

  /** JSON has neither NaN nor infinity. */
  private static void number(JsonWriter json, double value) throws IOException {
    if (Double.isFinite(value)) {
      json.value(value);
    } else {
      json.nullValue();
    }
  }

  private static void texts(JsonWriter json, List<String> texts) throws IOException {
    json.beginArray();
    for (String text : texts) {
      json.value(text);
    }
    json.endArray();
  }
}
