package org.mortensen.internal.cuda.source;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Joins a file of native-kernels/ and all that it includes into one self-contained text. */
public final class KernelSource {
  private static final Pattern INCLUDE = Pattern.compile("#include \"([\\w./]+)\".*");

  private final Map<String, String> generated;
  private final Set<String> included = new HashSet<>();
  private final StringBuilder text = new StringBuilder();

  private KernelSource(Map<String, String> generated) {
    this.generated = generated;
  }

  /**
   * Returns the text of a file, with each header in place of its first include.
   *
   * @param generated the headers that are not packaged, by name
   */
  public static String of(String file, Map<String, String> generated) {
    KernelSource source = new KernelSource(generated);
    source.append(file);
    return source.text.toString();
  }

  private void append(String file) {
    if (!included.add(file)) {
      return;
    }
    String content = generated.get(file);
    for (String line : (content == null ? packaged(file) : content).lines().toList()) {
      Matcher include = INCLUDE.matcher(line);
      if (include.matches()) {
        append(include.group(1));
      } else if (!line.equals("#pragma once")) {
        text.append(line).append('\n');
      }
    }
  }

  private static String packaged(String file) {
    try (InputStream in = KernelSource.class.getResourceAsStream("/native-kernels/" + file)) {
      if (in == null) {
        throw new IllegalStateException("native-kernels/" + file + " is not packaged");
      }
      return new String(in.readAllBytes(), StandardCharsets.UTF_8);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
