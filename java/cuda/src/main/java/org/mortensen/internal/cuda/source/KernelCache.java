package org.mortensen.internal.cuda.source;

import java.io.File;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import org.mortensen.internal.cuda.vendor.CacheFolder;
import org.mortensen.internal.cuda.vendor.Nvrtc;

/**
 * Compiled kernels on disk. An entry is KEY.bin, the image followed by its SHA-256, and KEY.cu, the
 * source for profilers and bug reports. A damaged entry is compiled again, and a folder that cannot
 * be written only costs time.
 */
public final class KernelCache {
  private static final int DIGEST_BYTES = 32;
  private static final long KEPT_MILLIS = TimeUnit.DAYS.toMillis(30);

  private final Path folder;

  public KernelCache(Path folder) {
    this.folder = folder;
  }

  /** Returns the image of a source for a compute capability, through the user's cache. */
  public static synchronized byte[] compile(String source, int capability) {
    Supplier<byte[]> compiler = () -> Nvrtc.compile(source, capability).image();
    String target = "NVRTC " + Nvrtc.version() + " for " + capability;
    return CacheFolder.of("kernels")
        .map(folder -> new KernelCache(folder).image(source, target, compiler))
        .orElseGet(compiler);
  }

  /**
   * Returns the stored image, or compiles and stores it.
   *
   * @param target all beside the source that determines the image
   */
  public byte[] image(String source, String target, Supplier<byte[]> compiler) {
    String key = HexFormat.of().formatHex(digest(bytes(target + "\n" + source)), 0, 16);
    return read(key).orElseGet(() -> store(key, source, compiler.get()));
  }

  private Optional<byte[]> read(String key) {
    try {
      byte[] entry = Files.readAllBytes(folder.resolve(key + ".bin"));
      int length = Math.max(0, entry.length - DIGEST_BYTES);
      byte[] image = Arrays.copyOf(entry, length);
      byte[] expected = Arrays.copyOfRange(entry, length, entry.length);
      return Arrays.equals(digest(image), expected) ? Optional.of(image) : Optional.empty();
    } catch (IOException e) {
      return Optional.empty();
    }
  }

  private byte[] store(String key, String source, byte[] image) {
    ByteBuffer entry = ByteBuffer.allocate(image.length + DIGEST_BYTES);
    dropOldEntries();
    if (CacheFolder.publish(folder.resolve(key + ".cu"), bytes(source))) {
      CacheFolder.publish(
          folder.resolve(key + ".bin"), entry.put(image).put(digest(image)).array());
    }
    return image;
  }

  private void dropOldEntries() {
    long oldest = System.currentTimeMillis() - KEPT_MILLIS;
    File[] stale = folder.toFile().listFiles(file -> file.lastModified() < oldest);
    for (File file : stale == null ? new File[0] : stale) {
      var unused = file.delete();
    }
  }

  private static byte[] bytes(String text) {
    return text.getBytes(StandardCharsets.UTF_8);
  }

  private static byte[] digest(byte[] content) {
    try {
      return MessageDigest.getInstance("SHA-256").digest(content);
    } catch (NoSuchAlgorithmException e) {
      throw new IllegalStateException("every JDK has SHA-256", e);
    }
  }
}
