package org.mortensen.internal.model.expression;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/**
 * A vector function with its names resolved and its constants folded. Each result and each
 * intermediate (a sum or a definition) is the total of the terms that target it. A term is one
 * formula over many instances, whose leaves are columns with an entry for each instance.
 *
 * @param subject the file's name
 * @param points the number of states and disturbances, which are quantities 1 on
 * @param quantities the number of all quantities: see {@link Symbols}
 * @param origins the text behind those of the graph's nodes that the user wrote
 * @param switches nodes of t alone, which change value wherever a term may jump or kink
 */
public record Equations(
    String subject,
    int points,
    int inputs,
    int quantities,
    int results,
    Graph graph,
    List<Column> columns,
    List<Term> terms,
    Map<Integer, Origin> origins,
    List<Term> switches) {

  /** What a leaf is in each instance: a quantity, or where that is negative a constant. */
  public record Column(int[] quantities, double[] constants) {}

  /**
   * A formula that each instance adds to its target.
   *
   * @param targets for each instance an intermediate quantity, or ~k for result k
   * @param level terms of one level use only intermediates whose terms are of lower levels
   * @param timeOnly whether it depends on nothing but t
   */
  public record Term(
      int node, int[] targets, int level, boolean timeOnly, Scope scope, Origin origin) {}

  /** A part of a user's expression. */
  public record Origin(Source source, int from, int to) {
    public String quote() {
      return source.quote(from, to);
    }
  }

  public int firstIntermediate() {
    return 1 + points + inputs;
  }

  /** Returns the function whose results are the switches. */
  public Equations ofSwitches() {
    List<Term> needed = new ArrayList<>(switches);
    for (Term term : terms) {
      if (term.timeOnly() && term.targets()[0] >= 0) {
        needed.add(term);
      }
    }
    int count = switches.stream().mapToInt(term -> term.targets().length).sum();
    return new Equations(
        subject, points, inputs, quantities, count, graph, columns, needed, origins, List.of());
  }
}
