package org.mortensen.internal.solver.bdf4;

import java.util.Arrays;
import java.util.function.IntFunction;
import org.mortensen.internal.support.unroll.Code;
import org.mortensen.internal.support.unroll.Code.Row;
import org.mortensen.internal.support.unroll.Term;

/** A vector of terms, for writing unrolled loops as linear algebra. */
record Terms(Term[] entries) {
  static Terms of(int length, IntFunction<Term> entry) {
    Term[] entries = new Term[length];
    Arrays.setAll(entries, entry);
    return new Terms(entries);
  }

  static Terms read(Row row, int from, int length) {
    return of(length, i -> row.at(from + i));
  }

  Term get(int i) {
    return entries[i];
  }

  Terms plus(Terms other) {
    return of(entries.length, i -> get(i).plus(other.get(i)));
  }

  Terms minus(Terms other) {
    return of(entries.length, i -> get(i).minus(other.get(i)));
  }

  Terms times(Term factor) {
    return of(entries.length, i -> get(i).times(factor));
  }

  Terms times(double factor) {
    return of(entries.length, i -> get(i).times(factor));
  }

  /** Multiplies entry by entry. */
  Terms times(double[] factors) {
    return of(entries.length, i -> get(i).times(factors[i]));
  }

  Term dot(Terms other) {
    Term sum = Term.ZERO;
    for (int i = 0; i < entries.length; i++) {
      sum = sum.plus(get(i).times(other.get(i)));
    }
    return sum;
  }

  /** Returns B times this, for a block's values at a node. */
  Terms under(Block block, Row values, int height) {
    return product(block, block.rows(), block.columns(), values, height);
  }

  /** Returns B' times this. */
  Terms underTransposed(Block block, Row values, int width) {
    return product(block, block.columns(), block.rows(), values, width);
  }

  /** Returns a square matrix, stored row by row, times this. */
  Terms under(Row matrix) {
    return of(entries.length, i -> read(matrix, i * entries.length, entries.length).dot(this));
  }

  /** Computes the entries once, here. */
  Terms kept(Code code) {
    return of(entries.length, i -> code.keep(get(i)));
  }

  /** Returns variables that start with these values. */
  Terms variables(Code code) {
    return of(entries.length, i -> code.variable(get(i)));
  }

  /** Sets the entries, which must be {@link #variables}. */
  void assign(Code code, Terms values) {
    for (int i = 0; i < entries.length; i++) {
      code.assign((Code.Variable) get(i), values.get(i));
    }
  }

  void storeIn(Code code, Row row) {
    for (int i = 0; i < entries.length; i++) {
      code.store(row, i, get(i));
    }
  }

  private Terms product(Block block, int[] to, int[] from, Row values, int length) {
    Terms sum = of(length, i -> Term.ZERO);
    for (int e = 0; e < block.size(); e++) {
      sum.entries[to[e]] = sum.get(to[e]).plus(values.at(block.at() + e).times(get(from[e])));
    }
    return sum;
  }
}
