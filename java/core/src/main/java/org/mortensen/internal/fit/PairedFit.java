package org.mortensen.internal.fit;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.mortensen.internal.fit.ConjugateGradients.Solution;
import org.mortensen.internal.sampling.backend.LeastSquares;
import org.mortensen.internal.support.execution.Execution;

/**
 * The large fit, of boxes that were sampled at their centre and at opposite pairs of points. Its
 * matrix is never formed:
 *
 * <ul>
 *   <li>the centre gives the Taylor quadratic, and the pairs split the {@link Remainder} into an
 *       even and an odd fit;
 *   <li>each derivative sees few terms, and so makes a small dense block ({@link
 *       DerivativeBlocks}), which QR on the back end reduces to a triangle ({@link BlockRows});
 *   <li>{@link ConjugateGradients} joins the blocks, for all nodes at once.
 * </ul>
 */
public final class PairedFit {
  private final Weights weights;
  private final ConjugateGradients solver;

  public PairedFit(
      Contact contact,
      Weights weights,
      double ridge,
      LeastSquares leastSquares,
      Execution execution) {
    this.weights = weights;
    this.solver = new ConjugateGradients(contact, ridge, leastSquares, execution);
  }

  /** Returns whether a moving frame should take this fit and not the direct one. */
  public static boolean suits(FitSettings settings, int samplesPerNode) {
    return samplesPerNode >= 3
        && settings.penalty().kind() == Penalty.Kind.RIDGE
        && FitLimits.pastDirectFit(settings, samplesPerNode);
  }

  /** Refuses sizes past the limits, before any sample is paid for. */
  public static void requireFeasible(Terms terms, int nodes, int pairs) {
    FitLimits.requirePaired(terms, nodes, pairs);
  }

  /** Fits nodes at increasing times, and interpolates their boxes and coefficients. */
  public Piece piece(double start, double end, PairedNodes paired, Terms terms, int timeDegree) {
    Expansion expansion = remainders(terms, List.of(paired));
    List<Node> nodes = paired.nodes();
    double[][] rows = new double[nodes.size()][];
    for (int k = 0; k < rows.length; k++) {
      rows[k] = expansion.byNode()[k];
      Slice.Jet centre = nodes.get(k).centreInUnits();
      LowTerms.addHessian(expansion.terms(), rows[k], centre.hessian());
      LowTerms.match(expansion.terms(), rows[k], centre, solver.contact());
    }
    return new Piece(
        expansion.terms(),
        Frame.Moving.through(start, end, nodes),
        ChebyshevSeries.nearest(start, end, Node.times(nodes), rows, timeDegree),
        true);
  }

  /**
   * Coefficients at some nodes.
   *
   * @param terms begins with all terms up to degree 2
   */
  public record Expansion(Terms terms, double[][] byNode) {}

  /**
   * Fits what V has beyond its Taylor quadratic, at the nodes of each group in turn. The terms up
   * to the degree of the contact get 0: {@link LowTerms#match} gives them.
   */
  public Expansion remainders(Terms terms, List<PairedNodes> groups) {
    List<Term> all = new ArrayList<>(Contact.upToDegree(terms.dimension(), 2));
    terms.list().stream().filter(term -> term.totalDegree() > 2).sorted().forEach(all::add);
    Map<Term, Integer> place = new HashMap<>();
    all.forEach(term -> place.put(term, place.size()));
    int nodes = groups.stream().mapToInt(group -> group.nodes().size()).sum();
    double[][] byNode = new double[nodes][all.size()];
    for (int parity = 0; parity < 2; parity++) {
      List<Term> unknowns = unknowns(terms, parity);
      int[] places = unknowns.stream().mapToInt(term -> place.getOrDefault(term, 0)).toArray();
      int first = 0;
      for (PairedNodes group : groups) {
        Matrix x = solve(unknowns, new Remainder(group, parity, weights));
        for (int k = 0; k < group.nodes().size(); k++) {
          for (int term = 0; term < places.length; term++) {
            byNode[first + k][places[term]] = x.get(term, k);
          }
        }
        first += group.nodes().size();
      }
    }
    return new Expansion(new Terms(terms.dimension(), all), byNode);
  }

  private Matrix solve(List<Term> unknowns, Remainder remainder) {
    Matrix zero = new Matrix(unknowns.size(), remainder.sides);
    Solution solution = solver.solve(unknowns, remainder, zero, ConjugateGradients.TIGHT);
    if (!solution.converged()) {
      solver
          .execution()
          .warn(
              "the samples hardly determine some terms of the polynomial, and the iteration of its"
                  + " fit did not converge. In [method.polynomial], raise space_samples, lower"
                  + " cross, or give ridge");
    }
    return solution.x();
  }

  /** Returns, sorted, the terms of one parity that the centre leaves open. */
  List<Term> unknowns(Terms terms, int parity) {
    return terms.list().stream()
        .filter(t -> t.totalDegree() > solver.contact().order && t.totalDegree() % 2 == parity)
        .sorted()
        .toList();
  }

  Weights weights() {
    return weights;
  }

  ConjugateGradients solver() {
    return solver;
  }
}
