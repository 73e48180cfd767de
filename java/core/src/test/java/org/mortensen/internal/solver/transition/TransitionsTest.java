package org.mortensen.internal.solver.transition;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.mortensen.internal.problem.ProblemDefinition;
import org.mortensen.internal.solver.cost.Row;
import org.mortensen.testing.Problems;

class TransitionsTest {
  private static final ProblemDefinition PROBLEM =
      Problems.parse(
          """
          states.x = { rate = "y*cos(t) + x*v" }
          states.y = { rate = "-sin(x) - y^3 + w" }
          disturbances = { v = { std = 0.02 }, w = { std = 0.03 } }
          outputs.z = { value = "x*y", std = 2 }
          data.sampling = "continuous"
          time.end = 1
          simulation.start = { x = 1, y = 0.5 }
          """);

  private static final ErrorScale SCALE =
      new ErrorScale(new double[] {1, 1}, new double[] {1, 1}, 1e-12);

  private static Crossing crossing(double leeway) {
    var forcing = new RecordedForcing(PROBLEM.measurements(Optional.empty()).signals());
    Row end = new Row(0.5, new double[] {Double.NaN}, new double[] {2}, new double[0], 0);
    Interval interval = new Interval(0.3, forcing, end, Interval.Kind.FLOW);
    Step step = new Step(interval, 0, 1, Tableau.ORDER_5, Tableau.ORDER_5).withLeeway(leeway);
    double[] costate = {0.4, -0.7};
    return new Crossing(step, new double[] {0.8, 0.3}, costate, costate, null, null);
  }

  private static Element looped(Dynamics dynamics, Crossing crossing, boolean curvature) {
    Element[] elements = new Element[1];
    new ExplicitTransition(dynamics, new Hamiltonian(dynamics, 1))
        .linearise(new Crossing[] {crossing}, 1, curvature, SCALE, elements);
    return elements[0];
  }

  /** Without information the loops take Lyapunov equations, which agree to the scheme's error. */
  @ParameterizedTest
  @CsvSource({
    "true, true, 1e-12",
    "true, false, 1e-12",
    "false, true, 1e-12",
    "false, false, 1e-5"
  })
  void generatedStagesEqualTheLoops(boolean continuous, boolean curvature, double error) {
    Dynamics dynamics = new Dynamics(PROBLEM.model(), continuous);
    var generated = new UnrolledTransition(dynamics, UnrolledCode.of(dynamics).orElseThrow());
    Crossing crossing = crossing(0);
    Arc[] arcs = new Arc[1];
    new ExplicitTransition(dynamics, new Hamiltonian(dynamics, 1))
        .cross(new Crossing[] {crossing}, 1, SCALE, arcs);
    Arc arc = generated.cross(crossing, SCALE);
    assertThat(arc.end()).containsExactly(arcs[0].end(), within(1e-14));
    assertThat(arc.endCostate()).containsExactly(arcs[0].endCostate(), within(1e-14));
    assertThat(arc.cost()).isCloseTo(arcs[0].cost(), within(1e-14));
    assertAlike(
        generated.linearise(crossing, curvature), looped(dynamics, crossing, curvature), error);
  }

  @Test
  void lyapunovEquationsLeaveOutNoMoreThanTheLeeway() {
    Dynamics dynamics = new Dynamics(PROBLEM.model(), false);
    Element cheap = looped(dynamics, crossing(1e-3), true);
    Element full = looped(dynamics, crossing(0), true);
    assertThat(cheap.flow()).isNotEqualTo(full.flow());
    assertAlike(cheap, full, 1e-3);
    assertAlike(looped(dynamics, crossing(1e-9), true), full, 1e-9);
  }

  private static void assertAlike(Element found, Element wanted, double error) {
    assertThat(found.flow()).containsExactly(wanted.flow(), within(error));
    assertThat(found.gramian()).containsExactly(wanted.gramian(), within(1e-4 * error));
    if (wanted.information() != null) {
      assertThat(found.information()).containsExactly(wanted.information(), within(0.1 * error));
    }
  }
}
