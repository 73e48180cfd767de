package org.mortensen.internal.report.plots;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.mortensen.internal.model.SparsityPattern;

/**
 * Two families of states that are the coordinates of agents in a plane.
 *
 * <p>They must have the same indices and be built alike: the two rates of an agent depend on
 * equally many states. Then two signs count. The stronger is that both are positions: each rate
 * depends only on other states of its own agent, such as a velocity or a heading, and on neither
 * coordinate. The weaker is that their names differ only by x against y. The pair with the best
 * signs wins, and the first among equals.
 *
 * @param agents each agent's index as written, such as {@code [3]}
 * @param x the state that is each agent's first coordinate
 */
record PlanarFamily(String xName, String yName, List<String> agents, int[] x, int[] y) {

  static Optional<PlanarFamily> find(List<String> states, SparsityPattern jacobian) {
    List<List<String>> dependencies = dependencies(states, jacobian);
    List<Family> families = families(states);
    PlanarFamily best = null;
    int bestScore = 0;
    for (Family first : families) {
      for (Family second : families) {
        int score = score(first, second, dependencies);
        if (score > bestScore) {
          best = first.with(second);
          bestScore = score;
        }
      }
    }
    return Optional.ofNullable(best);
  }

  /** The states of one family, by their index as written. */
  private record Family(String name, Map<String, Integer> members) {
    PlanarFamily with(Family other) {
      List<String> agents = List.copyOf(members.keySet());
      return new PlanarFamily(name, other.name, agents, states(agents), other.states(agents));
    }

    int[] states(List<String> agents) {
      int[] states = new int[agents.size()];
      for (int k = 0; k < states.length; k++) {
        states[k] = members.getOrDefault(agents.get(k), -1);
      }
      return states;
    }
  }

  private static List<Family> families(List<String> states) {
    Map<String, Family> families = new LinkedHashMap<>();
    for (int state = 0; state < states.size(); state++) {
      String name = states.get(state);
      if (!index(name).isEmpty()) {
        families
            .computeIfAbsent(stem(name), stem -> new Family(stem, new LinkedHashMap<>()))
            .members()
            .put(index(name), state);
      }
    }
    return List.copyOf(families.values());
  }

  /** Returns the names of the states that each rate depends on. */
  private static List<List<String>> dependencies(List<String> states, SparsityPattern jacobian) {
    List<List<String>> dependencies = new ArrayList<>();
    for (int state = 0; state < states.size(); state++) {
      dependencies.add(new ArrayList<>());
    }
    for (int k = 0; k < jacobian.size(); k++) {
      if (jacobian.rows()[k] < states.size() && jacobian.columns()[k] < states.size()) {
        dependencies.get(jacobian.rows()[k]).add(states.get(jacobian.columns()[k]));
      }
    }
    return dependencies;
  }

  private static int score(Family first, Family second, List<List<String>> dependencies) {
    if (first.name().equals(second.name())
        || !first.members().keySet().equals(second.members().keySet())) {
      return 0;
    }
    PlanarFamily pair = first.with(second);
    boolean positions = true;
    for (int agent = 0; agent < pair.x.length; agent++) {
      List<String> ofX = dependencies.get(pair.x[agent]);
      List<String> ofY = dependencies.get(pair.y[agent]);
      if (ofX.size() != ofY.size()) {
        return 0;
      }
      positions &= pair.isKinematic(agent, ofX) && pair.isKinematic(agent, ofY);
    }
    return (positions ? 2 : 0) + (pair.isNamedAsAxes() ? 1 : 0);
  }

  private boolean isKinematic(int agent, List<String> dependencies) {
    boolean driven = false;
    for (String state : dependencies) {
      boolean own = index(state).equals(agents.get(agent));
      boolean coordinate = stem(state).equals(xName) || stem(state).equals(yName);
      if (coordinate || (!own && !index(state).isEmpty())) {
        return false;
      }
      driven |= own;
    }
    return driven;
  }

  private boolean isNamedAsAxes() {
    for (int k = 0; k < xName.length(); k++) {
      char letter = xName.charAt(k);
      if (letter == 'x' || letter == 'X') {
        StringBuilder renamed = new StringBuilder(xName);
        renamed.setCharAt(k, letter == 'x' ? 'y' : 'Y');
        if (yName.contentEquals(renamed)) {
          return true;
        }
      }
    }
    return false;
  }

  private static String stem(String state) {
    int bracket = state.indexOf('[');
    return bracket < 0 ? state : state.substring(0, bracket);
  }

  private static String index(String state) {
    return state.substring(stem(state).length());
  }
}
