package org.mortensen.internal.report;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;

/** Writes the pages that the browser tests open into the folder that its argument names. */
public final class SamplePages {
  private SamplePages() {}

  public static void main(String[] arguments) throws IOException {
    Path folder = Files.createDirectories(Path.of(arguments[0]));
    write(folder.resolve("oscillator.html"), "oscillator", Runs.of(Runs.OSCILLATOR));
    write(folder.resolve("markup.html"), Runs.MARKUP, Runs.withMarkup());
    write(folder.resolve("400-states.html"), "400 states", Runs.swarm(100));
    write(folder.resolve("million-rows.html"), "a million rows", Runs.longRecord(1_000_000));
    String tiny = Runs.OSCILLATOR.replace("value = \"x\"", "value = \"1e-40*x\"");
    write(folder.resolve("tiny-unit.html"), "tiny unit", Runs.of(tiny));
  }

  private static void write(Path file, String title, Runs run) throws IOException {
    try (OutputStream out = Files.newOutputStream(file)) {
      Report.of(title, run.build()).writeHtml(out);
    }
  }
}
