package org.mortensen.internal.support.files;

import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import org.apache.commons.io.input.BoundedInputStream;
import org.mortensen.run.BadInputException;

/** Opens text files of a bounded size. A failure is a {@link BadInputException}. */
public final class TextFiles {
  private TextFiles() {}

  /** Returns a file's text, decoded as by {@link TextLines}, with each line ended by LF. */
  public static String read(Path file, long maxBytes) {
    try (InputStream in = open(file, maxBytes, "Check that it is the right file.")) {
      TextLines lines = new TextLines(in, file.toString(), Optional.empty());
      StringBuilder text = new StringBuilder();
      for (String line = lines.next(); line != null; line = lines.next()) {
        text.append(line).append('\n');
      }
      return text.toString();
    } catch (IOException e) {
      throw FileFailure.reading(file, e);
    }
  }

  /** Opens a file, and refuses it past the limit: at once, or when a pipe gets that far. */
  public static InputStream open(Path file, long maxBytes, String remedy) {
    String refusal =
        "%s: the file is larger than the limit of %s MiB. %s"
            .formatted(file, Math.max(1, maxBytes >> 20), remedy);
    try {
      if (Files.isDirectory(file)) {
        throw new IOException("Is a directory");
      }
      if (Files.size(file) > maxBytes) {
        throw new BadInputException(refusal);
      }
      // A channel's stream fails when asked how much of a pipe is available.
      boolean pipe = !Files.isRegularFile(file);
      return BoundedInputStream.builder()
          .setInputStream(pipe ? new FileInputStream(file.toFile()) : Files.newInputStream(file))
          .setMaxCount(maxBytes + 1)
          .setOnMaxCount(
              (max, count) -> {
                throw new BadInputException(refusal);
              })
          .get();
    } catch (IOException e) {
      throw FileFailure.reading(file, e);
    }
  }
}
