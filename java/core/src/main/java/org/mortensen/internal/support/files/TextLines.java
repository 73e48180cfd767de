package org.mortensen.internal.support.files;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.Reader;
import java.nio.charset.Charset;
import java.util.Arrays;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.mortensen.run.BadInputException;

/**
 * The lines of a text in any usual encoding and with any line ends. A line is handed over as soon
 * as its end has arrived.
 *
 * <p>A byte-order mark, or the zero bytes of UTF-16 and UTF-32, fix the encoding. Otherwise each
 * line is UTF-8 if it is valid as such, and Windows-1252 if not.
 */
public final class TextLines {
  /** The most characters in a line. */
  public static final int MAX_LINE = 1 << 22;

  private static final Charset WESTERN = Charset.forName("windows-1252");
  private static final char BYTE_ORDER_MARK = 0xFEFF;
  private static final char END_OF_FILE_MARK = 0x1A;

  private final String name;
  private final Reader reader;
  private final boolean undeclared;
  private final char[] buffer = new char[1 << 14];
  private final StringBuilder line = new StringBuilder();
  private int position;
  private int limit;
  private boolean afterReturn;
  private long number;
  private byte @Nullable [] legacyBytes;

  /** Starts reading. The caller closes the stream. {@code name} is the source in messages. */
  public TextLines(InputStream source, String name, Optional<Charset> encoding) {
    this.name = name;
    try {
      BufferedInputStream in = new BufferedInputStream(source);
      Optional<Charset> known = Signature.encoding(in, name).or(() -> encoding);
      undeclared = known.isEmpty();
      reader = new InputStreamReader(in, known.orElse(ISO_8859_1));
    } catch (IOException e) {
      throw FileFailure.reading(name, e);
    }
  }

  /** Returns the next line without its end, or null after the last. */
  public @Nullable String next() {
    line.setLength(0);
    int bits = 0;
    while (position < limit || fill()) {
      if (afterReturn && skipRestOfLineEnd()) {
        continue;
      }
      int from = position;
      while (position < limit && buffer[position] != '\n' && buffer[position] != '\r') {
        bits |= buffer[position++];
      }
      line.append(buffer, from, position - from);
      if (line.length() > MAX_LINE) {
        throw new BadInputException(
            "%s:%s: the line is longer than the limit of %s characters. Check that this is a text file with line breaks."
                .formatted(name, number + 1, MAX_LINE));
      }
      if (position < limit) {
        afterReturn = buffer[position++] == '\r';
        return finish(bits);
      }
    }
    // DOS ends a file with Ctrl-Z, and a logger that loses power leaves zeros.
    int end = line.length();
    while (end > 0 && (line.charAt(end - 1) == END_OF_FILE_MARK || line.charAt(end - 1) == 0)) {
      end--;
    }
    line.setLength(end);
    return end == 0 ? null : finish(bits);
  }

  /** Returns the number of the last line, from 1. */
  public long number() {
    return number;
  }

  /** Returns the bytes of the last line, if its code page had to be assumed. */
  public Optional<byte[]> legacyBytes() {
    return Optional.ofNullable(legacyBytes);
  }

  /** Takes the LF of CR LF, also in the CR CR LF that a doubled conversion leaves. */
  private boolean skipRestOfLineEnd() {
    afterReturn = false;
    if (buffer[position] == '\r' && position + 1 < limit && buffer[position + 1] == '\n') {
      position++;
    }
    if (buffer[position] == '\n') {
      position++;
      return true;
    }
    return false;
  }

  private boolean fill() {
    try {
      // The spare place keeps a CR together with the LF after it.
      position = 0;
      limit = Math.max(0, reader.read(buffer, 0, buffer.length - 1));
      if (limit > 0 && buffer[limit - 1] == '\r' && reader.ready()) {
        limit += Math.max(0, reader.read(buffer, limit, 1));
      }
      return limit > 0;
    } catch (IOException e) {
      throw FileFailure.reading(name, e);
    }
  }

  private String finish(int bits) {
    number++;
    legacyBytes = null;
    String text = line.toString();
    if (bits < 0x80) {
      return text;
    }
    if (undeclared) {
      byte[] bytes = text.getBytes(ISO_8859_1);
      text = new String(bytes, UTF_8);
      if (!Arrays.equals(text.getBytes(UTF_8), bytes)) {
        legacyBytes = bytes;
        text = new String(bytes, WESTERN);
      }
    }
    int start = 0;
    while (start < text.length() && text.charAt(start) == BYTE_ORDER_MARK) {
      start++;
    }
    return text.substring(start);
  }
}
