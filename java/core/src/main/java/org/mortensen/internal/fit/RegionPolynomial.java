package org.mortensen.internal.fit;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.BiFunction;
import java.util.stream.IntStream;

/**
 * Joins two fits into the polynomial of a wide region. The observer's polynomial follows the
 * minimiser and the Taylor quadratic there to the tolerance, at many nodes. The remainder is a
 * small part of V, and needs few.
 *
 * <p>Most terms are small, and need only their first coefficients in time. So the terms are put in
 * order of size, and each degree in time stops where the rest no longer matters. That is what makes
 * the polynomial quick to evaluate.
 */
public final class RegionPolynomial {
  /** So many coefficients are summed in a few microseconds. */
  private static final int QUICK_COEFFICIENTS = 20_000;

  /** Parts of a long stretch. Summing more coefficients a term costs as much as the term itself. */
  private static final int PARTS = 6;

  private final ValuePolynomial narrow;
  private final BiFunction<Double, double[], double[]> halfWidths;
  private final double negligible;
  private final Terms terms;

  /** For each term, its place in the series of the remainder. */
  private final int[] source;

  private final List<ChebyshevSeries> remainders;

  /**
   * Prepares the join.
   *
   * @param halfWidths the box at a time, from the Hessian at its centre
   * @param remainders series of the coefficients of {@code fitted} that cover all times, in order
   * @param negligible the relative error in the gradient that dropped coefficients may cause
   */
  public RegionPolynomial(
      ValuePolynomial narrow,
      BiFunction<Double, double[], double[]> halfWidths,
      Terms fitted,
      List<ChebyshevSeries> remainders,
      double negligible) {
    this.narrow = narrow;
    this.halfWidths = halfWidths;
    this.remainders = remainders;
    this.negligible = negligible;
    List<Term> list = fitted.list();
    int[] octaves = new int[list.size()];
    Arrays.setAll(octaves, term -> octave(fitted, term, remainders));
    // Within an octave the usual order keeps like terms together, which suits the processor.
    source =
        IntStream.range(0, list.size())
            .boxed()
            .sorted(Comparator.<Integer>comparingInt(t -> -octaves[t]).thenComparing(list::get))
            .mapToInt(Integer::intValue)
            .toArray();
    terms = new Terms(fitted.dimension(), Arrays.stream(source).mapToObj(list::get).toList());
  }

  /** Returns the pieces of each stretch in which both fits have one. */
  public ValuePolynomial joined() {
    List<Piece> pieces = new ArrayList<>();
    for (Piece piece : narrow.pieces()) {
      for (ChebyshevSeries remainder : remainders) {
        double start = Math.max(piece.start(), remainder.start());
        double end = Math.min(piece.end(), remainder.end());
        if (start < end) {
          pieces.addAll(stretch(start, end, piece, remainder));
        }
      }
    }
    return new ValuePolynomial(pieces);
  }

  /** Cuts a stretch if its series is long: a part needs a lower degree, which is quicker to sum. */
  private List<Piece> stretch(double start, double end, Piece piece, ChebyshevSeries remainder) {
    Piece whole = part(start, end, piece, remainder);
    int coefficients =
        Arrays.stream(whole.coefficients().coefficients()).mapToInt(row -> row.length).sum();
    if (coefficients <= Math.max(QUICK_COEFFICIENTS, PARTS * terms.size())) {
      return List.of(whole);
    }
    double[] cuts = new double[PARTS + 1];
    Arrays.setAll(cuts, k -> k == PARTS ? end : start + (end - start) * k / PARTS);
    return IntStream.range(0, PARTS)
        .mapToObj(k -> part(cuts[k], cuts[k + 1], piece, remainder))
        .toList();
  }

  private Piece part(double start, double end, Piece piece, ChebyshevSeries remainder) {
    int degree = Math.max(1, Math.max(piece.coefficients().degree(), remainder.degree()));
    double[] times = ChebyshevNodes.lobatto(start, end, degree);
    List<Box> boxes = new ArrayList<>();
    List<Slice.Jet> centres = new ArrayList<>();
    double[][] rows = new double[times.length][];
    for (int k = 0; k < times.length; k++) {
      double[] centre = piece.frame().centre(times[k]);
      Slice.Jet jet = piece.at(times[k]).jet(centre);
      boxes.add(new Box(centre, halfWidths.apply(times[k], jet.hessian())));
      centres.add(jet.inUnitsOf(boxes.get(k).halfWidth()));
      double[] fitted = remainder.at(times[k]);
      rows[k] = Arrays.stream(source).mapToDouble(term -> fitted[term]).toArray();
      LowTerms.addHessian(terms, rows[k], centres.get(k).hessian());
    }
    ChebyshevSeries series = shortened(ChebyshevSeries.through(start, end, times, rows), centres);
    // The constant and linear terms come last, so that the minimum stays exactly V's.
    int low = terms.dimension() + 1;
    for (int k = 0; k < times.length; k++) {
      double[] all = Arrays.copyOf(series.at(times[k]), terms.size());
      LowTerms.match(terms, all, centres.get(k), Contact.GRADIENT);
      rows[k] = Arrays.copyOf(all, low);
    }
    double[][] lowest = ChebyshevSeries.through(start, end, times, rows).coefficients();
    for (int k = 0; k < lowest.length; k++) {
      System.arraycopy(lowest[k], 0, series.coefficients()[k], 0, low);
    }
    return new Piece(terms, Frame.Moving.through(start, end, times, boxes), series, true);
  }

  /** Cuts each degree's row but the first where its tail is within its share of the negligible. */
  private ChebyshevSeries shortened(ChebyshevSeries series, List<Slice.Jet> centres) {
    // The mean squared gradient of u'Hu / 2 over the cube is |H|^2 / 3.
    double gradient =
        centres.stream()
            .mapToDouble(jet -> Matrix.norm(jet.hessian(), 0, jet.hessian().length) / Math.sqrt(3))
            .min()
            .orElseThrow();
    double[][] rows = series.coefficients();
    double allowed = Math.pow(negligible * gradient, 2) / rows.length;
    for (int k = 1; k < rows.length; k++) {
      int length = rows[k].length;
      for (double tail = 0; length > terms.dimension() + 1; length--) {
        tail += squaredGradient(terms, length - 1) * Math.pow(rows[k][length - 1], 2);
        if (tail > allowed) {
          break;
        }
      }
      rows[k] = Arrays.copyOf(rows[k], length);
    }
    return series;
  }

  /** Returns the binary exponent of a term's size. Those up to degree 2 rank first, by degree. */
  private static int octave(Terms terms, int term, List<ChebyshevSeries> remainders) {
    if (terms.totalDegree(term) <= 2) {
      return Integer.MAX_VALUE - terms.totalDegree(term);
    }
    double squares = 0;
    for (ChebyshevSeries series : remainders) {
      for (double[] row : series.coefficients()) {
        squares += row[term] * row[term];
      }
    }
    return Math.getExponent(Math.sqrt(squaredGradient(terms, term) * squares));
  }

  /** Returns about the mean squared gradient of a term over the cube. */
  private static double squaredGradient(Terms terms, int term) {
    double sum = 0;
    for (int factor = 0; factor < terms.factors(term); factor++) {
      sum += Math.pow(terms.degree(term, factor), 2);
    }
    return Math.scalb(sum, 1 - terms.factors(term));
  }
}
