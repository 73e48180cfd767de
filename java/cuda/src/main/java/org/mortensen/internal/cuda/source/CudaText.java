package org.mortensen.internal.cuda.source;

import java.util.Arrays;
import java.util.stream.LongStream;

/** Numbers as CUDA source, exactly and in any locale. */
final class CudaText {
  private static final int A_LINE = 24;

  private CudaText() {}

  static String number(double value) {
    return Double.isFinite(value)
        ? Double.toString(value)
        : "__longlong_as_double(" + Double.doubleToLongBits(value) + "LL)";
  }

  static String constant(String name, long value) {
    return "constexpr int " + name + " = " + Math.toIntExact(value) + ";\n";
  }

  /** Defines an array, with a spare element so that it is never empty. */
  static String table(String name, int[] values) {
    return "__device__ constexpr int %s[%s] = %s;\n"
        .formatted(name, values.length + 1, list(values));
  }

  /** Defines an array of doubles by their bits, as an initialiser cannot hold an infinity. */
  static String table(String name, double[] values) {
    // Adding zero turns -0.0, whose bits are not a valid literal, into 0.0.
    LongStream bits = Arrays.stream(values).mapToLong(v -> Double.doubleToLongBits(v + 0.0));
    return "__device__ constexpr long long %s[%s] = %s;\n"
        .formatted(name, values.length + 1, list(bits.toArray()));
  }

  static String list(int[] values) {
    return list(Arrays.stream(values).asLongStream().toArray());
  }

  private static String list(long[] values) {
    StringBuilder text = new StringBuilder("{");
    for (int i = 0; i < values.length; i++) {
      text.append(i == 0 ? "" : i % A_LINE == 0 ? ",\n" : ",").append(values[i]);
    }
    return text.append('}').toString();
  }
}
