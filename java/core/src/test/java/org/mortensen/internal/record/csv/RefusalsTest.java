package org.mortensen.internal.record.csv;

import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.mortensen.internal.support.files.TextLines;
import org.mortensen.run.BadInputException;

/** What is wrong or ambiguous gets a message with its place, its cause and its remedy. */
class RefusalsTest {
  private static final String DAYS = "time_unit = 'day'";

  static Stream<Arguments> faults() {
    return Stream.of(
        arguments("", "", "csv:1: the file is empty", "header"),
        arguments("t,level\n", "", "csv:1: no rows", "header"),
        arguments("0,1\n1,2\n", "", "csv:1: no line names the columns", "columns ="),
        arguments("Title\nt,levle\n0,1\n", "", "csv:2: there is no column \"level\"", "'levle'?"),
        arguments("when,level\n0,1\n", "", "csv:1: there is no column \"time\"", "step"),
        arguments("t,level,level\n0,1,2\n", "", "csv:1: columns 2 and 3", "columns ="),
        arguments("t,level\n0,1\n1,2 V\n", "", "csv:3: column 2 (\"level\"): \"2 V\"", "missing ="),
        arguments("t,level\n0,1f\n", "", "csv:2: column 2", "not a finite number"),
        arguments("t,level\n0,1e999\n", "", "csv:2: column 2", "not a finite number"),
        arguments("t,level\n0,1\n,2\n", "", "csv:3: column 1", "without a time"),
        arguments("t,level\n0,1,5\n", "", "csv:2: column 3: the row has 3 cells", "semicolons"),
        arguments("t level x\n0 1 2\n1 2\n", "", "csv:3: the row has 2 cells", "NaN"),
        arguments("t,level\n0,1\n1,\"2\n2,3\n", "", "csv:3: a quotation mark", "Add or remove"),
        arguments("t,level\n0,1\nlevel,t\n2,3\n", "", "csv:3: this header orders", "one order"),
        arguments("t,level\n0,\"1,120\"\n", "", "csv:2: column 2", "decimal ="),
        arguments("t;level\n0;1.120\n1;963\n", "", "csv:2: column 2", "decimal ="),
        arguments("t;level\n0;1,5\n1;1.250\n", "", "csv:3: column 2", "decimal ="),
        arguments("t;level\n0;1,5\n", "decimal = '.'", "csv:2: column 2", "does not fit decimal"),
        arguments("level\n1\n\n2\n", "step = 1", "csv:3: every column", "blank_rows ="),
        arguments("t,level\n2024-01-01,1\n", "", "csv:2: column 1", "time_unit ="),
        arguments("t,level\n01/02/2024,1\n01/03/2024,2\n", DAYS, "csv:3: column 1", "date_format"),
        arguments("t,level\n2024-02-28,1\n2024-02-30,2\n", DAYS, "csv:3: column 1", "date_format"),
        arguments("t,level\n13/01/2024,1\n01/14/2024,2\n", DAYS, "csv:3: column 1", "one order"),
        arguments(
            "t,level\n2024-01-01T00:00Z,1\n2024-01-01T01:00,2\n",
            DAYS,
            "csv:3: column 1",
            "time zone"),
        arguments("t,level\n23:00,1\n02:00,2\n01:00,3\n", DAYS, "csv:4: column 1", "midnight"),
        arguments("t,level\n45352.5,1\n", "time_unit = 'hour'", "csv:2: column 1", "\"serial\""),
        arguments("t,level\n0,\n1,NA\n", "", "no readings in the column \"level\"", "[outputs]"),
        arguments("t,level\n0,1\n", "[time]\nstart = 5", "from t = 0.0 to 0.0", "[time]"),
        arguments("t,level\n0,1\n", "sampling = 'continuous'", "no interval", "[time]"),
        arguments("PK\3\4", "", "workbook", "CSV"),
        arguments("", "time_zone = 'Europe/Berlni'", "data.time_zone", "'Europe/Berlin'?"),
        arguments("", "time_zone = 'new york'", "data.time_zone", "'America/New_York'?"),
        arguments("", "time_zone = 'CEST'", "line 8, data.time_zone", "not a known time zone"),
        arguments("", "names_from = 'tag'", "data.names_from", "values_from"),
        arguments("", "names_from = 'a'\nvalues_from = 'a'", "data.values_from", "its own"),
        arguments("", "run = 'level'", "data.run", "column of an output"),
        arguments("", "sheet = ' '", "data.sheet", "empty"),
        arguments("", "time = 't'\nstep = 1", "data.step", "Remove time or step"),
        arguments("", "delimiter = '::'", "data.delimiter", "one mark"),
        arguments("", "encoding = 'ansi!'", "data.encoding", "windows-1252"),
        arguments("", "date_format = '%d/%m/%Y'", "data.date_format", "dd/MM/yyyy"),
        arguments("", "[time]\nstart = 2\nend = 1", "time.end", "after start"));
  }

  @ParameterizedTest
  @MethodSource("faults")
  void aFaultIsNamed(String text, String data, String placeAndCause, String remedy) {
    assertThatThrownBy(() -> Logs.read(text, data, "level"))
        .isInstanceOf(BadInputException.class)
        .hasMessageContainingAll(placeAndCause, remedy);
  }

  @Test
  void aFileOrALinePastItsLimitIsRefused(@TempDir Path folder) throws IOException {
    Path file = folder.resolve("large.csv");
    try (RandomAccessFile sparse = new RandomAccessFile(file.toFile(), "rw")) {
      sparse.setLength(RecordReader.MAX_BYTES + 1);
    }
    assertThatThrownBy(() -> RecordReader.read(file, Logs.layout("", "y")))
        .hasMessageContainingAll("1024 MiB", "--data -");
    assertThatThrownBy(() -> Logs.read("t,y\n" + "1".repeat(TextLines.MAX_LINE + 1), "", "y"))
        .hasMessageContainingAll("csv:2:", "longer than the limit");
  }

  @Test
  void aPathThatIsNoFileIsNamed(@TempDir Path folder) {
    DataLayout layout = Logs.layout("", "y");
    assertThatThrownBy(() -> RecordReader.read(folder, layout)).hasMessageContaining("a folder");
    assertThatThrownBy(() -> RecordReader.read(folder.resolve("absent.csv"), layout))
        .hasMessageContainingAll("absent.csv", "no such file");
  }
}
