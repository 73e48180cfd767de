package org.mortensen.internal.record.csv;

import com.fasterxml.aalto.stax.InputFactoryImpl;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;
import java.util.zip.CRC32;
import java.util.zip.CheckedInputStream;
import javax.xml.stream.XMLInputFactory;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.XMLStreamReader;
import org.apache.commons.compress.archivers.zip.ZipArchiveEntry;
import org.apache.commons.compress.archivers.zip.ZipFile;
import org.apache.commons.compress.utils.SeekableInMemoryByteChannel;
import org.apache.commons.io.input.BoundedInputStream;
import org.jspecify.annotations.Nullable;
import org.mortensen.run.BadInputException;

/**
 * Unpacks a workbook once, keeping nothing, to check what its reader takes on trust: sizes,
 * checksums, and the indices by which that reader allocates memory.
 */
final class WorkbookParts {
  private static final Pattern CELLS = Pattern.compile(".*(sheets/[^/]*|sharedstrings)\\.xml");

  /** The format allows 2^20 rows, and three letters for a column. */
  private static final int MAX_ROW = 1 << 20;

  private static final int MAX_COLUMN_LETTERS = 3;

  private boolean hasStyles;
  private boolean lacksResults;
  private long strings;
  private long stringsUsed;

  WorkbookParts(byte[] bytes, String name, long maxBytes) {
    if (bytes.length > maxBytes) {
      throw tooLarge(name, maxBytes);
    }
    try (ZipFile zip =
        ZipFile.builder().setSeekableByteChannel(new SeekableInMemoryByteChannel(bytes)).get()) {
      List<ZipArchiveEntry> entries = Collections.list(zip.getEntries());
      if (entries.stream().mapToDouble(entry -> (double) Math.max(0, entry.getSize())).sum()
          > maxBytes) {
        throw tooLarge(name, maxBytes);
      }
      if (entries.stream().noneMatch(entry -> path(entry).matches(".*workbook\\d*\\.xml"))) {
        throw new BadInputException(
            name
                + ": the file is a ZIP archive, but no .xlsx workbook. Unpack it, or save it as .xlsx or CSV.");
      }
      for (ZipArchiveEntry entry : entries) {
        check(zip, entry);
      }
      if (stringsUsed > strings) {
        throw new IOException("a cell refers to text that is not there");
      }
    } catch (BadInputException e) {
      throw e;
    } catch (IOException | XMLStreamException | RuntimeException e) {
      throw unreadable(name, e);
    }
  }

  /** Says whether there are number formats, by which dates are told from numbers. */
  boolean hasStyles() {
    return hasStyles;
  }

  /** Says whether a program wrote formulas and did not calculate them. */
  boolean lacksResults() {
    return lacksResults;
  }

  static BadInputException unreadable(String place, Exception cause) {
    return new BadInputException(
        "%s: the workbook is damaged, or in a form that is not read (%s). Save it again as an ordinary .xlsx workbook, or as CSV."
            .formatted(place, CellText.quoted(String.valueOf(cause.getMessage()))),
        cause);
  }

  static BadInputException tooLarge(String place, long maxBytes) {
    return new BadInputException(
        "%s: once unpacked, the workbook is larger than the limit of %s MiB. Save the sheet alone, or as CSV."
            .formatted(place, maxBytes >> 20));
  }

  private static String path(ZipArchiveEntry entry) {
    return entry.getName().toLowerCase(Locale.ROOT);
  }

  /** A part is unpacked no further than its stated size, so the sum of those is a true bound. */
  private void check(ZipFile zip, ZipArchiveEntry entry) throws IOException, XMLStreamException {
    hasStyles |= path(entry).endsWith("styles.xml");
    try (InputStream part = zip.getInputStream(entry)) {
      CheckedInputStream in =
          new CheckedInputStream(
              BoundedInputStream.builder()
                  .setInputStream(part)
                  .setMaxCount(Math.max(0, entry.getSize()))
                  .get(),
              new CRC32());
      if (CELLS.matcher(path(entry)).matches()) {
        scan(in);
      }
      in.transferTo(OutputStream.nullOutputStream());
      if (part.read() >= 0 || in.getChecksum().getValue() != entry.getCrc()) {
        throw new IOException("a part has a wrong size or checksum");
      }
    }
  }

  private void scan(InputStream in) throws IOException, XMLStreamException {
    XMLInputFactory factory = new InputFactoryImpl();
    factory.setProperty(XMLInputFactory.SUPPORT_DTD, false);
    factory.setProperty(XMLInputFactory.IS_SUPPORTING_EXTERNAL_ENTITIES, false);
    XMLStreamReader xml = factory.createXMLStreamReader(in);
    String type = null;
    boolean resultDue = false;
    while (xml.hasNext()) {
      if (xml.next() != XMLStreamReader.START_ELEMENT) {
        lacksResults |= resultDue && xml.isEndElement() && xml.getLocalName().equals("c");
        continue;
      }
      switch (xml.getLocalName()) {
        case "si" -> strings++;
        case "row" -> checkRow(xml.getAttributeValue(null, "r"));
        case "c" -> {
          checkColumn(xml.getAttributeValue(null, "r"));
          type = xml.getAttributeValue(null, "t");
          resultDue = false;
        }
        case "f" -> resultDue = type == null || type.equals("n");
        case "v" -> {
          String value = resultDue || "s".equals(type) ? xml.getElementText() : "";
          resultDue &= value.isEmpty();
          if ("s".equals(type) && !value.isEmpty()) {
            stringsUsed = Math.max(stringsUsed, Integer.parseInt(value) + 1L);
          }
        }
        default -> {}
      }
    }
  }

  private static void checkRow(@Nullable String number) throws IOException {
    if (number != null && Integer.parseInt(number) > MAX_ROW) {
      throw new IOException("a row lies outside the sheet");
    }
  }

  private static void checkColumn(@Nullable String address) throws IOException {
    if (address != null
        && address.length() > MAX_COLUMN_LETTERS
        && !Character.isDigit(address.charAt(MAX_COLUMN_LETTERS))) {
      throw new IOException("a column lies outside the sheet");
    }
  }
}
