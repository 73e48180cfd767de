package org.mortensen.internal.files;

import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;

import java.io.BufferedInputStream;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.util.HexFormat;
import java.util.Map;
import java.util.Optional;
import org.mortensen.run.BadInputException;

/** What the first bytes of a file say about it. */
final class Signature {
  private static final int LENGTH = 4;
  private static final Map<String, String> NOT_TEXT =
      Map.of(
          "504b0304", "a workbook or a ZIP archive",
          "d0cf11e0", "an Excel workbook",
          "1f8b08", "compressed with gzip",
          "89484446", "an HDF5 file",
          "934e554d", "a NumPy array");

  private Signature() {}

  /** Returns the encoding that the first bytes show, and leaves them in the stream. */
  static Optional<Charset> encoding(BufferedInputStream in, String name) throws IOException {
    String start = HexFormat.of().formatHex(peek(in));
    NOT_TEXT.forEach(
        (magic, kind) -> {
          if (start.startsWith(magic)) {
            throw new BadInputException(
                name
                    + ": the file is "
                    + kind
                    + ", not text. Unpack it, or save it as text (CSV).");
          }
        });
    if (start.matches("fffe0000|(?!00)..000000")) {
      return Optional.of(Charset.forName("UTF-32LE"));
    }
    if (start.matches("0000feff|000000(?!00)..")) {
      return Optional.of(Charset.forName("UTF-32BE"));
    }
    if (start.matches("fffe.*|(?!00)..00.*")) {
      return Optional.of(UTF_16LE);
    }
    if (start.matches("feff.*|00(?!00)...*")) {
      return Optional.of(UTF_16BE);
    }
    return start.startsWith("efbbbf") ? Optional.of(StandardCharsets.UTF_8) : Optional.empty();
  }

  /** Never waits for more than a header and one row, which take four bytes at least. */
  private static byte[] peek(BufferedInputStream in) throws IOException {
    in.mark(LENGTH);
    byte[] start = in.readNBytes(LENGTH);
    in.reset();
    return start;
  }
}
