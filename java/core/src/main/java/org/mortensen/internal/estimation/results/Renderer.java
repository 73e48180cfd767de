package org.mortensen.internal.estimation.results;

import java.io.IOException;
import java.util.Map;
import java.util.ServiceLoader;
import org.mortensen.internal.estimation.Estimation;
import org.mortensen.run.BadInputException;

/** Draws a run. The optional report module registers one as a service. */
public interface Renderer {
  /** Returns the renderer on the class path, or says how to get one. */
  static Renderer installed() {
    return ServiceLoader.load(Renderer.class, Renderer.class.getClassLoader())
        .findFirst()
        .orElseThrow(
            () ->
                new BadInputException(
                    "the report and the figures need their module on the class path. Add the artifact org.mortensen:mortensen-report"));
  }

  /** Returns the HTML page, in UTF-8. */
  byte[] page(String title, Estimation run) throws IOException;

  /** Returns the page's plots as image files, by name. */
  Map<String, byte[]> images(String title, Estimation run);

  /** Fails if this Java cannot draw images. */
  void requireFonts();
}
