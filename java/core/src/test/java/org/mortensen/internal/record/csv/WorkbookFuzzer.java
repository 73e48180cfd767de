package org.mortensen.internal.record.csv;

import java.time.LocalDateTime;
import java.util.List;

/**
 * A Jazzer target: any bytes as the sheet of a sound archive, where a checksum cannot stop them.
 */
public final class WorkbookFuzzer {
  private static final byte[] FRAME =
      Workbooks.of(
          List.of(
              Workbooks.row("t", "y", "u", "a", "b"),
              Workbooks.row(LocalDateTime.of(2025, 1, 1, 0, 0), new Workbooks.Shown(1, "[h]:mm"))));

  private WorkbookFuzzer() {}

  /** Loads the classes before Jazzer starts to time each input. */
  public static void fuzzerInitialize() {
    RecordReaderFuzzer.fuzzerTestOneInput(FRAME);
  }

  public static void fuzzerTestOneInput(byte[] bytes) {
    RecordReaderFuzzer.fuzzerTestOneInput(Workbooks.withPart(FRAME, Workbooks.SHEET, bytes));
  }
}
