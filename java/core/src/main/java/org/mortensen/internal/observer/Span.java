package org.mortensen.internal.observer;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;
import org.mortensen.internal.fit.ChebyshevNodes;

/**
 * The interval of one piece of the polynomial, and its time nodes. Equal spans share the very
 * array.
 *
 * @param jump whether the minimiser jumps within it, in which case it is tiny
 */
record Span(double start, double end, double[] nodes, boolean jump) {
  /** Returns the span with Lobatto nodes, which a higher multiple of the degree keeps. */
  static Span lobatto(double start, double end, int degree) {
    return new Span(start, end, ChebyshevNodes.lobatto(start, end, degree), false);
  }

  /** Returns the Lobatto spans that the sorted inner cuts make of an interval. */
  static List<Span> cut(double start, double[] cuts, double end, int degree) {
    List<Span> spans = new ArrayList<>();
    for (int k = 0; k <= cuts.length; k++) {
      spans.add(lobatto(k == 0 ? start : cuts[k - 1], k == cuts.length ? end : cuts[k], degree));
    }
    return spans;
  }

  /** Returns the nodes of all the spans, in order, with those that two share once. */
  static DoubleStream nodesOf(List<Span> spans) {
    return spans.stream().flatMapToDouble(span -> Arrays.stream(span.nodes)).distinct();
  }

  int degree() {
    return nodes.length - 1;
  }

  double length() {
    return end - start;
  }

  List<Span> cut(double[] cuts, int degree) {
    return cut(start, cuts, end, degree);
  }

  Span asJump() {
    return new Span(start, end, new double[] {start, end}, true);
  }

  Span withDegree(int degree) {
    return lobatto(start, end, degree);
  }
}
