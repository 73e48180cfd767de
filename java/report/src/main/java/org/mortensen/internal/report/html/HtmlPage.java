package org.mortensen.internal.report.html;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.Base64;
import java.util.List;
import java.util.Locale;
import org.mortensen.internal.report.figure.Figure;

/**
 * The page. Its content security policy allows its own script and style, by their hashes, and
 * nothing else: no request leaves it, and markup that got in would not run.
 */
public final class HtmlPage {
  private static final String UPLOT = "/META-INF/resources/webjars/uplot/1.6.30/";

  private final StringBuilder html = new StringBuilder();

  private HtmlPage() {}

  /** Writes the page in UTF-8, and leaves the stream open. */
  public static void write(
      String title, Verdict verdict, List<Figure> figures, TextTable table, OutputStream out)
      throws IOException {
    String script = resources(UPLOT + "dist/uPlot.iife.min.js", "marks.js", "chart.js", "page.js");
    HtmlPage page = new HtmlPage();
    page.head(title, script, resources(UPLOT + "dist/uPlot.min.css", "page.css"));
    page.html.append("<body>\n<header><p>Mortensen estimate</p>");
    page.element("h1", title).append("</header>\n<main>\n");
    page.verdict(verdict);
    page.contents(figures, table);
    for (Figure figure : figures) {
      page.section(figure.name(), figure.panels().size() == 1, figure.title(), figure.caption());
      page.html.append("</section>\n");
    }
    page.table(table);
    page.html.append("</main>\n");
    page.footer();
    page.html.append("<script type=\"application/json\" id=\"plot-data\">");
    page.html.append(PlotData.json(figures)).append("</script>\n<script>");
    page.html.append(script).append("</script>\n</body>\n</html>\n");
    out.write(page.html.toString().getBytes(StandardCharsets.UTF_8));
  }

  private void head(String title, String script, String style) {
    html.append("<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n")
        .append("<meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; ")
        .append("base-uri 'none'; form-action 'none'; img-src data:; script-src 'sha256-")
        .append(hash(script))
        .append("'; style-src 'sha256-")
        .append(hash(style))
        .append("'\">\n<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n")
        .append("<link rel=\"icon\" href=\"data:,\">\n");
    element("title", title).append("\n<style>").append(style).append("</style>\n</head>\n");
  }

  private void verdict(Verdict verdict) {
    html.append("<section id=\"verdict\" class=\"");
    html.append(verdict.tone().name().toLowerCase(Locale.ROOT)).append("\">");
    element("h2", verdict.headline());
    elements("p", verdict.paragraphs());
    if (!verdict.warnings().isEmpty()) {
      html.append("<ul>");
      elements("li", verdict.warnings()).append("</ul>");
    }
    html.append("<dl>");
    for (Verdict.Fact fact : verdict.facts()) {
      html.append("<div>");
      element("dt", fact.name());
      element("dd", fact.value()).append("</div>");
    }
    html.append("</dl><noscript><p>The plots need JavaScript.</p></noscript></section>\n");
  }

  private void contents(List<Figure> figures, TextTable table) {
    html.append("<nav>");
    for (Figure figure : figures) {
      link(figure.name(), figure.title());
    }
    link("table", table.title());
    html.append("</nav>\n");
  }

  private void link(String anchor, String label) {
    html.append("<a href=\"#");
    text(anchor).append("\">");
    text(label).append("</a>");
  }

  private void section(String anchor, boolean narrow, String title, String caption) {
    html.append("<section id=\"");
    text(anchor).append(narrow ? "\" class=\"narrow\">" : "\">");
    element("h2", title);
    element("p", caption);
  }

  private void table(TextTable table) {
    section("table", true, table.title(), table.caption());
    html.append("<div class=\"scroll\"><table><thead><tr>");
    elements("th", table.header()).append("</tr></thead><tbody>\n");
    for (List<String> row : table.rows()) {
      html.append("<tr>");
      elements("td", row).append("</tr>\n");
    }
    html.append("</tbody></table></div></section>\n");
  }

  private void footer() throws IOException {
    html.append(
        "<footer><details><summary>Plots drawn with uPlot, under the MIT licence</summary>");
    element("pre", resources(UPLOT + "LICENSE")).append("</details></footer>\n");
  }

  private StringBuilder elements(String tag, List<String> contents) {
    for (String content : contents) {
      element(tag, content);
    }
    return html;
  }

  private StringBuilder element(String tag, String content) {
    html.append('<').append(tag).append('>');
    return text(content).append("</").append(tag).append('>');
  }

  private StringBuilder text(String content) {
    for (int k = 0; k < content.length(); k++) {
      char letter = content.charAt(k);
      switch (letter) {
        case '<' -> html.append("&lt;");
        case '>' -> html.append("&gt;");
        case '&' -> html.append("&amp;");
        case '"' -> html.append("&quot;");
        default -> html.append(letter);
      }
    }
    return html;
  }

  /** Joins resources, without the carriage returns that a browser drops before it hashes them. */
  private static String resources(String... names) throws IOException {
    StringBuilder joined = new StringBuilder();
    for (String name : names) {
      try (InputStream in = HtmlPage.class.getResourceAsStream(name)) {
        if (in == null) {
          throw new IllegalStateException("the installation lacks the resource " + name);
        }
        joined.append(new String(in.readAllBytes(), StandardCharsets.UTF_8)).append('\n');
      }
    }
    return joined.toString().replace("\r", "");
  }

  private static String hash(String source) {
    try {
      MessageDigest digest = MessageDigest.getInstance("SHA-256");
      return Base64.getEncoder()
          .encodeToString(digest.digest(source.getBytes(StandardCharsets.UTF_8)));
    } catch (NoSuchAlgorithmException e) {
      throw new IllegalStateException("every Java has SHA-256", e);
    }
  }
}
