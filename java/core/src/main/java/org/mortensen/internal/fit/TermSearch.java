package org.mortensen.internal.fit;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Chooses the terms of a fit of pairs. They grow from none, where the residuals say that they pay,
 * until the gradient at samples that the fit does not see stops improving.
 */
public final class TermSearch {
  /** The rows by which unseen samples judge a fit. */
  private static final Weights GRADIENT = new Weights(0, 1, 0);

  /** A step counts if it takes this share off the error, and two that do not end the search. */
  private static final double GAIN = 0.05;

  private static final int PATIENCE = 2;
  private static final int MOST_STEPS = 20;

  /** A term is too small if a whole budget of its like would explain this share of the misfit. */
  private static final double NEGLIGIBLE = 0.03;

  private final PairedFit fit;
  private final List<PairedNodes> seen;
  private final List<List<Remainder>> unseen;
  private final double size;

  /**
   * Some terms, and what they achieve.
   *
   * @param error the relative L2 error of the gradient at the unseen samples, in unit coordinates
   */
  public record Choice(Terms terms, double error) {}

  /** Takes two lists of the same groups of nodes, with different points. */
  public TermSearch(PairedFit fit, List<PairedNodes> seen, List<PairedNodes> unseen) {
    this.fit = fit;
    this.seen = seen;
    this.unseen =
        IntStream.range(0, 2)
            .mapToObj(p -> unseen.stream().map(group -> new Remainder(group, p, GRADIENT)).toList())
            .toList();
    this.size =
        unseen.stream().mapToDouble(g -> g.squaredGradients() / (2 * g.points().length)).sum();
  }

  /** Grows the terms until they reach an error, stop improving, or fill the budget. */
  public Choice grow(double goal) {
    List<GrowingPart> parts = parts();
    int n = seen.get(0).dimension();
    int most = mostTerms();
    double[] least = {unseenSquares(parts.get(0), 0), unseenSquares(parts.get(1), 1)};
    List<List<Term>> best = new ArrayList<>(List.of(List.of(), List.of()));
    int[] idle = new int[2];
    for (int step = 0; step < MOST_STEPS && error(least) > goal; step++) {
      for (int parity = 1; parity >= 0; parity--) {
        if (idle[parity] < PATIENCE) {
          GrowingPart part = parts.get(parity);
          part.step(most, NEGLIGIBLE * (parts.get(0).misfit() + parts.get(1).misfit()) / most);
          double before = error(least);
          double squares = unseenSquares(part, parity);
          if (squares < least[parity]) {
            least[parity] = squares;
            best.set(parity, part.terms());
          }
          idle[parity] = error(least) < (1 - GAIN) * before ? 0 : idle[parity] + 1;
        }
      }
    }
    return new Choice(new Terms(n, best.stream().flatMap(List::stream).toList()), error(least));
  }

  /** Returns what given terms achieve. */
  public Choice judge(Terms terms) {
    List<GrowingPart> parts = parts();
    double[] squares = new double[2];
    for (int parity = 0; parity < 2; parity++) {
      parts.get(parity).refit(fit.unknowns(terms, parity));
      squares[parity] = unseenSquares(parts.get(parity), parity);
    }
    return new Choice(terms, error(squares));
  }

  private List<GrowingPart> parts() {
    return List.of(
        new GrowingPart(0, seen, fit.weights(), fit.solver()),
        new GrowingPart(1, seen, fit.weights(), fit.solver()));
  }

  /** Returns the budget of each parity: at most half as many terms as it has rows. */
  private int mostTerms() {
    int n = seen.get(0).dimension();
    int pairs = seen.stream().mapToInt(group -> group.points().length).min().orElseThrow();
    double rows = (double) pairs * SampleRows.of(n, fit.weights()).count();
    return (int) Math.max(1, Math.min(FitLimits.grownTerms(n, pairs), rows / 2));
  }

  private double unseenSquares(GrowingPart part, int parity) {
    List<Remainder> groups = unseen.get(parity);
    return IntStream.range(0, groups.size()).mapToDouble(k -> part.misfit(k, groups.get(k))).sum();
  }

  private double error(double[] squares) {
    return Math.sqrt((squares[0] + squares[1]) / size);
  }
}
