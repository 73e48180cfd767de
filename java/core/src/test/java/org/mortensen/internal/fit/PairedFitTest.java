package org.mortensen.internal.fit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.mortensen.internal.fit.SyntheticValue.distance;

import java.util.Arrays;
import java.util.List;
import java.util.Random;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.NormOps_DDRM;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.mortensen.internal.support.execution.Execution;
import org.mortensen.run.Progress;

class PairedFitTest {
  private static final double[] TIMES = ChebyshevNodes.lobatto(0, 2, 2);

  private final Execution execution = Execution.silent();

  private static double[][] withOpposites(double[][] pairs) {
    double[][] units = new double[2 * pairs.length + 1][pairs[0].length];
    for (int p = 0; p < pairs.length; p++) {
      units[2 * p + 1] = pairs[p];
      units[2 * p + 2] = Arrays.stream(pairs[p]).map(u -> -u).toArray();
    }
    return units;
  }

  private static PairedNodes sampled(SyntheticValue value, int count, long seed) {
    double[][] pairs = OrthogonalDesign.points(value.states(), count, seed);
    return new PairedNodes(pairs, value.nodes(TIMES, withOpposites(pairs)));
  }

  private static PairedFit fit(Contact contact, double ridge, Execution on) {
    return new PairedFit(contact, Weights.TAYLOR, ridge, new LapackLeastSquares(on), on);
  }

  private Piece piece(Contact contact, PairedNodes nodes, Terms terms) {
    return fit(contact, 0, execution).piece(0, 2, nodes, terms, FitSettings.FULL_DEGREE);
  }

  @ParameterizedTest
  @CsvSource({"2, 15, 12, 0", "9, 11, 14, 0", "9, 11, 14, 1e-3"})
  void agreesWithTheDirectFitOfAHeavyCentre(int states, int index, int pairs, double ridge) {
    SyntheticValue value = new SyntheticValue(states, 0.2, 3);
    PairedNodes nodes = sampled(value, pairs, 0);
    HyperbolicCross cross = new HyperbolicCross(states, index);
    double[] weights = new double[2 * pairs + 1];
    // The direct fit takes its mean over the centre too.
    Arrays.fill(weights, Math.sqrt(1 + 0.5 / pairs));
    weights[0] = 1e4;
    Piece direct =
        MovingFrameFit.fit(
                0,
                2,
                nodes.nodes(),
                withOpposites(nodes.points()),
                weights,
                new FitSettings(cross, 2, Weights.TAYLOR, Penalty.ridge(ridge)),
                new LapackLeastSquares(execution),
                execution)
            .piece();
    Piece paired = fit(Contact.HESSIAN, ridge, execution).piece(0, 2, nodes, cross, 2);
    double[] point = value.point(1, ScrambledHalton.points(states, 1)[0]);
    assertThat(value.error(direct, 1)).isGreaterThan(1e-5);
    assertThat(distance(paired.at(1).hessian(point), direct.at(1).hessian(point))).isLessThan(1e-7);
    assertThat(paired.at(1).value(point) - direct.at(1).value(point)).isBetween(-1e-7, 1e-7);
  }

  @Test
  void aFullCubicCrossInFortyStatesIsExact() {
    SyntheticValue value = new SyntheticValue(40, 0.2, 0);
    Piece piece = piece(Contact.HESSIAN, sampled(value, 41, 0), new HyperbolicCross(40, 7));
    assertThat(piece.terms().size()).isGreaterThan(13_000);
    assertThat(value.error(piece, 1)).isLessThan(1e-7);
    assertThat(execution.warnings()).isEmpty();
  }

  @Test
  void theCentreIsMetWhateverTheTermsMiss() {
    SyntheticValue value = new SyntheticValue(5, 0.2, 3);
    Piece piece = piece(Contact.GRADIENT, sampled(value, 8, 0), new HyperbolicCross(5, 8));
    double[] centre = value.centre(1);
    Slice.Jet found = piece.at(1).jet(centre);
    assertThat(value.error(piece, 1)).isGreaterThan(1e-4);
    assertThat(found.value() - value.at(1, centre).value()).isBetween(-1e-12, 1e-12);
    assertThat(distance(found.gradient(), new double[5])).isLessThan(1e-12);
  }

  @Test
  void theThreadsDoNotChangeABit() {
    PairedNodes nodes = sampled(new SyntheticValue(30, 0.2, 1), 40, 0);
    HyperbolicCross cross = new HyperbolicCross(30, 7);
    double[][][] found = new double[2][][];
    for (int k = 0; k < 2; k++) {
      PairedFit fit = fit(Contact.HESSIAN, 0, new Execution(1 + 2 * k, Progress.NONE));
      found[k] = fit.remainders(cross, List.of(nodes)).byNode();
    }
    assertThat(found[1]).isDeepEqualTo(found[0]);
  }

  /** V has terms of degree 3 in each of two neighbours, which only cross 15 would hold. */
  @ParameterizedTest
  @CsvSource({"0.2", "0"})
  void theSearchFindsTheCouplingsOfAChainFromFewerPairsThanStates(double cubic) {
    SyntheticValue value = new SyntheticValue(30, cubic, 3);
    PairedNodes seen = sampled(value, 24, 0);
    TermSearch search =
        new TermSearch(
            fit(Contact.GRADIENT, 0, execution), List.of(seen), List.of(sampled(value, 4, 1)));
    TermSearch.Choice choice = search.grow(1e-4);
    assertThat(search.judge(new HyperbolicCross(30, 3)).error()).isGreaterThan(1e-3);
    assertThat(choice.error()).isLessThan(1e-4);
    assertThat(choice.terms().size()).isLessThan(1500);
    assertThat(value.error(piece(Contact.GRADIENT, seen, choice.terms()), 1)).isLessThan(1e-2);
  }

  @ParameterizedTest
  @CsvSource({"40, 40", "10, 64", "100, 20"})
  void theDesignIsInTheCubeAndNearlyOrthogonal(int states, int count) {
    DMatrixRMaj points = new DMatrixRMaj(OrthogonalDesign.points(states, count, 7));
    assertThat(Arrays.stream(points.data).map(Math::abs).max().orElseThrow()).isBetween(0.95, 1.0);
    assertThat(NormOps_DDRM.conditionP2(points)).isLessThan(1.6);
  }

  @Test
  void sumsTermsOfAnyNumberOfFactors() {
    Terms terms = new HyperbolicCross(6, 100);
    double[] coefficients = new Random(0).doubles(terms.size(), -1, 1).toArray();
    double[] point = ScrambledHalton.points(6, 1)[0];
    Box cube = Box.cube(6);
    BasisAtPoint basis = new BasisAtPoint(terms, point, cube.halfWidth());
    double[] gradient = new double[6];
    double[] hessian = new double[36];
    for (int term = 0; term < terms.size(); term++) {
      for (int a = 0; a < terms.factors(term); a++) {
        int i = terms.coordinate(term, a);
        gradient[i] += coefficients[term] * basis.curvature(term, a, -1);
        for (int b = 0; b < terms.factors(term); b++) {
          hessian[6 * i + terms.coordinate(term, b)] +=
              coefficients[term] * basis.curvature(term, a, b);
        }
      }
    }
    Slice.Jet jet = new Slice(terms, coefficients, cube).jet(point);
    assertThat(distance(jet.gradient(), gradient)).isLessThan(1e-9);
    assertThat(distance(jet.hessian(), hessian)).isLessThan(1e-7);
  }
}
