package org.mortensen.internal.record.csv;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.time.LocalDateTime;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.function.Consumer;
import java.util.zip.Deflater;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.apache.commons.compress.archivers.zip.ZipArchiveEntry;
import org.apache.commons.compress.archivers.zip.ZipFile;
import org.apache.commons.compress.utils.SeekableInMemoryByteChannel;
import org.dhatim.fastexcel.Worksheet;

/** Writes workbooks for tests. */
final class Workbooks {
  static final String SHEET = "xl/worksheets/sheet1.xml";

  /** A number with a format. */
  record Shown(double value, String format) {}

  private Workbooks() {}

  /** Returns a row. Null is an empty cell. */
  static List<Object> row(Object... cells) {
    return Arrays.asList(cells);
  }

  /** Returns a workbook with the one sheet Log. */
  static byte[] of(List<List<Object>> rows) {
    return write(book -> fill(book.newWorksheet("Log"), rows));
  }

  static byte[] write(Consumer<org.dhatim.fastexcel.Workbook> content) {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (var book = new org.dhatim.fastexcel.Workbook(bytes, "test", "1.0")) {
      content.accept(book);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return bytes.toByteArray();
  }

  static void fill(Worksheet sheet, List<List<Object>> rows) {
    for (int r = 0; r < rows.size(); r++) {
      for (int c = 0; c < rows.get(r).size(); c++) {
        Object cell = rows.get(r).get(c);
        if (cell instanceof Shown shown) {
          sheet.value(r, c, shown.value());
          sheet.style(r, c).format(shown.format()).set();
        } else if (cell instanceof LocalDateTime time) {
          sheet.value(r, c, time);
          sheet.style(r, c).format("dd/mm/yyyy hh:mm").set();
        } else if (cell instanceof Number number) {
          sheet.value(r, c, number);
        } else if (cell instanceof Boolean flag) {
          sheet.value(r, c, flag);
        } else if (cell != null) {
          sheet.value(r, c, (String) cell);
        }
      }
    }
  }

  /** Returns a workbook with the text of one part replaced. */
  static byte[] withPart(byte[] workbook, String part, byte[] content) {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (ZipFile in =
            ZipFile.builder()
                .setSeekableByteChannel(new SeekableInMemoryByteChannel(workbook))
                .get();
        ZipOutputStream out = new ZipOutputStream(bytes)) {
      out.setLevel(Deflater.BEST_SPEED);
      for (ZipArchiveEntry entry : Collections.list(in.getEntries())) {
        out.putNextEntry(new ZipEntry(entry.getName()));
        out.write(entry.getName().equals(part) ? content : in.getInputStream(entry).readAllBytes());
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return bytes.toByteArray();
  }

  /** Returns a workbook whose header is t and y, and whose further rows are the given XML. */
  static byte[] withRows(String rows) {
    String xml =
        "<worksheet><sheetData><row r='1'><c r='A1' t='inlineStr'><is><t>t</t></is></c>"
            + "<c r='B1' t='inlineStr'><is><t>y</t></is></c></row>%s</sheetData></worksheet>";
    return withPart(of(List.of(row("t", "y"))), SHEET, xml.formatted(rows).getBytes(UTF_8));
  }
}
