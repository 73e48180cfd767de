package org.mortensen.internal.problem;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.mortensen.internal.model.Variables;
import org.mortensen.internal.record.Channels;
import org.mortensen.internal.record.Measurements;
import org.mortensen.run.BadInputException;

class ProblemFileTest {
  static final String RING =
      """
      format = 1
      [parameters]
      N = "2*half"
      half = 2
      damping = { mean = 0.3, std = "1/10" }
      mass = [1, 2, 3, 4]
      [definitions]
      "pull[i=1:N]" = "x[mod(i,N)+1] - x[i]"
      [states]
      speed = { rate = "-damping*speed + u + v", mean = -1 }
      "x[1]" = { rate = "speed" }
      "x[i=2:N]" = { rate = "pull[i]/mass[i]", mean = "i", std = [1, 2, 3] }
      [disturbances]
      v = { std = 2 }
      [inputs]
      u = { column = "Drive (%)", hold = "linear" }
      [outputs]
      "y[k=1:2:N]" = { value = "x[k]", std = 0.5, column = "probe{k}", period = "2*pi" }
      [data]
      file = "log.csv"  # the logger's
      [method]
      name = "ekf"
      """;

  private static ProblemDefinition parse(String toml, String... overrides) {
    return ProblemFile.parse(toml, Path.of("lab"), "ring.toml", List.of(overrides));
  }

  @Test
  void readsEveryTable() {
    ProblemDefinition problem = parse(RING);
    Variables variables = problem.model().variables();
    assertThat(variables.states())
        .containsExactly("speed", "x[1]", "x[2]", "x[3]", "x[4]", "damping");
    assertThat(variables.estimatedParameters()).isEqualTo(1);
    assertThat(variables.mean()).containsExactly(-1, 0, 2, 3, 4, 0.3);
    assertThat(variables.std()).containsExactly(1, 1, 1, 2, 3, 0.1);
    assertThat(problem.layout().channels().outputs())
        .containsExactly(
            new Channels.Output("y[1]", "probe1", 0.5, 2 * Math.PI),
            new Channels.Output("y[3]", "probe3", 0.5, 2 * Math.PI));
    assertThat(problem.layout().channels().inputs())
        .containsExactly(new Channels.Input("u", "Drive (%)", true));
    assertThat(problem.dataFile()).contains(Path.of("lab", "log.csv"));
    assertThat(problem.method().name()).contains(Method.EKF);
    assertThat(problem.method().tolerance()).isEqualTo(1e-5);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      textBlock =
          """
          2^3^2                              ; 512
          -2^2                               ; -4
          2^-1 + 2**2                        ; 4.5
          8/4/2 - 1 - 1                      ; -1
          2*-3 + --1                         ; -5
          .5e1 + 2. + 1E-1*10                ; 8
          mod(-1, 4) + mod(7, -4)            ; 2
          round(-2.5) + ceil(0.1) + floor(-0.1) ; -3
          log10(1000) + log2(8)              ; 6
          min(3, 1, 2) + max(4) + clamp(9, 0, 2) ; 7
          norm(3, 4) + step(0) + sign(-2)    ; 5
          (1 < 2) + (2 <= 2) + (1 > 2) + (1 >= 2) + (1 == 1) + (1 != 1) ; 3
          sum(i=1:4, sum(j=i:4, i*j))        ; 65
          sum(i=1:N, j=1:i-1, mass[j])       ; 10
          sum(i=2:1, 5) + sum(i=5:-2:1, i)   ; 9
          sum(half=1:2, half) + half         ; 5
          if(N > 9, mass[9], 1)              ; 1
          """)
  void evaluatesConstants(String expression, double value) {
    assertThat(parse(RING, "states.speed.mean=" + expression).model().variables().mean()[0])
        .isEqualTo(value);
  }

  @Test
  void onlyTAndPiAreReserved() {
    String toml =
        """
        parameters = { e = 1, I = 2, rate = 3, gamma = 4, sin = 5, sum = 6, "ω" = 7 }
        states.x = { rate = 0, mean = "e + I + rate + gamma + sin + sum + ω + sin(0)" }
        outputs.x.value = "x"
        outputs."<b>Level [m]</b>".value = "x"
        """;
    Variables variables = parse(toml).model().variables();
    assertThat(variables.mean()).containsExactly(28);
    assertThat(variables.outputs()).containsExactly("x", "<b>Level [m]</b>");
  }

  @Test
  void overridesReachAnyKey() {
    ProblemDefinition problem =
        parse(
            RING,
            "states.x.std=7",
            "states.\"x[i=2:N]\".mean=-i",
            "states.x[ 1 ].mean = 1/4",
            "parameters.damping=0.2",
            "parameters.gain=3",
            "disturbances.v.std=gain",
            "data.file=other.csv",
            "method.name=",
            "method.polynomial.weights=[1, 0, '1/2']");
    Variables variables = problem.model().variables();
    assertThat(variables.mean()).containsExactly(-1, 0.25, -2, -3, -4);
    assertThat(variables.std()).containsExactly(1, 7, 7, 7, 7);
    assertThat(variables.disturbanceStd()).containsExactly(3);
    assertThat(problem.dataFile()).contains(Path.of("lab", "other.csv"));
    assertThat(problem.method().name()).isEmpty();
    assertThat(problem.method().polynomial().orElseThrow().weights().orElseThrow())
        .containsExactly(1, 0, 0.5);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          format = 1     | format = 2       | line 1, format | reads format 1
          [method]       | [methods]        | line 21, methods | Did you mean 'method'?
          mean = -1      | maen = -1        | line 10, states.speed.maen | Did you mean 'mean'?
          -damping*      | -dampnig*        | line 10, states.speed.rate | Did you mean 'damping'?
          -damping*speed | sine(speed)      | line 10 | Did you mean 'sin'?
          -damping*speed | 2 speed          | line 10 | Write * for a product
          -damping*speed | damping(speed)   | line 10 | Write damping*(...)
          -damping*speed | (speed           | line 10 | where ')' should follow
          -damping*speed | atan2(speed)     | line 10 | takes 2 arguments
          -damping*speed | x                | line 10 | 'x' is a family
          -damping*speed | speed[1]         | line 10 | not a family
          -damping*speed | y[1]             | line 10 | cannot use an output
          -damping*speed | x[speed]         | line 10 | cannot depend on t or on a variable
          -damping*speed | x[N/3]           | line 10 | 'N/3' is 1.333
          -damping*speed | v*v              | line 10 | 'v*v' is not linear
          -damping*speed | abs(v)           | line 10 | 'abs(v)' is not linear
          -damping*speed | v*sum(k=1:2, v)  | line 10 | is not linear
          -damping*speed | 1/v              | line 10 | is not linear
          "x[k]"         | "x[k] + v"       | line 18 | cannot hold a disturbance
          mod(i,N)+1     | i+1              | line 8  | x[5] is out of range for i = 4
          - x[i]"        | - pull[i]"       | line 8  | pull -> pull
          half = 2       | half = "N/2"     | line 3  | N -> half -> N
          half = 2       | half = "speed"   | line 4  | 'speed' is a state
          half = 2       | half = "1/0"     | line 4  | '1/0' is Infinity
          half = 2       | half = nan       | line 4  | finite number
          half = 2       | half = 2020-01-01 | line 4 | must be a number
          half = 2       | half = 1e9       | line 12 | past the limit
          half = 2       | half = 2,5       | line 4  | decimal point
          half = 2       | half = .5        | line 4  | both sides of a decimal point
          half = 2       | half = 4/2       | line 4  | in quotes
          "x[1]" =       | x[1] =           | line 11 | family's key in quotes
          "x[1]" =       | "x[2]" =         | line 12 | 'x[2]' is already declared
          "x[1]" =       | x =              | line 12 | another number of indices
          v = {          | half = {         | line 14 | 'half' is already a parameter (ring.toml, line 4
          v = {          | t = {            | line 14 | reserved
          v = {          | "a b" = {        | line 14 | not a name
          std = 2        | std = 0          | line 14, disturbances.v.std | above 0
          [1, 2, 3] }    | "3 - i" }        | line 12 | but is -1 for i = 4
          [1, 2, 3] }    | [1, 2] }         | line 12 | one for each of the 3
          { rate = "speed" } | {}           | line 11 | missing
          probe{k}       | probe            | line 18 | a column of its own
          "linear"       | "liner"          | line 16 | Did you mean 'linear'?
          log.csv        | data\\tank.csv   | line 20 | Write / in the path
          log.csv        | C:\\data.csv     | line 20 | Write / in a path
          """)
  void errorsNameTheLineAndTheCause(String good, String bad, String place, String cause) {
    assertThat(RING).contains(good);
    assertThatThrownBy(() -> parse(RING.replace(good, bad)))
        .isInstanceOf(BadInputException.class)
        .hasMessageContainingAll("ring.toml, " + place, cause);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          parameters.hlaf=3          | Did you mean 'half'?
          parameters.dampign.std=3   | Did you mean 'damping'?
          states.sped.std=3          | Did you mean 'speed'?
          method.tolerence=1e-3      | Did you mean 'tolerance'?
          method.tolerance=-1        | above 0
          method.solver=             | no key 'solver' to remove
          half                       | KEY=VALUE
          simulation.noise.z=1       | 'z' is not an output
          simulation.noise.y=speed   | Only t and constants
          simulation.start.half=1    | 'half' is not a state
          simulation.start.x[9]=1    | out of range
          """)
  void errorsNameTheOverride(String override, String cause) {
    assertThatThrownBy(() -> parse(RING, override))
        .isInstanceOf(BadInputException.class)
        .hasMessageContainingAll("--set " + override, cause);
  }

  @Test
  void whatBreaksTheTomlParserIsASyntaxError() {
    assertThatThrownBy(() -> parse(RING.replace("v = { std = 2 }", "v = {\"\",#\0e")))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining("ring.toml, line 14: this is not valid TOML");
  }

  @Test
  void unusedDefinitionsAreCheckedToo() {
    assertThatThrownBy(() -> parse(RING.replace("[states]", "a = 'b'\nb = 'a'\n[states]")))
        .hasMessageContaining("a -> b -> a");
  }

  @Test
  void aModelThatIsNotFiniteAtThePriorMeanIsBadInput(@TempDir Path folder) throws IOException {
    Path log =
        Files.writeString(
            folder.resolve("log.csv"), "t,Drive (%),probe1,probe3\n3,1,0,0\n4,1,0,0\n");
    assertThatThrownBy(
            () -> parse(RING, "states.speed.rate=log(u*speed)").measurements(Optional.of(log)))
        .isInstanceOf(BadInputException.class)
        .hasMessageContainingAll("'log(u*speed)' is NaN at t = 3", "prior mean");
    Measurements record =
        parse(RING, "states.speed.rate=step(t - 3.5)").measurements(Optional.of(log));
    assertThat(record.signals().breakpoints()).contains(3.5);
  }

  @Test
  void whatEditorsDoChangesNothing(@TempDir Path folder) throws IOException {
    String expected = parse(RING).model().fingerprint();
    for (String variant :
        List.of(
            RING.replace("\n", "\r\n"),
            RING.replace("\n", "\r"),
            "\ufeff" + RING,
            RING.replace(" = ", "\u00a0=\u00a0").replace(" + ", "\u202f+\u2009"),
            RING.replace("-", "\u2212").replace("*", "\u00d7"),
            RING.replaceAll("\"([^\"]*)\"", "\u201c$1\u201d"),
            RING.replaceAll("\"([^\"]*)\"", "\"$1\u201d")
                .replace("\u201d =", "\" =")
                .replace("\u201d,", "\","))) {
      assertThat(parse(variant).model().fingerprint()).as(variant).isEqualTo(expected);
    }
    for (String encoding : List.of("UTF-8", "UTF-16", "UTF-16LE", "windows-1252")) {
      Path file = folder.resolve("ring.toml");
      Files.writeString(
          file, RING.replace("(%)", "(\u00b0C \u2013 \u201cin\u201d)"), Charset.forName(encoding));
      assertThat(ProblemFile.load(file, List.of()).layout().channels().inputs().get(0).column())
          .isEqualTo("Drive (\u00b0C \u2013 \u201cin\u201d)");
    }
  }

  @Test
  void limitsRefuseWhatIsTooLarge() {
    StringBuilder chain = new StringBuilder("[definitions]\nd0 = 'speed'\n");
    for (int k = 1; k <= 600; k++) {
      chain.append("d%d = 'sum(j=1:1, sin(d%d))'\n".formatted(k, k - 1));
    }
    Map<String, String> rates =
        Map.of(
            "(".repeat(5000) + "speed",
            "nested more than 100",
            "-".repeat(5000) + "speed",
            "nested more than 100",
            "sum(i=1:9000, j=1:9000, i*j*speed)",
            "limit of 2,000,000",
            "d600",
            "nested more than 500");
    rates.forEach(
        (rate, message) ->
            assertThatThrownBy(
                    () ->
                        parse(
                            RING.replace(
                                "[definitions]\n", rate.equals("d600") ? chain : "[definitions]\n"),
                            "states.speed.rate=" + rate))
                .isInstanceOf(BadInputException.class)
                .hasMessageContaining(message));
    assertThatThrownBy(() -> parse(RING, "parameters.half=3000"))
        .hasMessageContaining("limit of 5,000");
    assertThatThrownBy(() -> parse("a = " + "[".repeat(9000))).hasMessageContaining("nested");
    assertThatThrownBy(() -> parse("#".repeat(5 << 20))).hasMessageContaining("4 MiB");
    assertThat(
            parse(RING, "states.speed.mean=" + "1+".repeat(20_000) + "1")
                .model()
                .variables()
                .mean())
        .startsWith(20_001);
  }
}
