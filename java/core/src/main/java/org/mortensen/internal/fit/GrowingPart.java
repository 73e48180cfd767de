package org.mortensen.internal.fit;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import org.mortensen.internal.fit.ConjugateGradients.Solution;

/**
 * The terms of one parity during a {@link TermSearch}, with their fit. A step is one of stepwise
 * regression: the fitted terms and the candidates compete by the squares that each explains.
 */
final class GrowingPart {
  /** The relative residual to which a trial is solved: far below any difference between trials. */
  private static final double LOOSE = 1e-4;

  /**
   * A term joins if it explains this many times what chance would, and stays at half of that.
   * Akaike's criterion asks for 2; the most promising of many candidates must show more.
   */
  private static final double SIGNIFICANCE = 4;

  /** Beyond this total degree, uniform points leave the faces of the box too sparsely sampled. */
  private static final int HIGHEST_DEGREE = 24;

  /** The candidates of each of the lowest degrees, as a multiple of the most terms. */
  private static final int BEAM = 3;

  private final int parity;
  private final List<Remainder> data;
  private final ConjugateGradients solver;
  private final int n;
  private List<Term> terms = List.of();
  private List<Solution> fits = new ArrayList<>();
  private List<Misfit> misfits = List.of();

  GrowingPart(int parity, List<PairedNodes> groups, Weights weights, ConjugateGradients solver) {
    this.parity = parity;
    this.data = groups.stream().map(group -> new Remainder(group, parity, weights)).toList();
    this.solver = solver;
    this.n = groups.get(0).dimension();
    data.forEach(part -> fits.add(new Solution(new Matrix(0, part.sides), new double[0], true)));
    refit(List.of());
  }

  List<Term> terms() {
    return terms;
  }

  /** Returns the summed squares that the fit leaves at its own points. */
  double misfit() {
    return misfits.stream().mapToDouble(Misfit::total).sum();
  }

  /** Returns the summed squares that the fit of one group leaves of other samples at its nodes. */
  double misfit(int group, Remainder other) {
    return new Misfit(terms, fits.get(group), other, solver.contact(), solver.execution()).total();
  }

  /**
   * Exchanges terms for better ones, and fits again.
   *
   * @param least the summed squares that a term must explain to be worth its place
   */
  void step(int mostTerms, double least) {
    List<Term> rivals = new ArrayList<>(terms);
    rivals.addAll(candidates(mostTerms));
    double[] gains = new double[rivals.size()];
    double[] chance = new double[rivals.size()];
    misfits.forEach(misfit -> misfit.addGains(rivals, gains, chance));
    for (Solution fit : fits) {
      for (int term = 0; term < terms.size(); term++) {
        gains[term] += fit.x().squaredRow(term) * fit.lengths()[term];
      }
    }
    int fitted = terms.size();
    refit(
        IntStream.range(0, rivals.size())
            .filter(
                t -> (t < fitted ? 2 : 1) * gains[t] > Math.max(least, SIGNIFICANCE * chance[t]))
            .boxed()
            .sorted(Comparator.comparingDouble(t -> -gains[t]))
            .limit(mostTerms)
            .map(rivals::get)
            .sorted()
            .toList());
  }

  /** Returns new terms of up to two degrees more than the fit has. */
  private List<Term> candidates(int mostTerms) {
    int lowest = solver.contact().order;
    int first = lowest + 1 + (lowest + 1 + parity) % 2;
    int reached = terms.stream().mapToInt(Term::totalDegree).max().orElse(first - 2);
    Set<Term> fitted = new HashSet<>(terms);
    return new Candidates(n, hessianResiduals(), BEAM * mostTerms)
        .between(lowest, Math.min(reached + 2, HIGHEST_DEGREE - parity)).stream()
            .filter(term -> !fitted.contains(term))
            .toList();
  }

  /** Without Hessian rows nothing tells the couplings apart, and all entries are 0. */
  private double[] hessianResiduals() {
    SampleRows rows = SampleRows.of(n, data.get(0).weights);
    double[] residuals = new double[n * n];
    for (int row = 0; row < rows.count(); row++) {
      for (int k = 0; rows.order(row) == 2 && k < misfits.size(); k++) {
        residuals[rows.hessianEntry(row)] += misfits.get(k).squares()[row];
      }
    }
    return residuals;
  }

  /** Fits other terms, which are sorted, from the coefficients in hand. */
  void refit(List<Term> next) {
    int[] before = next.stream().mapToInt(term -> Collections.binarySearch(terms, term)).toArray();
    List<Solution> solved = new ArrayList<>();
    List<Misfit> left = new ArrayList<>();
    for (int k = 0; k < data.size(); k++) {
      Matrix guess = new Matrix(next.size(), data.get(k).sides);
      for (int term = 0; term < before.length; term++) {
        if (before[term] >= 0) {
          guess.addRow(term, 1, fits.get(k).x(), before[term]);
        }
      }
      solved.add(solver.solve(next, data.get(k), guess, LOOSE));
      left.add(new Misfit(next, solved.get(k), data.get(k), solver.contact(), solver.execution()));
    }
    terms = next;
    fits = solved;
    misfits = left;
  }
}
