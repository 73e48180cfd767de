package org.mortensen.internal.estimation.results;

import java.io.IOException;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import org.mortensen.internal.estimation.Estimation;
import org.mortensen.internal.support.execution.Aside;
import org.mortensen.internal.support.execution.Execution;
import org.mortensen.run.Progress;

/**
 * Which pictures of a run are wanted: the HTML page, and its plots as image files.
 *
 * @param threads how many the run may use
 */
public record Pictures(boolean page, boolean images, int threads) {

  /** Returns whether any are wanted. */
  public boolean any() {
    return page || images;
  }

  /** Fails now if the pictures could not be drawn later. */
  public void requireDrawable() {
    if (any()) {
      Renderer renderer = Renderer.installed();
      if (images) {
        renderer.requireFonts();
      }
    }
  }

  /** Fails now if the results, with the pictures, could not be written later. */
  public void requireWritable(Path folder) {
    ResultFolder.requireWritable(folder);
    if (images) {
      ResultFolder.requireWritable(folder.resolve(ResultFolder.FIGURES));
    }
  }

  /** The files by name, and a warning if not all could be drawn. */
  public record Drawn(Map<String, byte[]> files, Optional<String> warning) {}

  /** Starts to draw them, so that the tables can be written meanwhile. */
  public Aside<Drawn> drawing(String title, Estimation run) {
    return new Aside<>(new Execution(any() ? threads : 1, Progress.NONE), own -> draw(title, run));
  }

  private Drawn draw(String title, Estimation run) {
    Map<String, byte[]> files = new LinkedHashMap<>();
    try {
      if (page) {
        files.put(ResultFolder.REPORT, Renderer.installed().page(title, run));
      }
      if (images) {
        Renderer.installed()
            .images(title, run)
            .forEach((name, bytes) -> files.put(ResultFolder.FIGURES + "/" + name, bytes));
      }
      return new Drawn(files, Optional.empty());
    } catch (IOException | RuntimeException | OutOfMemoryError failure) {
      return new Drawn(
          files,
          Optional.of("The plots could not be drawn, so only the numbers are written: " + failure));
    }
  }
}
