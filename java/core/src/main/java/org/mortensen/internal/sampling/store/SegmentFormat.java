package org.mortensen.internal.sampling.store;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.zip.CRC32C;
import org.mortensen.internal.solver.sample.Sample;
import org.mortensen.internal.solver.sample.Status;

/**
 * The bytes of a file of samples, in format 1. All numbers are big-endian.
 *
 * <pre>
 * header  "MORTSMPL", int format, int n, long bytes known to be on the disk, int checksum
 * entry   int steps, int kind, double[4 + 5 n] question, double[4 + 5 n] slack,
 *         double time, double value, double[n] point, double[n] gradient, double[n n] Hessian,
 *         int checksum
 * </pre>
 *
 * <p>A checksum is the CRC-32C of the key and the bytes before it. Entries are of one size and
 * check themselves, so damage costs only those that it touches, and a file that is copied into
 * another key's folder is never believed.
 *
 * @param key the hash of the model, the signals and the solver's settings
 */
record SegmentFormat(String key, int states) {
  static final int VERSION = 1;
  static final int HEADER_BYTES = 28;

  private static final byte[] MAGIC = "MORTSMPL".getBytes(US_ASCII);
  private static final int LENGTH_AT = 16;

  /** A converged sample with the question that it answers. */
  record Entry(Question question, double[] slack, Sample sample) {}

  int entryBytes() {
    int doubles = 2 * Question.length(states) + 2 + 2 * states + states * states;
    return 3 * Integer.BYTES + doubles * Double.BYTES;
  }

  byte[] header(long length) {
    return sealed(
        ByteBuffer.allocate(HEADER_BYTES)
            .put(MAGIC)
            .putInt(VERSION)
            .putInt(states)
            .putLong(length));
  }

  /** Returns the length that an intact header states. */
  OptionalLong statedLength(byte[] header) {
    long length = ByteBuffer.wrap(header).getLong(LENGTH_AT);
    return Arrays.equals(header, header(length)) ? OptionalLong.of(length) : OptionalLong.empty();
  }

  byte[] encode(Entry entry) {
    Sample sample = entry.sample();
    ByteBuffer bytes = ByteBuffer.allocate(entryBytes());
    bytes.putInt(entry.question().steps()).putInt(entry.question().kind());
    put(bytes, entry.question().numbers());
    put(bytes, entry.slack());
    bytes.putDouble(sample.time()).putDouble(sample.value());
    put(bytes, sample.point());
    put(bytes, sample.gradient());
    put(bytes, sample.hessian());
    return sealed(bytes);
  }

  /** Returns the entry, unless it is damaged. */
  Optional<Entry> decode(byte[] entry) {
    ByteBuffer bytes = ByteBuffer.wrap(entry);
    if (bytes.getInt(entry.length - Integer.BYTES) != checksum(entry)) {
      return Optional.empty();
    }
    int length = Question.length(states);
    Question question = new Question(bytes.getInt(), bytes.getInt(), get(bytes, length));
    double[] slack = get(bytes, length);
    double time = bytes.getDouble();
    double value = bytes.getDouble();
    double[] point = get(bytes, states);
    double[] gradient = get(bytes, states);
    double[] hessian = get(bytes, states * states);
    return Optional.of(
        new Entry(
            question, slack, new Sample(Status.CONVERGED, time, point, value, gradient, hessian)));
  }

  @SuppressWarnings("ByteBufferBackingArray") // Every buffer here is allocated whole on the heap.
  private byte[] sealed(ByteBuffer bytes) {
    return bytes.putInt(checksum(bytes.array())).array();
  }

  private int checksum(byte[] bytes) {
    CRC32C crc = new CRC32C();
    crc.update(key.getBytes(US_ASCII));
    crc.update(bytes, 0, bytes.length - Integer.BYTES);
    return (int) crc.getValue();
  }

  private static void put(ByteBuffer bytes, double[] values) {
    bytes.asDoubleBuffer().put(values);
    bytes.position(bytes.position() + values.length * Double.BYTES);
  }

  private static double[] get(ByteBuffer bytes, int count) {
    double[] values = new double[count];
    bytes.asDoubleBuffer().get(values);
    bytes.position(bytes.position() + count * Double.BYTES);
    return values;
  }
}
