package org.mortensen.internal.record.csv;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;

import java.nio.charset.Charset;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import org.mortensen.internal.record.Rows;

class RecordReaderPropertiesTest {
  private static final DataLayout LAYOUT = Logs.layout("", "Level µm", "b");

  @Property(seed = "1", tries = 300)
  void anyMixtureOfHabitsGivesTheNumbersThatWereWritten(@ForAll long seed) {
    Random random = new Random(seed);
    int size = 2 + random.nextInt(8);
    double[] times = new double[size];
    double[][] values = new double[size][];
    String delimiter = pick(random, ",", ", ", ";", "\t", "|", "   ");
    char mark = delimiter.contains(",") || random.nextBoolean() ? '.' : ',';
    String quote = pick(random, "", "\"");
    String trailing = pick(random, "", delimiter);
    List<String> lines = new ArrayList<>();
    for (int k = 0; k < size; k++) {
      times[k] = k + 0.5 * random.nextDouble();
      double b = k > 0 && random.nextInt(4) == 0 ? Double.NaN : random.nextInt(9000) / 8.0;
      values[k] = new double[] {random.nextGaussian() * Math.pow(10, random.nextInt(30) - 15), b};
      List<String> cells = new ArrayList<>();
      for (double number : new double[] {values[k][0], times[k], b}) {
        cells.add(quote + Double.toString(number).replace('.', mark) + quote);
      }
      lines.add(String.join(delimiter, cells) + trailing);
      lines.add(pick(random, "", "# a remark; 1, 2", "  "));
    }
    Collections.shuffle(lines, random);
    lines.add(
        0, String.join(delimiter, pick(random, "Level µm", "LEVEL µM"), "Time", "B") + trailing);
    lines.add(0, pick(random, "", "Trial 3, rig B", "% exported 2024-01-01"));
    String text = String.join(pick(random, "\n", "\r\n", "\r"), lines);
    Charset encoding = Charset.forName(pick(random, "UTF-8", "UTF-16", "UTF-16LE", "windows-1252"));

    Rows rows = Logs.read(text.getBytes(encoding), LAYOUT).rows();

    assertThat(rows.times()).containsExactly(times);
    for (int k = 0; k < size; k++) {
      assertThat(rows.outputs()[k]).containsExactly(values[k]);
    }
  }

  @Property(seed = "2", tries = 500)
  void debrisGivesARecordOrAMessage(@ForAll("debris") String text) {
    assertThatCode(() -> RecordReaderFuzzer.fuzzerTestOneInput(text.getBytes(UTF_8)))
        .doesNotThrowAnyException();
  }

  @Provide
  Arbitrary<String> debris() {
    Arbitrary<String> rest =
        Arbitraries.of(
                ",",
                ",",
                ";",
                " ",
                "\t",
                "\n",
                "\n",
                "\r",
                "\"",
                "#",
                "0",
                "1",
                "2.5",
                "1,234",
                "-",
                "1e308",
                "NA",
                "y",
                "t",
                "2024-01-31",
                "1/2/2024",
                "12:30",
                "1700000000",
                "a",
                "b",
                "2025-10-26 02:30",
                "2025-03-30 02:30",
                "25:00:10",
                "\0")
            .list()
            .ofMaxSize(30)
            .map(pieces -> String.join("", pieces));
    return Arbitraries.of("", "t,y\n", "t y u\n0 1 2\n", "t;y;°C;u\n")
        .flatMap(header -> rest.map(header::concat));
  }

  private static String pick(Random random, String... choices) {
    return choices[random.nextInt(choices.length)];
  }
}
