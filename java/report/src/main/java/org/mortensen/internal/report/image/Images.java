package org.mortensen.internal.report.image;

import java.awt.Dimension;
import java.awt.Font;
import java.awt.Graphics2D;
import java.awt.font.FontRenderContext;
import java.awt.font.TextLayout;
import java.awt.image.BufferedImage;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import javax.imageio.ImageIO;
import javax.imageio.stream.MemoryCacheImageOutputStream;
import javax.xml.parsers.DocumentBuilderFactory;
import javax.xml.parsers.ParserConfigurationException;
import org.apache.batik.svggen.SVGGeneratorContext;
import org.apache.batik.svggen.SVGGraphics2D;
import org.mortensen.internal.report.figure.Figure;
import org.mortensen.internal.report.figure.Panel;
import org.mortensen.run.BadInputException;
import org.w3c.dom.Document;
import org.w3c.dom.Element;

/** Figures as the contents of SVG and PNG files. They show their panels' titles, not their own. */
public final class Images {
  private static final int PANELS_PER_FILE = 12;
  private static final int PNG_SCALE = 2;

  private Images() {}

  /**
   * Returns NAME.svg and NAME.png for each figure, by file name. A figure of more than 12 panels
   * goes on in NAME-2, NAME-3 and so forth.
   *
   * @throws BadInputException if this Java cannot draw text
   */
  public static Map<String, byte[]> render(List<Figure> figures) {
    requireFonts();
    Map<String, byte[]> files = new LinkedHashMap<>();
    for (Figure figure : figures) {
      List<Panel> panels = figure.panels();
      for (int first = 0; first < panels.size(); first += PANELS_PER_FILE) {
        String stem = figure.name() + (first == 0 ? "" : "-" + (1 + first / PANELS_PER_FILE));
        int end = Math.min(panels.size(), first + PANELS_PER_FILE);
        Sheet sheet = new Sheet(panels.subList(first, end), figure.columns());
        try {
          files.put(stem + ".svg", svg(sheet));
          files.put(stem + ".png", png(sheet));
        } catch (IOException e) {
          throw new UncheckedIOException("cannot draw " + stem + " in memory", e);
        }
      }
    }
    return files;
  }

  /**
   * Checks that figures can be drawn, so that a command can refuse before it starts long work.
   *
   * @throws BadInputException if this Java cannot draw text
   */
  public static void requireFonts() {
    if (System.getProperty("java.awt.headless") == null) {
      System.setProperty("java.awt.headless", "true");
    }
    try {
      Font font = new Font(Font.SANS_SERIF, Font.PLAIN, 12);
      if (new TextLayout("x", font, new FontRenderContext(null, true, true)).getAdvance() <= 0) {
        throw new IllegalStateException("the font has no letters");
      }
    } catch (RuntimeException | LinkageError | InternalError e) {
      throw new BadInputException(
          "cannot draw SVG or PNG figures: this Java finds no fonts. Install a font and the font"
              + " libraries (Debian or Ubuntu: apt-get install fontconfig libharfbuzz0b"
              + " fonts-dejavu-core), or run without figures; report.html needs no fonts",
          e);
    }
  }

  private static byte[] png(Sheet sheet) throws IOException {
    Dimension size = sheet.size();
    BufferedImage image =
        new BufferedImage(
            PNG_SCALE * size.width, PNG_SCALE * size.height, BufferedImage.TYPE_INT_RGB);
    Graphics2D graphics = image.createGraphics();
    graphics.scale(PNG_SCALE, PNG_SCALE);
    sheet.draw(graphics);
    graphics.dispose();
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (MemoryCacheImageOutputStream stream = new MemoryCacheImageOutputStream(bytes)) {
      ImageIO.write(image, "png", stream);
    }
    return bytes.toByteArray();
  }

  /** Text becomes outlines, so the file looks the same whatever fonts its reader has. */
  private static byte[] svg(Sheet sheet) throws IOException {
    SVGGeneratorContext context = SVGGeneratorContext.createDefault(emptyDocument());
    context.setComment("Drawn by Mortensen");
    context.setPrecision(2);
    SVGGraphics2D graphics = new SVGGraphics2D(context, true);
    Dimension size = sheet.size();
    graphics.setSVGCanvasSize(size);
    sheet.draw(graphics);
    Element root = graphics.getRoot();
    root.setAttribute("viewBox", "0 0 " + size.width + " " + size.height);
    StringWriter text = new StringWriter();
    graphics.stream(root, text, false, false);
    return text.toString().getBytes(StandardCharsets.UTF_8);
  }

  private static Document emptyDocument() {
    try {
      return DocumentBuilderFactory.newDefaultInstance().newDocumentBuilder().newDocument();
    } catch (ParserConfigurationException e) {
      throw new IllegalStateException("the JDK's XML builder refuses its defaults", e);
    }
  }
}
