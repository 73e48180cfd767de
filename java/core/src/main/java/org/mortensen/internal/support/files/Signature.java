package org.mortensen.internal.support.files;

import java.io.BufferedInputStream;
import java.io.IOException;
import java.nio.charset.Charset;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;
import org.mortensen.run.BadInputException;

/** What the first bytes of a file say about it. */
public final class Signature {
  private static final int LENGTH = 4;
  private static final String ZIP = "504b0304";
  private static final Map<String, String> NOT_TEXT =
      Map.of(
          ZIP,
          "a workbook or a ZIP archive",
          "d0cf11e0",
          "an .xls workbook or one with a password",
          "1f8b08",
          "compressed with gzip",
          "89484446",
          "an HDF5 file",
          "934e554d",
          "a NumPy array");

  /** A byte-order mark, or a first character from ASCII with the zeros that go with it. */
  private static final List<Map.Entry<Pattern, String>> ENCODINGS =
      List.of(
          Map.entry(Pattern.compile("fffe0000|(?!00)..000000"), "UTF-32LE"),
          Map.entry(Pattern.compile("0000feff|000000(?!00).."), "UTF-32BE"),
          Map.entry(Pattern.compile("fffe|(?!00)..00"), "UTF-16LE"),
          Map.entry(Pattern.compile("feff|00(?!00).."), "UTF-16BE"),
          Map.entry(Pattern.compile("efbbbf"), "UTF-8"));

  private Signature() {}

  /**
   * Says whether a ZIP archive, such as a workbook, begins here. It leaves the bytes in the stream.
   */
  public static boolean isZip(BufferedInputStream in) throws IOException {
    return HexFormat.of().formatHex(peek(in)).equals(ZIP);
  }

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
    return ENCODINGS.stream()
        .filter(sign -> sign.getKey().matcher(start).lookingAt())
        .findFirst()
        .map(sign -> Charset.forName(sign.getValue()));
  }

  /** Never waits for more than a header and one row, which take four bytes at least. */
  private static byte[] peek(BufferedInputStream in) throws IOException {
    in.mark(LENGTH);
    byte[] start = in.readNBytes(LENGTH);
    in.reset();
    return start;
  }
}
