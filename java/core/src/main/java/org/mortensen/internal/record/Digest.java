package org.mortensen.internal.record;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.HexFormat;

/** A SHA-256 hash of numbers and text. Arrays and strings enter with their lengths. */
public final class Digest {
  private final MessageDigest sha;
  private final ByteBuffer pending = ByteBuffer.allocate(1024);

  /** Starts a hash with a label that sets it apart from hashes of other things. */
  public Digest(String label) {
    try {
      sha = MessageDigest.getInstance("SHA-256");
    } catch (NoSuchAlgorithmException e) {
      throw new IllegalStateException("every Java platform has SHA-256", e);
    }
    add(label);
  }

  public Digest add(double value) {
    if (!pending.hasRemaining()) {
      flush();
    }
    pending.putLong(Double.doubleToLongBits(value + 0.0));
    return this;
  }

  public Digest add(double[] values) {
    add(values.length);
    for (double value : values) {
      add(value);
    }
    return this;
  }

  public Digest add(String text) {
    byte[] bytes = text.getBytes(UTF_8);
    add(bytes.length).flush();
    sha.update(bytes);
    return this;
  }

  /** Ends the hash, and returns its 64 hexadecimal digits. */
  public String hex() {
    flush();
    return HexFormat.of().formatHex(sha.digest());
  }

  private void flush() {
    sha.update(pending.array(), 0, pending.position());
    pending.clear();
  }
}
