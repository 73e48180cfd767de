package org.mortensen.internal.report;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.Map;
import org.mortensen.internal.estimation.Estimation;
import org.mortensen.internal.estimation.results.Renderer;
import org.mortensen.internal.report.image.Images;

/** Offers this module to the library, which finds it as a service. */
public final class ReportRenderer implements Renderer {
  @Override
  public byte[] page(String title, Estimation run) throws IOException {
    ByteArrayOutputStream html = new ByteArrayOutputStream();
    Report.of(title, run).writeHtml(html);
    return html.toByteArray();
  }

  @Override
  public Map<String, byte[]> images(String title, Estimation run) {
    return Images.render(Report.of(title, run).figures());
  }

  @Override
  public void requireFonts() {
    Images.requireFonts();
  }
}
