package org.mortensen.internal.report.image;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.junit.jupiter.api.Assumptions.abort;

import java.awt.Rectangle;
import java.awt.image.BufferedImage;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import javax.imageio.ImageIO;
import javax.xml.parsers.DocumentBuilderFactory;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.mortensen.internal.report.Report;
import org.mortensen.internal.report.Runs;
import org.mortensen.internal.report.figure.Axis;
import org.mortensen.internal.report.figure.Figure;
import org.mortensen.internal.report.figure.Ink;
import org.mortensen.internal.report.figure.LevelSets;
import org.mortensen.internal.report.figure.Mark;
import org.mortensen.internal.report.figure.Panel;
import org.mortensen.internal.report.figure.Pen;
import org.mortensen.run.BadInputException;
import org.w3c.dom.Document;

class ImagesTest {
  private static final Axis X = Axis.linear("x");
  private static final Pen PEN = Pen.solid(Ink.RED);

  @BeforeAll
  static void needsFonts() {
    try {
      Images.requireFonts();
    } catch (BadInputException e) {
      abort(e.getMessage());
    }
  }

  @Test
  void everyFigureOfAReportBecomesValidSvgAndPng() throws Exception {
    List<Figure> figures = Report.of("a", Runs.withMarkup().build()).figures();
    Map<String, byte[]> files = Images.render(figures);
    assertThat(files).hasSize(10);
    DocumentBuilderFactory xml = DocumentBuilderFactory.newDefaultInstance();
    xml.setFeature("http://apache.org/xml/features/nonvalidating/load-external-dtd", false);
    for (Figure figure : figures) {
      Document svg =
          xml.newDocumentBuilder()
              .parse(new ByteArrayInputStream(files.get(figure.name() + ".svg")));
      assertThat(svg.getElementsByTagName("path").getLength()).isGreaterThan(5);
      assertThat(svg.getElementsByTagName("img").getLength()).isZero();
      assertThat(inked(files.get(figure.name() + ".png"), Ink.BLUE).width).isGreaterThan(200);
    }
  }

  @Test
  void equalAspectKeepsACircleRound() throws IOException {
    Mark circle = LevelSets.ellipse("", new double[2], new double[][] {{1, 0}, {0, 1}}, 1, PEN);
    Rectangle drawn = draw(Panel.of("", X, X, List.of(circle)).withEqualAspect());
    assertThat(drawn.width).isGreaterThan(500).isCloseTo(drawn.height, within(3));
  }

  @Test
  void aLogAxisSpacesDecadesEvenlyAndSkipsZero() throws IOException {
    double[] x = {1, 2, 3, 4};
    Mark upper = new Mark.Line("", x, new double[] {1e-3, 1e-2, 1e-1, 0}, PEN);
    Mark lower = new Mark.Line("", x, new double[] {1e-9, 1e-7, 1e-5, -1}, Pen.solid(Ink.GREEN));
    byte[] png = png(Panel.of("", X, Axis.log("y"), List.of(upper, lower)));
    assertThat(inked(png, Ink.GREEN).height).isCloseTo(2 * inked(png, Ink.RED).height, within(8));
  }

  @ParameterizedTest
  @CsvSource({"0, 0", "5, 5", "1e-40, 3e-40", "-1e30, 1e30", "1.7e9, 1700000000.001"})
  @Timeout(30)
  void anyRangeOfValuesIsDrawn(double first, double second) throws IOException {
    Mark line = new Mark.Line("", new double[] {0, 1}, new double[] {first, second}, PEN);
    Rectangle drawn = draw(Panel.of("", X, X, List.of(line)));
    assertThat(drawn.width).isGreaterThan(500);
    assertThat(drawn.height > 400).isEqualTo(first != second);
  }

  @Test
  void manyPanelsGoOnInFurtherFiles() {
    List<Panel> panels = Collections.nCopies(13, Panel.of("empty", X, X, List.of()));
    assertThat(Images.render(List.of(Figure.of("a", "", panels))).keySet())
        .containsExactly("a.svg", "a.png", "a-2.svg", "a-2.png");
  }

  @ParameterizedTest
  @CsvSource({
    "10, 1900, 1900",
    "0.15, 0.6000000000000001, 0.6",
    "0.5, -1e-17, 0.0",
    "2e-13, 4e-13, 4e−13"
  })
  void ticksAreLabelledToTheirStep(double step, double value, String label) {
    assertThat(new DecimalTicks().getCeilingTickUnit(step).valueToString(value)).isEqualTo(label);
  }

  private static Rectangle draw(Panel panel) throws IOException {
    return inked(png(panel), Ink.RED);
  }

  private static byte[] png(Panel panel) {
    return Images.render(List.of(Figure.of("a", "", List.of(panel)))).get("a.png");
  }

  /** Returns the box around the pixels of one colour. */
  private static Rectangle inked(byte[] png, Ink ink) throws IOException {
    BufferedImage image = ImageIO.read(new ByteArrayInputStream(png));
    Rectangle box = new Rectangle(0, 0, -1, -1);
    for (int y = 0; y < image.getHeight(); y++) {
      for (int x = 0; x < image.getWidth(); x++) {
        if ((image.getRGB(x, y) & 0xffffff) == ink.rgb()) {
          box.add(x, y);
        }
      }
    }
    return box;
  }
}
