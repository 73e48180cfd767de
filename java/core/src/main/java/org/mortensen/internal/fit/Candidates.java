package org.mortensen.internal.fit;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.PriorityQueue;
import java.util.Queue;

/**
 * Finds the terms that are worth a trial, without listing the n^d terms of a degree d.
 *
 * <p>A term shows in the Hessian's entry for every two of its states. So a term that the fit lacks
 * can be no larger than the least residual among those entries. Where the model couples few states,
 * few terms have a large bound. A factor more can only lower it, so the best terms of one degree
 * are sought among the extensions of the best of the degree before: a beam search.
 */
final class Candidates {
  /** Holds every term of degree 12 in four states. */
  private static final int NARROWEST = 500;

  private final int n;
  private final double[] residuals;
  private final int width;

  private record Bounded(Term term, double bound) {}

  /**
   * Prepares the search.
   *
   * @param residuals the summed squares for each entry of the Hessian, n by n
   * @param width the most terms of degree 3, and of degree 4
   */
  Candidates(int n, double[] residuals, int width) {
    this.n = n;
    this.residuals = residuals;
    this.width = width;
  }

  /** Returns the best terms of the degrees highest, highest - 2, ... above {@code lowest}. */
  List<Term> between(int lowest, int highest) {
    List<Term> found = new ArrayList<>();
    List<Bounded> beam = List.of(new Bounded(Term.CONSTANT, Double.POSITIVE_INFINITY));
    for (int degree = 1; degree <= highest; degree++) {
      // Terms of a high degree are small, and dear to try: two degrees more halve the beam.
      beam = extended(beam, Math.max(NARROWEST, width >> Math.max(0, (degree - 3) / 2)));
      if (degree > lowest && (highest - degree) % 2 == 0) {
        beam.forEach(bounded -> found.add(bounded.term));
      }
    }
    return found;
  }

  private List<Bounded> extended(List<Bounded> beam, int most) {
    Comparator<Bounded> worstFirst = Comparator.comparingDouble(Bounded::bound);
    Queue<Bounded> best = new PriorityQueue<>(worstFirst);
    for (Bounded parent : beam) {
      for (int i = parent.term.last(); i < n; i++) {
        double bound = parent.bound;
        for (int factor = 0; factor < parent.term.factors(); factor++) {
          bound = Math.min(bound, residuals[parent.term.coordinate(factor) * n + i]);
        }
        if (best.size() < most || bound > best.element().bound) {
          best.add(new Bounded(parent.term.raised(i), bound));
          if (best.size() > most) {
            best.remove();
          }
        }
      }
    }
    return best.stream().sorted(worstFirst.reversed()).toList();
  }
}
