package org.mortensen.cli;

import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import com.google.gson.JsonParseException;
import com.google.gson.JsonParser;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import java.util.function.Consumer;
import org.mortensen.internal.record.Digest;
import org.mortensen.internal.support.files.AtomicFiles;
import org.mortensen.internal.support.files.TextFiles;
import org.mortensen.run.BadInputException;

/**
 * The finished runs of a sweep, one small file each, named by a hash of all that determines the
 * run. Shards write to one folder without locks, and a second sweep finds what the first finished.
 */
final class SweepLedger {
  private static final int FORMAT = 1;
  private static final int MAX_BYTES = 1 << 20;
  private static final int KEY_DIGITS = 32;

  private final Path folder;
  private final Consumer<String> warnings;

  SweepLedger(Path folder, Consumer<String> warnings) {
    this.folder = folder;
    this.warnings = warnings;
  }

  Optional<SweepOutcome> find(String key) {
    Path file = file(key);
    if (!Files.exists(file)) {
      return Optional.empty();
    }
    Optional<SweepOutcome> outcome = read(file, key);
    if (outcome.isEmpty()) {
      warnings.accept(file + " is torn or damaged, so its run is done again.");
    }
    return outcome;
  }

  void keep(String key, SweepOutcome outcome) {
    // Figures are strings, since JSON has no NaN.
    JsonObject run = new JsonObject();
    run.addProperty("format", FORMAT);
    run.addProperty("status", outcome.status());
    run.addProperty("rms_error", Double.toString(outcome.rmsError()));
    run.addProperty("relative_error", Double.toString(outcome.relativeError()));
    run.addProperty("rms_sigmas", Double.toString(outcome.rmsSigmas()));
    run.addProperty("estimated_error", Double.toString(outcome.estimatedError()));
    run.addProperty("samples", outcome.samples());
    run.addProperty("seconds", Double.toString(outcome.seconds()));
    run.addProperty("message", outcome.message());
    run.addProperty("checksum", checksum(key, run));
    AtomicFiles.writeString(file(key), run + "\n");
  }

  private static Optional<SweepOutcome> read(Path file, String key) {
    JsonElement parsed;
    try {
      parsed = JsonParser.parseString(TextFiles.read(file, MAX_BYTES));
    } catch (JsonParseException | BadInputException e) {
      return Optional.empty();
    }
    if (!(parsed instanceof JsonObject run)) {
      return Optional.empty();
    }
    String stated = String.valueOf(run.remove("checksum"));
    if (!stated.equals('"' + checksum(key, run) + '"')) {
      return Optional.empty();
    }
    return Optional.of(
        new SweepOutcome(
            run.get("status").getAsString(),
            run.get("rms_error").getAsDouble(),
            run.get("relative_error").getAsDouble(),
            run.get("rms_sigmas").getAsDouble(),
            run.get("estimated_error").getAsDouble(),
            run.get("samples").getAsInt(),
            run.get("seconds").getAsDouble(),
            run.get("message").getAsString()));
  }

  private static String checksum(String key, JsonObject run) {
    return new Digest(key).add(run.toString()).hex();
  }

  private Path file(String key) {
    return folder.resolve("format-" + FORMAT).resolve(key.substring(0, KEY_DIGITS) + ".json");
  }
}
