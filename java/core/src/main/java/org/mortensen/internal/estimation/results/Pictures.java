package org.mortensen.internal.estimation.results;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.mortensen.internal.estimation.Estimation;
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

  /**
   * Stages the results, and beside them draws the pictures. If those cannot be drawn, the numbers
   * are still kept.
   */
  public void stage(String title, Estimation run, ResultFolder files, Consumer<String> warn) {
    Map<String, byte[]> drawn = new LinkedHashMap<>();
    List<Throwable> failures = new ArrayList<>();
    new Execution(threads, Progress.NONE)
        .forEach(
            any() ? 2 : 1,
            task -> {
              if (task == 0) {
                files.stage(run);
                return;
              }
              try {
                draw(Renderer.installed(), title, run, drawn);
              } catch (IOException | RuntimeException | OutOfMemoryError failure) {
                failures.add(failure);
              }
            });
    for (Throwable failure : failures) {
      warn.accept("The plots could not be drawn, so only the numbers are written: " + failure);
    }
    drawn.forEach((name, bytes) -> files.stage(name, out -> out.write(bytes)));
  }

  private void draw(Renderer renderer, String title, Estimation run, Map<String, byte[]> into)
      throws IOException {
    if (page) {
      into.put(ResultFolder.REPORT, renderer.page(title, run));
    }
    if (images) {
      renderer
          .images(title, run)
          .forEach((name, bytes) -> into.put(ResultFolder.FIGURES + "/" + name, bytes));
    }
  }
}
