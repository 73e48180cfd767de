package org.mortensen.internal.support.files;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedOutputStream;
import java.io.BufferedWriter;
import java.io.FileOutputStream;
import java.io.FilterOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.OutputStreamWriter;
import java.io.UncheckedIOException;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.concurrent.ThreadLocalRandom;

/**
 * Replaces files so that a reader, or a crash, finds the old content or the new and never a part.
 *
 * <p>An instance is a set of files that belong together. Each is staged beside its target and
 * flushed to the disk; {@link #commit} then renames them all. Closing without a commit leaves every
 * target as it was. Missing folders are created, and a failure is a {@code BadInputException}.
 */
public final class AtomicFiles implements AutoCloseable {
  private static final int BUFFER = 1 << 16;

  private final Map<Path, Path> targetOfDraft = new LinkedHashMap<>();

  /** Writes the bytes of a file. It may close the stream, and need not. */
  @FunctionalInterface
  public interface Bytes {
    void writeTo(OutputStream out) throws IOException;
  }

  /** Writes the text of a file, which is stored as UTF-8. It may close the writer. */
  @FunctionalInterface
  public interface Text {
    void writeTo(Writer out) throws IOException;
  }

  /** Replaces one file. */
  public static void write(Path target, Bytes content) {
    try (AtomicFiles files = new AtomicFiles()) {
      files.stage(target, content);
      files.commit();
    }
  }

  /** Replaces one text file. */
  public static void writeText(Path target, Text content) {
    write(target, encoded(content));
  }

  /** Replaces one text file. */
  public static void writeString(Path target, String content) {
    writeText(target, out -> out.write(content));
  }

  /** Writes what {@code target} will hold after the commit. */
  public void stage(Path target, Bytes content) {
    try {
      Path file = Files.exists(target) ? target.toRealPath() : target.toAbsolutePath();
      if (Files.exists(file) && !Files.isRegularFile(file)) {
        throw new IOException(Files.isDirectory(file) ? "Is a directory" : "Not a regular file");
      }
      createFolder(file.resolveSibling(""));
      String unique = Long.toHexString(ThreadLocalRandom.current().nextLong());
      Path draft = Files.createFile(file.resolveSibling(".mortensen-" + unique + ".tmp"));
      targetOfDraft.put(draft, file);
      // Unlike a channel, this stream is not closed by an interrupt of the writing thread.
      try (FileOutputStream disk = new FileOutputStream(draft.toFile())) {
        OutputStream out = new KeptOpen(new BufferedOutputStream(disk, BUFFER));
        content.writeTo(out);
        out.flush();
        disk.getFD().sync();
      }
    } catch (IOException e) {
      throw FileFailure.writing(target, e);
    } catch (UncheckedIOException e) {
      throw FileFailure.writing(target, new IOException(String.valueOf(e.getCause()), e));
    }
  }

  /** Writes the text that {@code target} will hold after the commit. */
  public void stageText(Path target, Text content) {
    stage(target, encoded(content));
  }

  /** Puts every staged file in its place, in the order of staging. */
  public void commit() {
    targetOfDraft.forEach(
        (draft, target) -> {
          try {
            Files.move(draft, target, StandardCopyOption.ATOMIC_MOVE);
          } catch (IOException e) {
            throw FileFailure.writing(target, e);
          }
        });
    targetOfDraft.clear();
  }

  /** Discards what was staged and not committed. */
  @Override
  public void close() {
    targetOfDraft.keySet().removeIf(draft -> draft.toFile().delete());
  }

  /** Creates a folder and its parents, unless it is there or is a link to a folder. */
  public static void createFolder(Path folder) throws IOException {
    if (!Files.isDirectory(folder)) {
      Files.createDirectories(folder);
    }
  }

  private static Bytes encoded(Text content) {
    return out -> {
      try (Writer writer = new BufferedWriter(new OutputStreamWriter(out, UTF_8), BUFFER)) {
        content.writeTo(writer);
      }
    };
  }

  /** Outlives the content's own close, so that the file can still be synchronised. */
  private static final class KeptOpen extends FilterOutputStream {
    KeptOpen(OutputStream out) {
      super(out);
    }

    @Override
    public void write(byte[] bytes, int offset, int length) throws IOException {
      out.write(bytes, offset, length);
    }

    @Override
    public void close() throws IOException {
      flush();
    }
  }
}
