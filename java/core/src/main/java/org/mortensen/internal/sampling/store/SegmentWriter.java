package org.mortensen.internal.sampling.store;

import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.UUID;
import org.jspecify.annotations.Nullable;
import org.mortensen.internal.support.files.AtomicFiles;
import org.mortensen.internal.support.files.FileFailure;

/**
 * Appends samples to a file that no other process writes, so a shared file system needs no locks.
 * Each sample goes to the operating system at once, and so outlives the process however that ends.
 */
final class SegmentWriter {
  static final String SUFFIX = ".samples";

  private static final long NANOS_BETWEEN_SYNCS = 5_000_000_000L;

  private final Path folder;
  private final Path file;
  private final SegmentFormat format;
  // Unlike a channel, this file stays usable when a cancellation interrupts the writing thread.
  private @Nullable RandomAccessFile open;
  private long length;
  private long syncedAt = System.nanoTime();

  SegmentWriter(Path folder, SegmentFormat format) {
    this.folder = folder;
    this.format = format;
    file = folder.resolve(UUID.randomUUID() + SUFFIX);
  }

  Path file() {
    return file;
  }

  synchronized void append(SegmentFormat.Entry entry) {
    try {
      RandomAccessFile out = open == null ? open() : open;
      write(out, format.encode(entry));
      if (System.nanoTime() - syncedAt > NANOS_BETWEEN_SYNCS) {
        sync(out);
      }
    } catch (IOException e) {
      throw FileFailure.writing(folder, e);
    }
  }

  /** Forces what was appended to the disk, and closes the file until the next sample. */
  synchronized void settle() {
    try (RandomAccessFile out = open) {
      open = null;
      if (out != null && length > SegmentFormat.HEADER_BYTES) {
        sync(out);
      } else if (out != null) {
        length = 0;
        Files.delete(file);
      }
    } catch (IOException e) {
      throw FileFailure.writing(folder, e);
    }
  }

  private RandomAccessFile open() throws IOException {
    AtomicFiles.createFolder(folder);
    if (!Files.exists(file)) {
      Files.createFile(file);
      length = 0;
    }
    RandomAccessFile out = new RandomAccessFile(file.toFile(), "rw");
    open = out;
    return out;
  }

  /** Writes all of the bytes or, on a full disk, none. */
  private void write(RandomAccessFile out, byte[] bytes) throws IOException {
    try {
      out.seek(length);
      if (length == 0) {
        out.write(format.header(SegmentFormat.HEADER_BYTES));
      }
      out.write(bytes);
      length = out.getFilePointer();
    } catch (IOException e) {
      out.setLength(length);
      throw e;
    }
  }

  /** The header states a length only once that much is on the disk. */
  private void sync(RandomAccessFile out) throws IOException {
    out.getFD().sync();
    out.seek(0);
    out.write(format.header(length));
    syncedAt = System.nanoTime();
  }
}
