package org.mortensen.internal.model.expression;

/** An expression over the instances of a scope: numbers that are known now, or a graph's node. */
sealed interface Value {
  /** A number for each instance, or a single one for all. */
  record Known(double... numbers) implements Value {
    double at(int instance) {
      return numbers[numbers.length == 1 ? 0 : instance];
    }

    Known select(int[] instances) {
      return numbers.length == 1 ? this : new Known(Scope.gather(numbers, instances));
    }
  }

  record Unknown(int node, Dependence dependence) implements Value {}

  default Dependence dependence() {
    return Dependence.NONE;
  }
}
