package org.mortensen.internal.problem.observability;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.mortensen.internal.model.Model;
import org.mortensen.internal.model.SparsityPattern;
import org.mortensen.internal.record.Measurements;

/**
 * The states that the outputs cannot see. Their estimates rest on the prior.
 *
 * @param unseen states from which no chain of equations leads to an output
 * @param behindJumps states whose every chain to an output passes through a jump, such as that of
 *     step(t - theta), where the derivative is 0
 * @param indistinct other states that, along a path near the prior mean, can change together with
 *     next to no effect on the outputs
 * @param pathChecked whether that second test was made: it needs the span and inputs of a single
 *     run without impulses or estimated dead times, and a path that is cheap to compute
 */
public record Observability(
    List<String> unseen, List<String> behindJumps, List<String> indistinct, boolean pathChecked) {
  private static final int MOST_NAMES = 12;

  public static Observability of(Model model, List<Measurements> runs) {
    BitSet seen = reachOutputs(model);
    BitSet linked = seen.cardinality() == model.states() ? seen : DataFlow.reachOutputs(model);
    Optional<BitSet> blurred =
        runs.size() == 1 && model.variables().assumptions().eventKeys().isEmpty()
            ? new Sensitivities(model, runs.get(0)).indistinct()
            : Optional.empty();
    List<String> unseen = new ArrayList<>();
    List<String> behindJumps = new ArrayList<>();
    List<String> indistinct = new ArrayList<>();
    for (int i = 0; i < model.states(); i++) {
      String name = model.variables().states().get(i);
      if (!seen.get(i)) {
        (linked.get(i) ? behindJumps : unseen).add(name);
      } else if (blurred.isPresent() && blurred.get().get(i)) {
        indistinct.add(name);
      }
    }
    return new Observability(
        List.copyOf(unseen),
        List.copyOf(behindJumps),
        List.copyOf(indistinct),
        blurred.isPresent());
  }

  /** Returns a warning for each finding; none if every state is seen. */
  public List<String> sentences() {
    List<String> sentences = new ArrayList<>();
    if (!unseen.isEmpty()) {
      sentences.add(
          "The outputs cannot see "
              + list(unseen)
              + ": no chain of equations leads from there to an output. Measure one of them, or"
              + " expect an estimate that rests on the prior.");
    }
    if (!behindJumps.isEmpty()) {
      sentences.add(
          "The outputs depend on "
              + list(behindJumps)
              + " only through a jump, such as step, sign, floor or a comparison. Its derivative is"
              + " 0, so expect an estimate that rests on the prior. Write the jump smoothly, such as"
              + " (1 + tanh(x/width))/2 for step(x).");
    }
    if (!indistinct.isEmpty()) {
      sentences.add(
          "Along a path near the prior mean, the outputs can hardly tell a change of "
              + list(indistinct)
              + " from none, or from a change of the others. Fix one of them, add an output, or"
              + " expect an estimate that rests partly on the prior.");
    }
    return sentences;
  }

  private static String list(List<String> names) {
    String shown = String.join(", ", names.subList(0, Math.min(MOST_NAMES, names.size())));
    return names.size() <= MOST_NAMES
        ? shown
        : shown + " and " + (names.size() - MOST_NAMES) + " more";
  }

  /** Searches the Jacobian's pattern backwards from the outputs. */
  private static BitSet reachOutputs(Model model) {
    int states = model.states();
    SparsityPattern pattern = model.jacobianPattern();
    int[] starts = new int[states + model.outputs() + 1];
    for (int row : pattern.rows()) {
      starts[row + 1]++;
    }
    Arrays.parallelPrefix(starts, Integer::sum);
    BitSet seen = new BitSet();
    Deque<Integer> pending = new ArrayDeque<>();
    IntStream.range(states, states + model.outputs()).forEach(pending::push);
    while (!pending.isEmpty()) {
      int row = pending.pop();
      for (int k = starts[row]; k < starts[row + 1]; k++) {
        int column = pattern.columns()[k];
        if (column < states && !seen.get(column)) {
          seen.set(column);
          pending.push(column);
        }
      }
    }
    return seen;
  }
}
