package org.mortensen.internal.problem.observability;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.mortensen.internal.problem.ProblemDefinition;
import org.mortensen.internal.problem.ProblemFile;
import org.mortensen.testing.ReferenceTable;

class ObservabilityTest {
  private static Observability of(String example, String... overrides) {
    ProblemDefinition problem =
        ProblemFile.load(
            ReferenceTable.ROOT.resolve("examples/" + example + ".toml"), List.of(overrides));
    return Observability.of(problem.model(), List.of(problem.simulate()));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"harmonic", "van-der-pol", "duffing", "cucker-smale", "lorenz-96-continuous"})
  void theExamplesAreObservable(String example) {
    Observability found = of(example);
    assertThat(found.pathChecked()).isTrue();
    assertThat(found.sentences()).isEmpty();
  }

  @Test
  void velocitiesDoNotTellPositions() {
    Observability found = of("harmonic", "states.x2.rate=-x2 + v", "outputs.y.value=x2");
    assertThat(found.unseen()).containsExactly("x1");
    assertThat(found.indistinct()).isEmpty();
    assertThat(found.sentences()).singleElement().asString().contains("cannot see x1");
  }

  @ParameterizedTest
  @ValueSource(strings = {"step(t - theta)", "if(t > theta, 1, 0)", "sum(j=1:3, floor(j*late))"})
  void aParameterBehindAJumpIsLinkedToTheOutputs(String force) {
    Observability found =
        of(
            "harmonic",
            "parameters.theta={mean=3, std=1}",
            "states.late={rate='theta'}",
            "states.idle={rate='x1 + theta'}",
            "states.x2.rate=-x1 + v + " + force);
    assertThat(found.behindJumps()).contains("theta");
    assertThat(found.unseen()).contains("idle").doesNotContain("theta");
    assertThat(found.sentences().get(1)).contains("theta only through a jump", "tanh");
  }

  @Test
  void parametersThatEnterAsAProductCannotBeToldApart() {
    Observability found =
        of(
            "duffing",
            "parameters.cubic.std=1",
            "parameters.damping.std=1e-4",
            "parameters.stiffness.std=1",
            "states.x2.rate=-stiffness*cubic*x1 - damping*x2 + v");
    assertThat(found.unseen()).isEmpty();
    assertThat(found.indistinct()).containsExactly("stiffness", "cubic");
  }

  @Test
  void parametersAreSeenAwayFromAMeanAtRest() {
    Observability found =
        of(
            "duffing",
            "parameters.cubic.std=1",
            "parameters.damping.std=1",
            "parameters.stiffness.std=1");
    assertThat(found).isEqualTo(new Observability(List.of(), List.of(), List.of(), true));
  }
}
