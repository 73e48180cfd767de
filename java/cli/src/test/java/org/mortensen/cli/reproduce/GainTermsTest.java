package org.mortensen.cli.reproduce;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.stream.DoubleStream;
import org.hipparchus.linear.RealMatrix;
import org.junit.jupiter.api.Test;
import org.mortensen.internal.estimation.RunOptions;
import org.mortensen.internal.solver.sample.Endpoint;
import org.mortensen.internal.solver.sample.SamplePoint;
import org.mortensen.internal.support.execution.Execution;

class GainTermsTest {
  @Test
  void theCorrectedTermGivesTheRateOfTheGainAndThePrintedOneDoesNot() {
    Laboratory laboratory =
        new Laboratory(
            List.of("method.tolerance=1e-8"), RunOptions.DEFAULT, false, Execution.silent());
    try (PaperProblem problem = new PaperProblem(laboratory, "duffing")) {
      double step = 2e-3;
      List<SamplePoint> points =
          DoubleStream.of(2 - step, 2, 2 + step)
              .mapToObj(time -> new SamplePoint(time, Endpoint.free()))
              .toList();
      List<GainTerms> terms = GainTerms.along(problem, problem.solveAll(points));
      RealMatrix rate = terms.get(2).pi().subtract(terms.get(0).pi()).scalarMultiply(0.5 / step);
      GainTerms middle = terms.get(1);
      RealMatrix missing = rate.subtract(middle.kalman());
      double size = missing.getFrobeniusNorm();
      assertThat(missing.subtract(middle.extra()).getFrobeniusNorm()).isLessThan(1e-3 * size);
      assertThat(missing.subtract(middle.printed()).getFrobeniusNorm()).isGreaterThan(0.1 * size);
    }
  }
}
