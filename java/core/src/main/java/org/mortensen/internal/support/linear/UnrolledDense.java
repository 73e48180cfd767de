package org.mortensen.internal.support.linear;

import static org.mortensen.internal.support.unroll.Code.A;
import static org.mortensen.internal.support.unroll.Code.B;
import static org.mortensen.internal.support.unroll.Code.C;
import static org.mortensen.internal.support.unroll.Code.NUMBER;

import java.util.Arrays;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.IntFunction;
import org.mortensen.internal.support.unroll.Code;
import org.mortensen.internal.support.unroll.Routine;
import org.mortensen.internal.support.unroll.Term;

/**
 * The operations of {@link Dense} and {@link Ldl} that a path repeats at each node, as
 * straight-line code for one small size. There a loop costs several times its work.
 */
final class UnrolledDense {
  /** The congruence of one more would be too long for HotSpot to compile. */
  static final int LARGEST = 8;

  private static final Map<Integer, UnrolledDense> KNOWN = new ConcurrentHashMap<>();

  /** Each adds a multiple of the matrix A times the vector B to the vector C. */
  final Routine product;

  final Routine transposedProduct;
  final Routine upperProduct;
  final Routine upperTransposedProduct;

  /** Each takes its arrays in the order of the method that it serves. */
  final Routine upperTimes;

  final Routine upperGram;
  final Routine lowerCongruence;
  final Routine factorUpper;
  final Routine factorLower;
  final Routine divideUpper;

  private final int n;

  private UnrolledDense(int n) {
    this.n = n;
    product = product(false, false);
    transposedProduct = product(false, true);
    upperProduct = product(true, false);
    upperTransposedProduct = product(true, true);
    upperTimes = upperTimes();
    upperGram = upperGram();
    lowerCongruence = lowerCongruence();
    factorUpper = factor(false);
    factorLower = factor(true);
    divideUpper = divideUpper();
  }

  static UnrolledDense of(int n) {
    return KNOWN.computeIfAbsent(n, UnrolledDense::new);
  }

  private Routine product(boolean upper, boolean transposed) {
    Code code = Code.ofRoutine();
    Term[] x = entries(code, B, n);
    for (int i = 0; i < n; i++) {
      int row = i;
      Term sum =
          sum(
              upper && !transposed ? i : 0,
              upper && transposed ? i + 1 : n,
              k -> A.at(transposed ? k * n + row : row * n + k).times(x[k]));
      code.store(C, i, C.at(i).plus(upper ? sum : NUMBER.times(sum)));
    }
    return code.finishRoutine();
  }

  private Routine upperTimes() {
    Code code = Code.ofRoutine();
    for (int at = 0; at < n * n; at++) {
      code.store(C, at, upperTimes(at / n, at % n));
    }
    return code.finishRoutine();
  }

  private Term upperTimes(int i, int j) {
    return sum(i, n, k -> A.at(i * n + k).times(B.at(k * n + j)));
  }

  private Routine upperGram() {
    Code code = Code.ofRoutine();
    for (int i = 0; i < n; i++) {
      Term[] column = new Term[n];
      for (int k = 0; k < n; k++) {
        column[k] = code.share(A.at(k * n + i));
      }
      for (int j = i; j < n; j++) {
        int other = j;
        Term sum = sum(0, n, k -> column[k].times(B.at(k * n + other)));
        code.store(C, i * n + j, C.at(i * n + j).plus(sum));
      }
    }
    return code.finishRoutine();
  }

  private Routine lowerCongruence() {
    Code code = Code.ofRoutine();
    for (int j = 0; j < n; j++) {
      Term[] row = new Term[n];
      for (int k = j; k < n; k++) {
        row[k] = code.share(upperTimes(j, k));
      }
      for (int i = j; i < n; i++) {
        int other = i;
        code.store(C, i * n + j, sum(i, n, k -> A.at(other * n + k).times(row[k])));
      }
    }
    return code.finishRoutine();
  }

  /** The lower factorisation is the upper one with all indices reversed. */
  private Routine factor(boolean lower) {
    Code code = Code.ofRoutine();
    Term[] reduced = new Term[n * n];
    Term[] r = new Term[n * n];
    for (int i = 0; i < n; i++) {
      for (int j = i; j < n; j++) {
        Term entry = A.at(place(i, j, lower));
        for (int k = 0; k < i; k++) {
          entry = entry.minus(r[k * n + i].times(reduced[k * n + j]));
        }
        boolean guarded = lower && j == i;
        reduced[i * n + j] =
            code.keep(
                guarded ? Term.call(Ldl.class, "pivot", entry, A.at(place(i, i, true))) : entry);
      }
      Term inverse = code.share(Term.call(Ldl.class, "reciprocal", reduced[i * n + i]));
      code.store(C, lower ? n - 1 - i : i, reduced[i * n + i]);
      code.store(B, place(i, i, lower), Term.of(1));
      for (int j = i + 1; j < n; j++) {
        r[i * n + j] = code.keep(reduced[i * n + j].times(inverse));
        code.store(B, place(i, j, lower), r[i * n + j]);
      }
    }
    return code.finishRoutine();
  }

  private int place(int i, int j, boolean reversed) {
    return reversed ? n * n - 1 - (i * n + j) : i * n + j;
  }

  private Routine divideUpper() {
    Code code = Code.ofRoutine();
    for (int j = 1; j < n; j++) {
      Term[] column = new Term[j + 1];
      column[j] = code.keep(B.at(j * n + j));
      for (int i = j - 1; i >= 0; i--) {
        int row = i;
        Term known = sum(i + 1, j + 1, k -> A.at(k * n + row).times(column[k]));
        column[i] = code.keep(B.at(i * n + j).minus(known));
        code.store(B, i * n + j, column[i]);
      }
    }
    return code.finishRoutine();
  }

  private static Term[] entries(Code code, Code.Row row, int count) {
    Term[] entries = new Term[count];
    Arrays.setAll(entries, i -> code.keep(row.at(i)));
    return entries;
  }

  private static Term sum(int from, int to, IntFunction<Term> term) {
    Term sum = Term.ZERO;
    for (int k = from; k < to; k++) {
      sum = sum.plus(term.apply(k));
    }
    return sum;
  }
}
