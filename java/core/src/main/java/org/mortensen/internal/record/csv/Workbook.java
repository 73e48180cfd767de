package org.mortensen.internal.record.csv;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.Comparator;
import java.util.List;
import org.dhatim.fastexcel.reader.ReadableWorkbook;
import org.dhatim.fastexcel.reader.ReadingOptions;
import org.dhatim.fastexcel.reader.Sheet;
import org.dhatim.fastexcel.reader.SheetVisibility;
import org.mortensen.internal.model.expression.Spelling;
import org.mortensen.run.BadInputException;

/** An .xlsx file. It is held in memory as packed, so there is nothing to close. */
final class Workbook {
  private final String name;
  private final WorkbookParts parts;
  private final ReadableWorkbook book;
  private final List<Sheet> sheets;

  Workbook(InputStream in, String name) throws IOException {
    this.name = name;
    byte[] bytes = in.readNBytes((int) RecordReader.MAX_BYTES + 1);
    parts = new WorkbookParts(bytes, name, RecordReader.MAX_BYTES);
    try {
      book =
          new ReadableWorkbook(
              new ByteArrayInputStream(bytes), new ReadingOptions(parts.hasStyles(), true));
    } catch (IOException | RuntimeException e) {
      throw WorkbookParts.unreadable(name, e);
    }
    sheets =
        book.getSheets()
            .filter(sheet -> sheet.getName() != null)
            .sorted(Comparator.comparing(s -> s.getVisibility() != SheetVisibility.VISIBLE))
            .toList();
    if (sheets.isEmpty()) {
      throw new BadInputException(
          name + ": the workbook has no sheets. Check that it is the right file.");
    }
  }

  /** Returns the names of the sheets, with the hidden ones last. */
  List<String> sheetNames() {
    return sheets.stream().map(Sheet::getName).toList();
  }

  /** Opens the sheet that the dialect names, or else the first that has the wanted columns. */
  Table table(Dialect dialect, List<Wanted> wanted) {
    List<Sheet> candidates = dialect.sheet().map(title -> List.of(named(title))).orElse(sheets);
    String nearest = "";
    long mostFound = Long.MIN_VALUE;
    for (Sheet sheet : candidates) {
      Lines lines = new SheetRows(sheet, name, book.isDate1904(), parts.lacksResults());
      HeaderSearch search = new HeaderSearch(lines, dialect, wanted);
      HeaderSearch.Start start;
      try {
        start = search.find();
      } catch (BadInputException failure) {
        if (search.found() > mostFound) {
          mostFound = search.found();
          nearest = String.valueOf(failure.getMessage());
        }
        continue;
      }
      return new Table(lines, start, wanted);
    }
    throw new BadInputException(
        candidates.size() == 1
            ? nearest
            : "%s None of the sheets %s has all the columns."
                .formatted(nearest, CellText.list(sheetNames())));
  }

  private Sheet named(String title) {
    List<Integer> found = Wanted.locate(List.of(new Wanted(title, "")), sheetNames()).get(0);
    if (found.size() != 1) {
      throw new BadInputException(
          "%s: there is no sheet %s among %s. %s"
              .formatted(
                  name,
                  CellText.quoted(title),
                  CellText.list(sheetNames()),
                  Spelling.suggest(title, sheetNames(), "Name one of them as sheet in [data].")));
    }
    return sheets.get(found.get(0));
  }
}
