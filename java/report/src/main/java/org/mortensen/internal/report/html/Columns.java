package org.mortensen.internal.report.html;

import java.nio.ByteBuffer;
import java.util.Base64;
import java.util.IdentityHashMap;

/**
 * A page's arrays as JSON, each stored once however many marks share it. A column is [offset,
 * scale, floats in Base64], and a value is offset + scale * float. The offset keeps the digits of
 * times far from 0, and the scale keeps any unit within a float's range.
 */
final class Columns {
  private final IdentityHashMap<double[], Integer> indices = new IdentityHashMap<>();
  private final StringBuilder json = new StringBuilder();

  /** Returns the number by which the page finds an array. Infinite values become gaps. */
  int indexOf(double[] values) {
    Integer known = indices.get(values);
    if (known != null) {
      return known;
    }
    append(values);
    indices.put(values, indices.size());
    return indices.size() - 1;
  }

  /** Returns the columns, separated by commas. */
  CharSequence json() {
    return json;
  }

  private void append(double[] values) {
    double min = Double.MAX_VALUE;
    double max = -Double.MAX_VALUE;
    for (double value : values) {
      if (Double.isFinite(value)) {
        min = Math.min(min, value);
        max = Math.max(max, value);
      }
    }
    double offset = min > max ? 0 : min > 0 ? min : Math.min(max, 0);
    double scale = min < max ? Math.max(max - offset, offset - min) : 1;
    ByteBuffer floats = ByteBuffer.allocate(Float.BYTES * values.length);
    for (double value : values) {
      floats.putFloat(Double.isFinite(value) ? (float) ((value - offset) / scale) : Float.NaN);
    }
    json.append(indices.isEmpty() ? "[" : ",\n[").append(offset).append(',').append(scale);
    json.append(",\"").append(Base64.getEncoder().encodeToString(floats.array())).append("\"]");
  }
}
