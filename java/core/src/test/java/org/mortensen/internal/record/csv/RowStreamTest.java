package org.mortensen.internal.record.csv;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.ByteArrayInputStream;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.charset.Charset;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RowStreamTest {
  /** A pipe that fails the test where a real one would wait. */
  private static final class Pipe extends InputStream {
    private final Charset encoding;
    private ByteBuffer arrived = ByteBuffer.allocate(0);

    Pipe(String encoding) {
      this.encoding = Charset.forName(encoding);
    }

    void send(String text) {
      assertThat(arrived.hasRemaining()).isFalse();
      arrived = encoding.encode(text);
    }

    @Override
    public int read() {
      assertThat(arrived.hasRemaining()).as("the reader waits for more than it needs").isTrue();
      return arrived.get() & 0xff;
    }

    @Override
    public int read(byte[] into, int offset, int length) {
      into[offset] = (byte) read();
      int more = Math.min(length - 1, arrived.remaining());
      arrived.get(into, offset + 1, more);
      return 1 + more;
    }

    @Override
    public int available() {
      return arrived.remaining();
    }
  }

  @ParameterizedTest
  @CsvSource({"UTF-8,LF", "UTF-8,CRLF", "UTF-8,CR", "UTF-16LE,CRLF", "UTF-16,LF"})
  void aRowIsHandedOverAsSoonAsItsLineHasArrived(String encoding, String ending) {
    String end = ending.replace("CR", "\r").replace("LF", "\n");
    Pipe pipe = new Pipe(encoding);
    pipe.send("# rig 7" + end + "t;y" + end + "0;1,250" + end);
    RowStream rows = new RowStream(pipe, "standard input", Logs.layout("", "y"));
    assertThat(rows.next().orElseThrow().outputs()).containsExactly(1.25);
    for (int k = 1; k < 4; k++) {
      pipe.send(k + ";\"2,5\"" + end);
      RowStream.Row row = rows.next().orElseThrow();
      assertThat(row.time()).isEqualTo(k);
      assertThat(row.line()).isEqualTo(3 + k);
      assertThat(row.outputs()).containsExactly(2.5);
    }
  }

  @Test
  void aLongTablesRowIsHandedOverOnceItIsWholeOrOver() {
    Pipe pipe = new Pipe("UTF-8");
    pipe.send("t,tag,value\n0,a,1\n0,other,ok\n0,b,2\n");
    DataLayout layout = Logs.layout("names_from = 'tag'\nvalues_from = 'value'", "a", "b");
    RowStream rows = new RowStream(pipe, "standard input", layout);
    assertThat(rows.next().orElseThrow().outputs()).containsExactly(1, 2);
    pipe.send("1,b,3\n2,a,4\n");
    assertThat(rows.next().orElseThrow().outputs()).containsExactly(Double.NaN, 3);
    pipe.send("2,b,oops\n");
    assertThat(rows.next().orElseThrow().outputs()).containsExactly(4, Double.NaN);
    assertThatThrownBy(rows::next).hasMessageContaining("input:7: column 3");
  }

  @Test
  void aFaultOfTheClockIsKnownOneRowLater() {
    Pipe pipe = new Pipe("UTF-8");
    pipe.send("t,y\n0,1\n1,1\n2,1\n3,1\n4,1\n50,1\n6,1\n");
    RowStream rows = new RowStream(pipe, "standard input", Logs.layout("", "y"));
    for (int k = 0; k < 7; k++) {
      assertThat(rows.clockWarnings()).isEmpty();
      assertThat(rows.next()).isPresent();
    }
    assertThat(rows.clockWarnings()).singleElement().asString().startsWith("standard input:7:");
  }

  @Test
  void datesCountFromTheFirstRowAndNothingIsSorted() {
    RowStream rows = stream("t,y\n2024-01-02,1\n2024-01-01,\n", "time_unit = 'hour'");
    assertThat(rows.next().orElseThrow().time()).isZero();
    assertThat(rows.next().orElseThrow().time()).isEqualTo(-24);
    assertThat(rows.next()).isEmpty();
  }

  @Test
  void anAssumptionThatALaterRowContradictsIsReported() {
    RowStream rows = stream("t;y\n0;1.250\n1;2,5\n", "");
    assertThat(rows.next().orElseThrow().outputs()).containsExactly(1.25);
    assertThatThrownBy(rows::next)
        .hasMessageContainingAll("input:3: column 2", "line 2", "decimal =");
  }

  @Test
  void aWrongHeaderIsReportedWithoutWaitingForTheEnd() {
    Pipe pipe = new Pipe("UTF-8");
    pipe.send("t,z\n" + "0,1\n".repeat(30));
    assertThatThrownBy(() -> new RowStream(pipe, "standard input", Logs.layout("", "y")))
        .hasMessageContaining("input:1: there is no column \"y\"");
  }

  private static RowStream stream(String text, String data) {
    InputStream in = new ByteArrayInputStream(text.getBytes(UTF_8));
    return new RowStream(in, "standard input", Logs.layout(data, "y"));
  }
}
