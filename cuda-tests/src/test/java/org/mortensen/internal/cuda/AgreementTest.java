package org.mortensen.internal.cuda;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.mortensen.internal.openloop.OpenLoopProblem;
import org.mortensen.internal.sample.Sample;
import org.mortensen.internal.sample.Status;

/** The kernels against the CPU, on models that between them take every path of the kernels. */
@OnGpu
class AgreementTest {
  private static final double AGREEMENT = 1e-8;

  @ParameterizedTest
  @CsvSource({"harmonic, 40", "van-der-pol, 40", "duffing, 40", "cucker-smale-40, 3"})
  void agreesFromRestOnTheReferenceProblems(String name, int count) {
    Case problem = Case.reference(name);
    List<OpenLoopProblem> batch = new ArrayList<>(problem.problems(0.5, 24, count, 0.2));
    batch.addAll(problem.problems(2, 60, count, 0.2));
    assertAgreement(name, problem, batch);
  }

  private static List<Sample> assertAgreement(
      String name, Case problem, List<OpenLoopProblem> batch) {
    List<Sample> expected = problem.onCpu(batch, Case.TIGHT);
    double difference = Samples.difference(expected, problem.onGpu(batch, Case.TIGHT));
    System.out.printf("%s: the samples differ by %.1e%n", name, difference);
    assertThat(difference).isLessThan(AGREEMENT);
    assertThat(expected.get(0).status()).isEqualTo(Status.CONVERGED);
    return expected;
  }
}
