package org.mortensen.internal.estimation.results;

import java.io.IOException;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.Consumer;
import org.mortensen.internal.estimation.Estimation;

/** Which pictures of a run are wanted: the HTML page, and its plots as image files. */
public record Pictures(boolean page, boolean images) {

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

  /** Adds the pictures to the results. If they cannot be drawn, the numbers are still kept. */
  public void stage(String title, Estimation run, ResultFolder files, Consumer<String> warn) {
    Map<String, byte[]> drawn = new LinkedHashMap<>();
    try {
      if (any()) {
        draw(Renderer.installed(), title, run, drawn);
      }
    } catch (IOException | RuntimeException | OutOfMemoryError failure) {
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
