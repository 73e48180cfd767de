package org.mortensen.internal.record.csv;

import java.io.ByteArrayInputStream;
import java.util.List;
import org.mortensen.internal.record.Measurements;
import org.mortensen.run.BadInputException;

/** A Jazzer target: any bytes give a sound record or a {@link BadInputException}. */
public final class RecordReaderFuzzer {
  private static final List<DataLayout> LAYOUTS =
      List.of(
          Logs.layout("", "y"),
          Logs.layout("time_unit = 'hour'", "y", "°C"),
          Logs.layout("step = 0.1\nblank_rows = 'missing'\nmissing = [-9]", "y"),
          Logs.layout("columns = ['t', 'y']\ndecimal = ','", "y"),
          Logs.layout("time = ['t', 'u']\ntime_unit = 'day'\ndate_format = 'd/M/y H:m'", "y"),
          Logs.layout("time_unit = 'hour'\ntime_zone = 'Europe/Berlin'", "y"),
          Logs.layout("time_unit = 'day'\ndate_format = 'serial'\ntime_zone = 'Asia/Tehran'", "y"),
          Logs.layout("run = 'u'", "y"),
          Logs.layout("run = 'u'\nstep = 1\nblank_rows = 'missing'", "y"),
          Logs.layout("names_from = 'u'\nvalues_from = 'y'", "a", "b"),
          Logs.layout("names_from = 'u'\nvalues_from = 'y'\ntime_unit = 'hour'", "a", "b"),
          Logs.layout(
              "sampling = 'continuous'\n[time]\npoints = 5\n[inputs]\nu = { hold = 'linear' }",
              "y"));

  private RecordReaderFuzzer() {}

  /** Loads the classes before Jazzer starts to time each input. */
  public static void fuzzerInitialize() {
    fuzzerTestOneInput(new byte[] {'t', ',', 'y', '\n', '0', ',', '1'});
  }

  public static void fuzzerTestOneInput(byte[] bytes) {
    for (DataLayout layout : LAYOUTS) {
      try {
        RecordReader.runs(new ByteArrayInputStream(bytes), "log", layout)
            .forEach(run -> check(run.measurements()));
      } catch (BadInputException refusal) {
        require(
            String.valueOf(refusal.getMessage()).matches("(?s)log[:\\[].*"),
            "a message without a place");
      }
    }
  }

  private static void check(Measurements record) {
    double[] times = record.rows().times();
    for (int k = 0; k < times.length; k++) {
      require(
          Double.isFinite(times[k]) && (k == 0 || times[k] > times[k - 1]), "times out of order");
      for (double input : record.rows().inputs()[k]) {
        require(!Double.isNaN(input), "a gap in an input");
      }
    }
    double[] values = new double[2];
    for (double time : record.outputTimes()) {
      record.signals().inputs(time, values);
      record.signals().outputs(time, values);
    }
  }

  private static void require(boolean condition, String fault) {
    if (!condition) {
      throw new AssertionError(fault);
    }
  }
}
