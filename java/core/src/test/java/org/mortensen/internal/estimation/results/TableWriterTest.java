package org.mortensen.internal.estimation.results;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.StringWriter;
import java.util.List;
import net.jqwik.api.Example;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;

class TableWriterTest {
  @Property(seed = "1")
  void everyDoubleReadsBackAsItself(@ForAll long bits) throws IOException {
    double value = Double.longBitsToDouble(bits);
    StringWriter out = new StringWriter();
    new TableWriter(out, List.of("x")).numbers(value).endRow();
    assertThat(Double.valueOf(out.toString().substring(2).strip())).isEqualByComparingTo(value);
  }

  @Example
  void noHeaderStartsAFormulaWhateverTheSeparator() throws IOException {
    StringWriter out = new StringWriter();
    List<String> names = List.of("=1+1", "-x", " @a", "a;+b", "a\t=b", "a,\"b\"", "d2V(x[1];y)");
    var unused = new TableWriter(out, names);
    assertThat(out.toString())
        .isEqualTo("'=1+1,'-x,\" '@a\",a;'+b,a\t'=b,\"a,\"\"b\"\"\",d2V(x[1];y)\n");
  }
}
