package org.mortensen.internal.record.csv;

import java.util.regex.Pattern;

/** The names that people give to a column of runs, and to the columns of a long table. */
public final class Labels {
  private static final String SUFFIX = "(?:id|no\\.?|nr\\.?|number|name|#)?";
  private static final Pattern RUN =
      Pattern.compile(
          "(?:run|batch|trial|experiment|exp|subject|patient|test|lot|series)" + SUFFIX);
  private static final Pattern SIGNAL =
      Pattern.compile(
          "(?:sensor|signal|channel|tag|variable|quantity|parameter|metric|analyte|field|name|key)"
              + SUFFIX);
  private static final Pattern VALUE = Pattern.compile("values?|val|reading|result|measurement");

  private Labels() {}

  public static boolean namesRuns(String column) {
    String name = CellText.folded(column);
    return name.equals("id") || RUN.matcher(name).matches();
  }

  public static boolean namesSignals(String column) {
    return SIGNAL.matcher(CellText.folded(column)).matches();
  }

  public static boolean holdsValues(String column) {
    return VALUE.matcher(CellText.folded(column)).matches();
  }

  /** Says whether a column's name, or else a cell of it, is that of a label. */
  static boolean isLabel(String column, String cell) {
    return namesRuns(column)
        || namesSignals(column)
        || (!cell.isEmpty() && Numeral.parse(cell) == null && Timestamp.parse(cell).isEmpty());
  }

  /** Returns the keys that would declare a column of labels, as far as they are not yet set. */
  static String advice(String column, DataLayout layout) {
    String name = CellText.quoted(column);
    boolean runs = layout.arrangement().run().isEmpty();
    boolean signals = layout.arrangement().longTable().isEmpty();
    String advice = "";
    if (runs && !(signals && namesSignals(column))) {
      advice += " If it names separate runs, set run = %s in [data].".formatted(name);
    }
    if (signals && !(runs && namesRuns(column))) {
      advice +=
          " If it names the signal of each row, set names_from = %s and values_from = %s in [data], and give each output its signal's name as its column."
              .formatted(name, CellText.quoted(layout.channels().outputs().get(0).column()));
    }
    return advice;
  }
}
