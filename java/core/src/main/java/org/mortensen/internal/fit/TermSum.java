package org.mortensen.internal.fit;

/**
 * Sums the terms of a polynomial and their derivatives at one point, in one pass.
 *
 * <p>A factor T_k(u_i) has a slot in the tables of {@link BasisAtPoint}. The pass collects the
 * derivative of the sum with respect to each slot's value, as reverse differentiation does. Those
 * give the gradient and the Hessian's diagonal at the end, so only mixed derivatives are summed
 * term by term. Nearly all terms of a large basis have two to four factors. Those cases are written
 * out, each as a loop over a run of like terms.
 */
final class TermSum {
  private final Terms terms;
  private final int n;
  private final int stride;
  private final int[] slots;
  private final int[] coordinates;
  private final double[] value;
  private final double[] slope;
  private final double[] curvature;
  private final double[] adjoint;
  private final boolean mixed;
  private final double[] hessian;

  /** Leaves the Hessian empty unless it is wanted. */
  TermSum(Terms terms, BasisAtPoint basis, boolean wantsHessian) {
    this.terms = terms;
    n = terms.dimension();
    stride = terms.stride();
    slots = terms.slots();
    coordinates = terms.coordinates();
    value = basis.table(0);
    slope = basis.table(1);
    curvature = basis.table(2);
    adjoint = new double[value.length];
    mixed = wantsHessian;
    hessian = new double[wantsHessian ? n * n : 0];
  }

  Slice.Jet of(double[] coefficients) {
    double sum = 0;
    int[] runs = terms.runs();
    for (int run = 0; run + 1 < runs.length; run++) {
      int from = runs[run];
      int to = runs[run + 1];
      sum +=
          switch (terms.factors(from)) {
            case 2 -> two(coefficients, from, to);
            case 3 -> three(coefficients, from, to);
            case 4 -> four(coefficients, from, to);
            default -> any(coefficients, from, to);
          };
    }
    double[] gradient = new double[n];
    for (int i = 0; i < n; i++) {
      double diagonal = 0;
      for (int slot = i * stride + 1; slot < (i + 1) * stride; slot++) {
        gradient[i] += adjoint[slot] * slope[slot];
        diagonal += adjoint[slot] * curvature[slot];
      }
      for (int j = 0; mixed && j <= i; j++) {
        hessian[i * n + j] = j == i ? diagonal : hessian[j * n + i];
      }
    }
    return new Slice.Jet(sum, gradient, hessian);
  }

  private double two(double[] coefficients, int from, int to) {
    double sum = 0;
    for (int term = from, at = terms.first(from); term < to; term++, at += 2) {
      double c = coefficients[term];
      int p = slots[at];
      int q = slots[at + 1];
      double first = c * value[p];
      double second = value[q];
      sum += first * second;
      adjoint[p] += c * second;
      adjoint[q] += first;
      if (mixed) {
        hessian[coordinates[at] * n + coordinates[at + 1]] += c * slope[p] * slope[q];
      }
    }
    return sum;
  }

  private double three(double[] coefficients, int from, int to) {
    double sum = 0;
    for (int term = from, at = terms.first(from); term < to; term++, at += 3) {
      double c = coefficients[term];
      int p = slots[at];
      int q = slots[at + 1];
      int r = slots[at + 2];
      double first = c * value[p];
      double second = value[q];
      double third = value[r];
      sum += first * second * third;
      adjoint[p] += c * second * third;
      adjoint[q] += first * third;
      adjoint[r] += first * second;
      if (mixed) {
        int i = coordinates[at];
        int j = coordinates[at + 1];
        int k = coordinates[at + 2];
        double dp = c * slope[p];
        double dq = slope[q];
        double dr = slope[r];
        hessian[i * n + j] += dp * dq * third;
        hessian[i * n + k] += dp * second * dr;
        hessian[j * n + k] += first * dq * dr;
      }
    }
    return sum;
  }

  private double four(double[] coefficients, int from, int to) {
    double sum = 0;
    for (int term = from, at = terms.first(from); term < to; term++, at += 4) {
      double c = coefficients[term];
      int p = slots[at];
      int q = slots[at + 1];
      int r = slots[at + 2];
      int s = slots[at + 3];
      double first = c * value[p];
      double second = value[q];
      double third = value[r];
      double fourth = value[s];
      double left = first * second;
      double right = third * fourth;
      sum += left * right;
      adjoint[p] += c * second * right;
      adjoint[q] += first * right;
      adjoint[r] += left * fourth;
      adjoint[s] += left * third;
      if (mixed) {
        int i = coordinates[at];
        int j = coordinates[at + 1];
        int k = coordinates[at + 2];
        int l = coordinates[at + 3];
        double dp = c * slope[p];
        double leftP = dp * second;
        double leftQ = first * slope[q];
        double rightR = slope[r] * fourth;
        double rightS = third * slope[s];
        hessian[i * n + j] += dp * slope[q] * right;
        hessian[i * n + k] += leftP * rightR;
        hessian[i * n + l] += leftP * rightS;
        hessian[j * n + k] += leftQ * rightR;
        hessian[j * n + l] += leftQ * rightS;
        hessian[k * n + l] += left * slope[r] * slope[s];
      }
    }
    return sum;
  }

  private double any(double[] coefficients, int from, int to) {
    double sum = 0;
    for (int term = from; term < to; term++) {
      int end = terms.first(term + 1);
      double before = coefficients[term];
      for (int a = terms.first(term); a < end; a++) {
        double between = before;
        for (int b = a + 1; b < end; b++) {
          if (mixed) {
            double entry = between * slope[slots[a]] * slope[slots[b]];
            for (int after = b + 1; after < end; after++) {
              entry *= value[slots[after]];
            }
            hessian[coordinates[a] * n + coordinates[b]] += entry;
          }
          between *= value[slots[b]];
        }
        adjoint[slots[a]] += between;
        before *= value[slots[a]];
      }
      sum += before;
    }
    return sum;
  }
}
