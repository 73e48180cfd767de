package org.mortensen.internal.fit.valuefile;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.io.BufferedInputStream;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.channels.Channels;
import java.nio.channels.SeekableByteChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.zip.CRC32;
import java.util.zip.CheckedOutputStream;
import org.mortensen.internal.fit.ValuePolynomial;
import org.mortensen.internal.support.files.AtomicFiles;
import org.mortensen.internal.support.files.FileFailure;
import org.mortensen.run.BadInputException;

/**
 * A polynomial with the model that it belongs to. Every version of the file starts with the magic
 * bytes and the version, and ends with the CRC-32 of all that precedes it.
 *
 * @param fingerprint that of the model
 */
public record ValueFile(List<String> states, String fingerprint, ValuePolynomial polynomial) {
  private static final byte[] MAGIC = "mortensen value\n".getBytes(US_ASCII);
  private static final int VERSION = 2;

  public ValueFile {
    states = List.copyOf(states);
    if (states.size() != polynomial.states()) {
      throw new IllegalArgumentException("the polynomial needs a name for each state");
    }
  }

  /** Replaces a file atomically. */
  public void write(Path file) {
    AtomicFiles.write(file, this::writeTo);
  }

  /** Writes the file's bytes, for a set of {@link AtomicFiles}. */
  public void writeTo(OutputStream target) throws IOException {
    CRC32 checksum = new CRC32();
    DataOutputStream out = new DataOutputStream(new CheckedOutputStream(target, checksum));
    out.write(MAGIC);
    // Full crosses are written as they always were, so earlier releases open them too.
    boolean crosses = polynomial.pieces().stream().allMatch(ValueEncoder::isCross);
    out.writeInt(crosses ? 1 : VERSION);
    new ValueEncoder(out).write(this);
    out.writeInt((int) checksum.getValue());
    out.flush();
  }

  /**
   * Reads a file of this or any earlier version.
   *
   * @throws BadInputException if it is missing, of another kind, damaged or of a later version
   */
  public static ValueFile read(Path file) {
    // One channel for both passes: the file may be replaced in between.
    try (SeekableByteChannel channel = Files.newByteChannel(file)) {
      InputStream bytes = Channels.newInputStream(channel);
      if (!Arrays.equals(bytes.readNBytes(MAGIC.length), MAGIC)) {
        throw new BadInputException(
            file
                + ": this is not a stored value function. Name the one that `mortensen estimate`"
                + " writes with the method equation or minimize.");
      }
      channel.position(0);
      if (!checksumHolds(bytes, channel.size() - Integer.BYTES)) {
        throw damaged(file, "it is cut short or altered, so its checksum does not match");
      }
      channel.position(MAGIC.length);
      DataInputStream in = new DataInputStream(new BufferedInputStream(bytes));
      return decode(file, in, channel.size() - MAGIC.length - 2 * Integer.BYTES);
    } catch (IOException e) {
      throw FileFailure.reading(file, e);
    }
  }

  private static ValueFile decode(Path file, DataInputStream in, long length) throws IOException {
    int version = in.readInt();
    if (version > VERSION) {
      throw new BadInputException(
          file
              + ": this value function has format version "
              + version
              + ", and this release reads up to "
              + VERSION
              + ". Update Mortensen, or run `mortensen estimate` again with this release.");
    }
    if (version < 1) {
      throw damaged(file, "there is no format version " + version);
    }
    try {
      return new ValueDecoder(in, length, version).read();
    } catch (EOFException | IllegalArgumentException e) {
      throw damaged(file, String.valueOf(e.getMessage()));
    }
  }

  private static boolean checksumHolds(InputStream in, long length) throws IOException {
    CRC32 checksum = new CRC32();
    byte[] buffer = new byte[1 << 16];
    for (long left = length; left > 0; ) {
      int count = in.read(buffer, 0, (int) Math.min(left, buffer.length));
      if (count < 0) {
        return false;
      }
      checksum.update(buffer, 0, count);
      left -= count;
    }
    return new DataInputStream(in).readInt() == (int) checksum.getValue();
  }

  private static BadInputException damaged(Path file, String cause) {
    return new BadInputException(
        file
            + ": this value function is damaged: "
            + cause
            + ". Copy it again, or run `mortensen estimate` again.");
  }
}
