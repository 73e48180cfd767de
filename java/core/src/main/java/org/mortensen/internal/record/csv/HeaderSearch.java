package org.mortensen.internal.record.csv;

import java.nio.charset.Charset;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.mortensen.internal.model.expression.Spelling;
import org.mortensen.internal.support.files.TextLines;
import org.mortensen.run.BadInputException;

/**
 * Reads a file up to its first row of data, and no further, to find its header and its delimiter.
 *
 * <p>Nothing is guessed from statistics: the header is the last line above the data that names all
 * the wanted columns, under some delimiter and code page. So titles need no marker.
 */
final class HeaderSearch {
  private static final int MAX_LINES_ABOVE = 10_000;
  private static final int MAX_LINES_RECODED = 100;
  private static final int MAX_ROWS_WITHOUT_HEADER = 20;
  private static final int MAX_LINES_BETWEEN = 5;
  private static final Pattern ANY_SEPARATOR = Pattern.compile("[\\s,;|\"]+");
  private static final List<Character> DELIMITERS =
      List.of('\t', ';', ',', '|', Splitter.BLANKS, Splitter.WIDE_BLANKS);
  private static final List<String> CODE_PAGES =
      List.of(
          "windows-1250",
          "windows-1251",
          "windows-1253",
          "windows-1254",
          "windows-1257",
          "IBM850",
          "IBM437",
          "IBM866",
          "ISO-8859-2",
          "ISO-8859-15",
          "KOI8-R",
          "x-MacRoman",
          "windows-31j",
          "GBK",
          "Big5",
          "x-windows-949");

  private final Lines lines;
  private final Dialect dialect;
  private final List<Wanted> wanted;
  private final Map<Character, Splitter> splitters = new HashMap<>();
  private @Nullable Header header;
  private @Nullable Header nearest;
  private @Nullable String signalColumn;
  private int widthWithoutHeader;
  private boolean skippedComment;
  private int recoded;

  /** The header, the delimiter of the rows, and the first row. */
  record Start(Header header, char delimiter, String row) {}

  /** With no wanted columns, the header is the line of names nearest above the data. */
  HeaderSearch(Lines lines, Dialect dialect, List<Wanted> wanted) {
    this.lines = lines;
    this.dialect = dialect;
    this.wanted = wanted;
  }

  Start find() {
    int rows = 0;
    int between = 0;
    long characters = 0;
    for (String row = lines.next(); row != null; row = lines.next()) {
      if (lines.number() < dialect.headerLine().orElse(0) || Splitter.trim(row).isEmpty()) {
        continue;
      }
      Optional<Start> start = Lines.isComment(row) ? Optional.empty() : startAt(row);
      if (start.isPresent()) {
        return start.get();
      }
      boolean values = !Lines.isComment(row) && holdsValues(row);
      skippedComment |= header != null && Lines.isComment(row);
      if (values && header == null && wanted.isEmpty()) {
        widthWithoutHeader = width(row);
      }
      if (offer(row, values)) {
        between = 0;
      } else if (header != null && !Lines.isComment(row) && ++between > MAX_LINES_BETWEEN) {
        if (!header.commented()) {
          throw noData(header);
        }
        header = null;
      }
      rows = values ? rows + 1 : 0;
      characters += row.length();
      if (rows > MAX_ROWS_WITHOUT_HEADER
          || characters > TextLines.MAX_LINE
          || lines.number() - dialect.headerLine().orElse(0) > MAX_LINES_ABOVE) {
        break;
      }
    }
    throw header == null ? noHeader() : noData(header);
  }

  /** Returns how many of the wanted columns the best line named, or -1 if there was no line. */
  long found() {
    Header best = header == null ? nearest : header;
    return best == null ? -1 : best.found();
  }

  /** Returns the number of columns, if the search has found values and no names above them. */
  int widthWithoutHeader() {
    return header == null ? widthWithoutHeader : 0;
  }

  private int width(String row) {
    for (char delimiter : delimiters(row)) {
      List<String> cells = split(row, delimiter);
      if (delimiter == Splitter.BLANKS) {
        Splitter.joinTimestamps(cells, 0);
      }
      if (Header.width(cells) > 1) {
        return Header.width(cells);
      }
    }
    return 1;
  }

  /** Notes the column in which a row of data holds a name that the line of names lacks. */
  private boolean namesSignal(Header row, Header names) {
    if (row.delimiter() != names.delimiter()
        || names.names().stream().anyMatch(CellText::looksLikeValue)
        || row.names().stream().noneMatch(CellText::looksLikeValue)
        || row.width() != names.width()) {
      return false;
    }
    for (int i = 0; i < wanted.size(); i++) {
      if (names.positions().get(i).isEmpty() && !row.positions().get(i).isEmpty()) {
        signalColumn = names.names().get(row.positions().get(i).get(0));
        return true;
      }
    }
    return false;
  }

  /** Takes the line as the header if it names all columns, and says whether it did. */
  private boolean offer(String row, boolean values) {
    if (!dialect.columns().isEmpty()
        || (dialect.headerLine().isPresent() && lines.number() != dialect.headerLine().getAsInt())
        || (header != null && !header.commented() && Lines.isComment(row))
        || (wanted.isEmpty() && values)) {
      return false;
    }
    Header best = null;
    for (String text : readings(row)) {
      for (char delimiter : delimiters(text)) {
        List<String> names = split(text, delimiter);
        Header next =
            new Header(
                lines.number(),
                delimiter,
                Lines.isComment(row),
                names,
                Wanted.locate(wanted, names));
        best = best == null || isBetter(next, best) ? next : best;
      }
    }
    if (best == null || best.width() == 0) {
      return false;
    }
    if (!best.complete()) {
      if (nearest != null && namesSignal(best, nearest)) {
        return false;
      }
      long before = nearest == null ? 0 : nearest.found();
      nearest = best.found() > before || (best.found() == before && !values) ? best : nearest;
      return false;
    }
    if (wanted.isEmpty() && header != null && isUnitsRow(best, header)) {
      return false;
    }
    header = best;
    return true;
  }

  private static boolean isUnitsRow(Header line, Header above) {
    return !above.commented()
        && line.line() == above.line() + 1
        && line.delimiter() == above.delimiter()
        && above.width() > 1
        && above.width() >= line.width();
  }

  /** More of the wanted names win; between equals, the first delimiter that splits the line. */
  private static boolean isBetter(Header next, Header best) {
    return next.found() > best.found()
        || (next.found() == best.found() && best.names().size() == 1 && next.names().size() > 1);
  }

  private List<String> readings(String row) {
    List<String> texts = new ArrayList<>(List.of(row));
    lines
        .legacyBytes()
        .filter(bytes -> ++recoded <= MAX_LINES_RECODED)
        .ifPresent(
            bytes ->
                CODE_PAGES.stream()
                    .filter(Charset::isSupported)
                    .forEach(page -> texts.add(new String(bytes, Charset.forName(page)))));
    if (Lines.isComment(row)) {
      texts.addAll(0, texts.stream().map(Lines::uncommented).toList());
    }
    return texts;
  }

  private List<Character> delimiters(String row) {
    if (lines.isSheet()) {
      return List.of(',');
    }
    if (dialect.delimiter().isPresent()) {
      char given = dialect.delimiter().get();
      return given == Splitter.BLANKS ? List.of(given, Splitter.WIDE_BLANKS) : List.of(given);
    }
    return row.contains(";") || row.contains(", ") ? DELIMITERS.subList(0, 4) : DELIMITERS;
  }

  private Optional<Start> startAt(String row) {
    if (!dialect.columns().isEmpty()) {
      return startWithGivenNames(row);
    }
    if (header == null) {
      return Optional.empty();
    }
    Header names = header;
    char delimiter = rowDelimiter(names, row);
    return isData(names, split(row, delimiter))
        ? Optional.of(new Start(names, delimiter, row))
        : Optional.empty();
  }

  private Optional<Start> startWithGivenNames(String row) {
    List<String> names = dialect.columns();
    Header given = new Header(0, ',', false, names, Wanted.locate(wanted, names));
    nearest = given;
    if (!given.complete()) {
      throw noHeader();
    }
    if (lines.number() == dialect.headerLine().orElse(0)) {
      return Optional.empty();
    }
    return delimiters(row).stream()
        .filter(delimiter -> fits(given, row, delimiter))
        .findFirst()
        .map(delimiter -> new Start(given, delimiter, row));
  }

  /** A header that was typed by hand, or written as a comment, may differ from its rows. */
  private char rowDelimiter(Header names, String row) {
    char own = names.delimiter() == Splitter.WIDE_BLANKS ? Splitter.BLANKS : names.delimiter();
    if (names.names().size() == 1 || fits(names, row, own)) {
      return own;
    }
    return delimiters(row).stream()
        .filter(other -> names.commented() || (own <= ' ' && other <= ' ' && row.indexOf(own) < 0))
        .filter(other -> fits(names, row, other))
        .findFirst()
        .orElse(own);
  }

  private boolean fits(Header names, String row, char delimiter) {
    List<String> cells = split(row, delimiter);
    if (delimiter == Splitter.BLANKS) {
      Splitter.joinTimestamps(cells, names.width());
    }
    boolean aligned = cells.size() >= names.width() && Header.width(cells) <= names.width();
    return (aligned || lines.isSheet()) && isData(names, cells);
  }

  /** A row of data has a value in a wanted column, or says of each that it is missing. */
  private boolean isData(Header names, List<String> cells) {
    if (wanted.isEmpty()) {
      return cells.stream().anyMatch(CellText::looksLikeValue);
    }
    List<String> used =
        names.positions().stream()
            .map(found -> found.get(0) < cells.size() ? cells.get(found.get(0)) : "")
            .toList();
    boolean repeatsHeader = Wanted.locate(wanted, cells).stream().noneMatch(List::isEmpty);
    boolean missing =
        used.stream().allMatch(cell -> CellText.isMissing(cell) || dialect.missing().contains(cell))
            && (cells.stream().anyMatch(CellText::looksLikeValue)
                || used.stream().anyMatch(cell -> cell.chars().anyMatch(Character::isLetter)));
    return !repeatsHeader && (missing || used.stream().anyMatch(CellText::looksLikeValue));
  }

  private static boolean holdsValues(String row) {
    List<String> cells = Stream.of(ANY_SEPARATOR.split(row, 50)).filter(c -> !c.isEmpty()).toList();
    return 2 * cells.stream().filter(CellText::looksLikeValue).count() > cells.size();
  }

  private List<String> split(String row, char delimiter) {
    return splitters.computeIfAbsent(delimiter, Splitter::new).split(row);
  }

  private BadInputException noData(Header names) {
    return lines.error(
        names.line(),
        "no rows of numbers follow this header. Check the file, or set header (its line)%s in [data].%s"
            .formatted(
                lines.isSheet() ? "" : " or delimiter",
                skippedComment ? " Lines that begin with #, %, // or ! are comments." : ""));
  }

  private String remedy(Wanted absent, Header near) {
    String plain =
        (Spelling.suggest(absent.names().get(0), near.names(), "") + ' ' + absent.remedy()).strip();
    Optional<String> values = near.names().stream().filter(Labels::holdsValues).findFirst();
    Optional<String> signals =
        Optional.ofNullable(signalColumn)
            .filter(near.names()::contains)
            .or(
                () ->
                    values.flatMap(
                        v -> near.names().stream().filter(Labels::namesSignals).findFirst()));
    if (signals.isEmpty()
        || wanted.stream().anyMatch(c -> c.holdsLabels() && c.names().contains(signals.get()))) {
      return plain;
    }
    return "%s If this is a long table, with a row for each reading, set names_from = %s and values_from = %s in [data]."
        .formatted(plain, CellText.quoted(signals.get()), CellText.quoted(values.orElse("...")));
  }

  private BadInputException noHeader() {
    if (nearest == null) {
      return lines.error(
          1,
          lines.number() == 0
              ? "the %s is empty. Give a header and rows of data."
                  .formatted(lines.isSheet() ? "sheet" : "file")
              : "no line names the columns. Add a header, or list the names as columns = [...] in [data].");
    }
    Header near = nearest;
    if (near.complete()) {
      return lines.error(
          1,
          "no row has values in the %s columns that are named. Check columns and delimiter in [data]."
              .formatted(near.names().size()));
    }
    Wanted absent = wanted.get(near.positions().indexOf(List.<Integer>of()));
    String cause =
        "there is no column %s among %s. %s"
            .formatted(
                absent.names().stream().map(CellText::quoted).collect(Collectors.joining(" or ")),
                CellText.list(near.names().subList(0, near.width())),
                remedy(absent, near));
    if (near.line() == 0) {
      return new BadInputException(lines.name() + ": in columns of [data], " + cause);
    }
    boolean garbled =
        !lines.isSheet()
            && near.names().stream().anyMatch(name -> name.chars().anyMatch(c -> c > 127));
    return lines.error(
        near.line(),
        cause
            + (near.found() > 0
                ? ""
                : " If this line is not the header, set header%s or columns in [data]."
                    .formatted(lines.isSheet() ? "" : ", delimiter"))
            + (garbled ? " If the names look garbled, set encoding in [data]." : ""));
  }
}
