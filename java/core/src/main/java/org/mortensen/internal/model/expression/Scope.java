package org.mortensen.internal.model.expression;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.StringJoiner;

/**
 * The instances that an expression is evaluated for, such as the members of a family or the terms
 * of its sums, with the value of each index in each.
 */
public record Scope(int size, Map<String, int[]> indices) {
  /** The single instance of an expression outside any family. */
  public static final Scope SINGLE = new Scope(1, Map.of());

  /** A scope, and for each instance of one of two scopes its counterpart in the other. */
  record Mapped(Scope scope, int[] map) {}

  /** Returns the scope of the listed instances, which may repeat. */
  public Scope select(int[] instances) {
    Map<String, int[]> selected = new LinkedHashMap<>();
    for (Map.Entry<String, int[]> index : indices.entrySet()) {
      selected.put(index.getKey(), gather(index.getValue(), instances));
    }
    return new Scope(instances.length, selected);
  }

  Scope with(String index, int[] values) {
    Map<String, int[]> more = new LinkedHashMap<>(indices);
    more.put(index, values);
    return new Scope(size, more);
  }

  /** Merges the instances that an expression cannot tell apart, and maps each to its merger. */
  Mapped distinctFor(Syntax syntax) {
    List<int[]> used = new ArrayList<>();
    for (Map.Entry<String, int[]> index : indices.entrySet()) {
      if (syntax.mentions(index.getKey())) {
        used.add(index.getValue());
      }
    }
    Map<Tuple, Integer> numbers = new HashMap<>();
    int[] map = new int[size];
    int[] representatives = new int[size];
    for (int i = 0; i < size; i++) {
      int[] tuple = new int[used.size()];
      for (int k = 0; k < tuple.length; k++) {
        tuple[k] = used.get(k)[i];
      }
      Integer earlier = numbers.putIfAbsent(new Tuple(tuple), numbers.size());
      map[i] = earlier == null ? numbers.size() - 1 : earlier;
      representatives[map[i]] = i;
    }
    return new Mapped(select(Arrays.copyOf(representatives, numbers.size())), map);
  }

  /** Returns words such as " for i = 2, j = 5", or nothing outside a family. */
  public String describe(int instance) {
    StringJoiner words = new StringJoiner(", ", " for ", "").setEmptyValue("");
    indices.forEach((name, values) -> words.add(name + " = " + values[instance]));
    return words.toString();
  }

  /** Returns values[instances[i]] for each i. */
  public static int[] gather(int[] values, int[] instances) {
    int[] gathered = new int[instances.length];
    for (int i = 0; i < instances.length; i++) {
      gathered[i] = values[instances[i]];
    }
    return gathered;
  }

  /** Returns values[instances[i]] for each i. */
  public static double[] gather(double[] values, int[] instances) {
    double[] gathered = new double[instances.length];
    for (int i = 0; i < instances.length; i++) {
      gathered[i] = values[instances[i]];
    }
    return gathered;
  }

  /** Returns first, first + 1 and so on. */
  public static int[] sequence(int first, int count) {
    int[] numbers = new int[count];
    for (int i = 0; i < count; i++) {
      numbers[i] = first + i;
    }
    return numbers;
  }
}
